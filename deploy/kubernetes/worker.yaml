apiVersion: apps/v1
kind: Deployment
metadata:
  name: volcast-worker
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: volcast, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: volcast, app.kubernetes.io/component: worker }
    spec:
      automountServiceAccountToken: false
      # They would add variables that start with VOLCAST_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: volcast
          args: [worker]
          envFrom:
            - secretRef: { name: volcast }
          env:
            # Keep it equal to the limit on cores.
            - { name: VOLCAST_WORKERS, value: '2' }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 30
          # Not /readyz: a restart does not bring Redis back.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: '1', memory: 512Mi }
            limits: { cpu: '2', memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
---
# A worker with jobs waiting uses all of its cores, so their load stands for the depth of the queue.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: volcast-worker
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: volcast-worker }
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
  behavior:
    # A backtest that is handed back starts again from its beginning.
    scaleDown: { stabilizationWindowSeconds: 900 }
