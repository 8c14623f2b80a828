# Needs the Prometheus Operator, in a namespace named "monitoring".
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [scraping.yaml, alerts.yaml]
