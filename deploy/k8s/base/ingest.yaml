apiVersion: apps/v1
kind: Deployment
metadata:
  name: ingest
  labels: { corollary/role: service }
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: ingest }
  template:
    metadata:
      labels: { app.kubernetes.io/name: ingest, corollary/role: service }
    spec:
      containers:
        - name: service
          args: [run, ingest]
          env:
            - { name: NODE_OPTIONS, value: --max-old-space-size=320 }
            - name: COROLLARY_DATABASE
              valueFrom: { secretKeyRef: { name: corollary, key: database-url } }
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 512Mi }
---
apiVersion: v1
kind: Service
metadata:
  name: ingest
spec:
  selector: { app.kubernetes.io/name: ingest }
  ports:
    - { name: http, port: 3030, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ingest
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: ingest }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ingest
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: ingest }
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
