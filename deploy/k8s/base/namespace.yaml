apiVersion: v1
kind: Namespace
metadata:
  name: corollary
  labels:
    pod-security.kubernetes.io/enforce: restricted
