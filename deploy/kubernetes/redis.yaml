# One persistent Redis. With a managed one, leave this file out and name that one in the secret.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: volcast-redis
spec:
  serviceName: volcast-redis
  selector:
    matchLabels: { app.kubernetes.io/name: volcast-redis }
  template:
    metadata:
      labels: { app.kubernetes.io/name: volcast-redis }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: redis
          image: redis:7.4-alpine
          args:
            [
              redis-server,
              --appendonly,
              'yes',
              --appendfsync,
              always,
              --requirepass,
              $(REDISCLI_AUTH),
              --maxmemory,
              4gb,
              --maxmemory-policy,
              noeviction,
            ]
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: { name: volcast, key: REDIS_PASSWORD }
          ports:
            - { name: redis, containerPort: 6379 }
          livenessProbe:
            tcpSocket: { port: redis }
          readinessProbe:
            exec: { command: [sh, -c, redis-cli ping | grep -q PONG] }
            timeoutSeconds: 5
          # Rewriting the append-only file can take half as much again as maxmemory.
          resources:
            requests: { cpu: 500m, memory: 6Gi }
            limits: { memory: 6Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: volcast-redis
spec:
  clusterIP: None
  selector: { app.kubernetes.io/name: volcast-redis }
  ports:
    - { name: redis, port: 6379 }
