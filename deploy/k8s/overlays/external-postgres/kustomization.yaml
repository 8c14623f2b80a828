# Production, with a Postgres of your own. Set your image and host name here, and create the Secret "corollary"
# as docs/operations.md shows.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: corollary
resources: [../../base]
components: [../../components/monitoring]
images:
  - { name: corollary, newName: your-registry/corollary, newTag: 0.1.0 }
configMapGenerator:
  - name: corollary
    behavior: merge
    literals: ['COROLLARY_PUBLIC_URL=https://corollary.example.com']
patches:
  - target: { kind: Ingress }
    patch: |-
      - { op: replace, path: /spec/rules/0/host, value: corollary.example.com }
      - { op: add, path: /spec/tls, value: [{ hosts: [corollary.example.com], secretName: corollary-tls }] }
