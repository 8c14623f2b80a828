# One of everything, with throwaway secrets, for a cluster on your own machine.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: corollary
resources: [../../base]
components: [../../components/postgres]
images:
  - { name: corollary, newTag: development }
replicas:
  - { name: reasoner, count: 1 }
  - { name: ontology, count: 1 }
  - { name: nats, count: 1 }
configMapGenerator:
  - name: corollary
    behavior: merge
    literals: [COROLLARY_NATS_REPLICAS=1, COROLLARY_DRAIN_DELAY=0]
  - name: nats
    behavior: merge
    literals: ['cluster.conf=# One server.']
secretGenerator:
  - name: corollary
    literals:
      - tokens=admin:development
      - nats-password=development
      - nats-urls=nats://corollary:development@nats:4222
      - postgres-password=development
      - database-url=postgresql://corollary:development@postgres:5432/corollary
patches:
  - target: { kind: HorizontalPodAutoscaler }
    patch: '[{ "op": "replace", "path": "/spec/minReplicas", "value": 1 }, { "op": "replace", "path": "/spec/maxReplicas", "value": 1 }]'
  - target: { kind: Deployment }
    patch: '[{ "op": "replace", "path": "/spec/template/spec/containers/0/resources/requests", "value": { "cpu": "50m", "memory": "256Mi" } }]'
  - target: { kind: StatefulSet }
    patch: '[{ "op": "replace", "path": "/spec/template/spec/containers/0/resources/requests", "value": { "cpu": "50m", "memory": "256Mi" } }]'
