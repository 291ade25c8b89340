apiVersion: apps/v1
kind: Deployment
metadata:
  name: volcast-api
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: volcast, app.kubernetes.io/component: api }
  template:
    metadata:
      labels: { app.kubernetes.io/name: volcast, app.kubernetes.io/component: api }
    spec:
      automountServiceAccountToken: false
      # They would add variables that start with VOLCAST_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: api
          image: volcast
          args: [serve]
          envFrom:
            - secretRef: { name: volcast }
          env:
            - { name: VOLCAST_WORKERS, value: '0' }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: grpc, containerPort: 50051 }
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
            requests: { cpu: 500m, memory: 512Mi }
            limits: { cpu: '2', memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          # Requests still arrive until the Service has dropped the pod.
          lifecycle:
            preStop:
              exec: { command: [sleep, '5'] }
          volumeMounts:
            - { name: uploads, mountPath: /tmp }
      volumes:
        - name: uploads
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: volcast
spec:
  selector: { app.kubernetes.io/name: volcast, app.kubernetes.io/component: api }
  ports:
    - { name: http, port: 8080, targetPort: http }
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: volcast-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: volcast, app.kubernetes.io/component: api }
