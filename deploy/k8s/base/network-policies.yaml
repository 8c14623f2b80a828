# Nothing reaches a pod unless a policy allows it. Outgoing requests are bounded by COROLLARY_FETCH_ALLOW.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: deny-by-default
spec:
  podSelector: {}
  policyTypes: [Ingress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ingest
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: ingest }
  ingress:
    - ports: [{ port: http }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: behind-ingest
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [query, ontology] }
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: ingest }
      ports: [{ port: http }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nats
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: nats }
  ingress:
    - from:
        - podSelector:
            matchLabels: { corollary/role: service }
        # Give this label to the namespaces of your publishers and consumers.
        - namespaceSelector:
            matchLabels: { corollary/nats-client: 'true' }
      ports: [{ port: client }]
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: nats }
      ports: [{ port: cluster }]
