# One Postgres server is enough: it holds only projections, which the services rebuild from NATS.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [postgres.yaml]
