apiVersion: apps/v1
kind: Deployment
metadata:
  name: reasoner
  labels: { corollary/role: service }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: reasoner }
  template:
    metadata:
      labels: { app.kubernetes.io/name: reasoner, corollary/role: service }
    spec:
      containers:
        - name: service
          args: [run, reasoner]
          env:
            # The store is outside the heap, and takes the rest of the memory.
            - { name: NODE_OPTIONS, value: --max-old-space-size=1024 }
          resources:
            requests: { cpu: '1', memory: 4Gi }
            limits: { memory: 4Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: reasoner
spec:
  selector: { app.kubernetes.io/name: reasoner }
  ports:
    - { name: http, port: 3030, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: reasoner
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: reasoner }
