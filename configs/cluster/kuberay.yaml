# Solve on a Ray cluster that lasts as long as one Kubernetes job. Needs KubeRay 1.6 or later.
#
#   docker build -f docker/Dockerfile --build-arg EXTRAS=all -t IMAGE . && docker push IMAGE
#   kubectl apply -f kuberay.yaml
#
# First set the image below, and put the instance on a volume claim named islands-data.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: islands
spec:
  # As many islands as the workers below have CPUs.
  entrypoint: >-
    islands solve /data/inst.dat --time-limit 3600 --workers 32
    --checkpoint /data/inst.checkpoint --output /data/inst.json
  # A retry gets a new cluster, and resumes from the checkpoint.
  backoffLimit: 3
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    # The operator makes a token, keeps it in a Secret and gives it to every pod.
    authOptions:
      mode: token
    # The head runs the coordinator and no islands. The image's home directory keeps it from asking
    # cloud metadata addresses, so leave HOME as it is.
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"
        disable-usage-stats: "true"
      template:
        spec:
          automountServiceAccountToken: false
          securityContext: &unprivileged
            runAsNonRoot: true
            fsGroup: 1000
          containers:
            - name: head
              image: &image your-registry.invalid/islands
              resources:
                requests: {cpu: "2", memory: 4Gi}
                limits: {cpu: "2", memory: 4Gi}
              volumeMounts:
                - {name: data, mountPath: /data}
              # The operator's own probes may call wget, which the image lacks.
              readinessProbe: &job-server-listens
                tcpSocket: {port: 8265}
                periodSeconds: 5
                failureThreshold: 60
              livenessProbe: *job-server-listens
          volumes:
            - name: data
              persistentVolumeClaim: {claimName: islands-data}
    workerGroupSpecs:
      - groupName: islands
        replicas: 4
        minReplicas: 4
        maxReplicas: 4
        rayStartParams:
          node-manager-port: "6380"
        template:
          spec:
            automountServiceAccountToken: false
            securityContext: *unprivileged
            containers:
              - name: worker
                image: *image
                resources:
                  requests: {cpu: "8", memory: 8Gi}
                  limits: {cpu: "8", memory: 8Gi}
                readinessProbe: &raylet-listens
                  tcpSocket: {port: 6380}
                  periodSeconds: 5
                  failureThreshold: 60
                livenessProbe: *raylet-listens
