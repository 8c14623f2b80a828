# docs/operations.md says what to do for each.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: corollary
spec:
  groups:
    - name: corollary
      rules:
        - alert: CorollaryNoLeader
          expr: max by (namespace, dataset) (corollary_backlog) unless on (namespace, dataset) corollary_leader
          for: 2m
          labels: { severity: critical }
          annotations:
            summary: No reasoner leads the dataset {{ $labels.dataset }}, so its writes wait.
        - alert: CorollaryDamaged
          expr: max by (namespace, dataset) (corollary_damaged) > 0
          for: 1m
          labels: { severity: critical }
          annotations:
            summary: NATS has lost part of the dataset {{ $labels.dataset }}. Run "corollary check" on it.
        - alert: CorollaryBacklog
          expr: max by (namespace, dataset) (corollary_backlog) > 1000
          for: 5m
          labels: { severity: warning }
          annotations:
            summary: The reasoner of {{ $labels.dataset }} is {{ $value }} writes behind.
        - alert: CorollaryReplicaLag
          expr: corollary_replica_lag > 1000
          for: 5m
          labels: { severity: warning }
          annotations:
            summary: The replica {{ $labels.pod }} is {{ $value }} revisions behind on {{ $labels.dataset }}.
        - alert: CorollaryRejections
          expr: >-
            sum by (namespace, dataset) (rate(corollary_rejections_total[5m]))
            / sum by (namespace, dataset) (rate(corollary_write_duration_count[5m])) > 0.05
          for: 10m
          labels: { severity: warning }
          annotations:
            summary: Over 5% of the writes to {{ $labels.dataset }} are rejected.
