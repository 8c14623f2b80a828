apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: corollary
spec:
  selector:
    matchLabels: { corollary/role: service }
  podMetricsEndpoints:
    - port: http
      path: /$/metrics
      authorization:
        credentials: { name: corollary, key: metrics-token }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: scraping
spec:
  podSelector:
    matchLabels: { corollary/role: service }
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: http }]
