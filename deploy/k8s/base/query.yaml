apiVersion: apps/v1
kind: Deployment
metadata:
  name: query
  labels: { corollary/role: service }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: query }
  template:
    metadata:
      labels: { app.kubernetes.io/name: query, corollary/role: service }
    spec:
      containers:
        - name: service
          args: [run, query]
          env:
            # The store is outside the heap, and takes the rest of the memory.
            - { name: NODE_OPTIONS, value: --max-old-space-size=1536 }
          resources:
            requests: { cpu: '1', memory: 4Gi }
            limits: { memory: 4Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: query
spec:
  selector: { app.kubernetes.io/name: query }
  ports:
    - { name: http, port: 3030, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: query
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: query }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: query
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: query }
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
