# The image and the host name are set in ../external-postgres. This adds a Postgres server to that.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: corollary
resources: [../external-postgres]
components: [../../components/postgres]
