apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: volcast
spec:
  # The job is then `volcast`, as the alert rules expect.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: { app.kubernetes.io/name: volcast }
  podMetricsEndpoints:
    - port: http
      authorization:
        credentials: { name: volcast, key: METRICS_KEY }
