# docs/operations.md shows how to make the secret `volcast`, which these need.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - api.yaml
  - worker.yaml
  - redis.yaml
  # With the Prometheus Operator:
  # - pod-monitor.yaml
images:
  # Set newName to where you have pushed the image.
  - { name: volcast, newName: volcast, newTag: 0.1.0 }
