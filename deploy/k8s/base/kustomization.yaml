apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  [
    namespace.yaml,
    ingest.yaml,
    reasoner.yaml,
    query.yaml,
    ontology.yaml,
    nats.yaml,
    ingress.yaml,
    network-policies.yaml,
  ]
patches:
  - path: every-service.yaml
    target: { kind: Deployment, labelSelector: corollary/role=service }
configMapGenerator:
  - name: corollary
    literals:
      - COROLLARY_HOST=0.0.0.0
      - COROLLARY_PORT=3030
      - COROLLARY_NATS_REPLICAS=3
      - COROLLARY_QUERY_URL=http://query:3030
      - COROLLARY_ONTOLOGY_URL=http://ontology:3030
      - COROLLARY_DRAIN_DELAY=10
  - name: nats
    files: [nats.conf, cluster.conf]
