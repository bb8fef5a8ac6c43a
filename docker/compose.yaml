# A Ray cluster of containers. From the directory that holds your instances:
#
#   export RAY_AUTH_TOKEN=$(openssl rand -hex 32) COMPOSE_FILE=path/to/docker/compose.yaml
#   docker compose up --detach --scale worker=4
#   docker compose exec head islands solve inst.dat --address auto --workers 4
#   docker compose down
name: islands

x-node: &node
  # Build it first, from the Dockerfile beside this file. A registry's `islands` is not ours.
  image: islands
  pull_policy: never
  entrypoint: [tini, -s, --, ray, start, --block, --disable-usage-stats]
  environment:
    RAY_AUTH_MODE: token
    RAY_AUTH_TOKEN: ${RAY_AUTH_TOKEN:?set it to a long random secret}
  # Files that a solve writes belong to this user.
  user: ${ISLANDS_USER:-1000:1000}
  # Ray's object store holds a node's copy of the problem. Only what is used costs memory.
  shm_size: 4gb
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  # The head runs the coordinator and no islands. The image's home directory keeps it from asking
  # cloud metadata addresses, so leave HOME as it is.
  head:
    <<: *node
    command: [--head, --port=6379, --num-cpus=0, --include-dashboard=false]
    volumes:
      - ${PWD}:/data
    healthcheck:
      test: [CMD, test, -s, /tmp/ray/ray_current_cluster]
      interval: 2s
      retries: 30

  worker:
    <<: *node
    command: ["--address=head:6379", "--num-cpus=${ISLANDS_PER_WORKER:-1}"]
    depends_on:
      head:
        condition: service_healthy
    restart: on-failure
    deploy:
      replicas: 2

# No port is published, and the containers have no route to anywhere else.
networks:
  default:
    internal: true
