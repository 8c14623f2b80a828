apiVersion: apps/v1
kind: Deployment
metadata:
  name: ontology
  labels: { corollary/role: service }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: ontology }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ontology, corollary/role: service }
    spec:
      containers:
        - name: service
          args: [run, ontology]
          env:
            - { name: NODE_OPTIONS, value: --max-old-space-size=512 }
            - name: COROLLARY_DATABASE
              valueFrom: { secretKeyRef: { name: corollary, key: database-url } }
          resources:
            requests: { cpu: 100m, memory: 768Mi }
            limits: { memory: 768Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: ontology
spec:
  selector: { app.kubernetes.io/name: ontology }
  ports:
    - { name: http, port: 3030, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ontology
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: ontology }
