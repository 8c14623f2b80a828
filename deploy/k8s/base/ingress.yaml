apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: corollary
  annotations:
    # Event streams and results must pass as they come, and so must uploads of any size.
    nginx.ingress.kubernetes.io/proxy-buffering: 'off'
    nginx.ingress.kubernetes.io/proxy-request-buffering: 'off'
    nginx.ingress.kubernetes.io/proxy-body-size: '0'
    nginx.ingress.kubernetes.io/proxy-read-timeout: '3600'
    nginx.ingress.kubernetes.io/proxy-send-timeout: '3600'
spec:
  rules:
    - host: corollary.localhost
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: ingest
                port: { name: http }
