# What the four Deployments share.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The drain delay, and then the longest query.
      terminationGracePeriodSeconds: 90
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { corollary/role: service }
          matchLabelKeys: [app.kubernetes.io/name]
      containers:
        - name: service
          image: corollary
          ports:
            - { name: http, containerPort: 3030 }
          envFrom:
            - configMapRef: { name: corollary }
          env:
            - name: COROLLARY_TOKENS
              valueFrom: { secretKeyRef: { name: corollary, key: tokens } }
            - name: COROLLARY_NATS
              valueFrom: { secretKeyRef: { name: corollary, key: nats-urls } }
          # Ten minutes to find NATS and to catch up with the datasets.
          startupProbe:
            httpGet: { path: /$/health/ready, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          readinessProbe:
            httpGet: { path: /$/health/ready, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 2
          livenessProbe:
            httpGet: { path: /$/health/live, port: http }
            periodSeconds: 10
            timeoutSeconds: 10
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
