"""A Ray cluster on loopback, whose every process is ours to end."""

import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from islands.search.cache import cache_dir
from islands.system.families import end_family
from tests.support.processes import wait_for

# `ray start` refuses a second node when told to stay on loopback, so it alone is told otherwise.
RAY_ON_LOOPBACK = """
import json, os, sys
import ray.scripts.scripts
from islands.archipelago.workers.private_ray import leave_out_services

stock, for_clients, environment = json.loads(sys.argv.pop(1))
os.environ.update(environment)
if not stock:
    leave_out_services()
if not for_clients:
    ray._private.node.Node.start_ray_client_server = lambda node: None
ray._private.ray_constants.ENABLE_RAY_CLUSTER = True
ray._private.services.node_ip_address_from_perspective = lambda address=None: "127.0.0.1"
ray.scripts.scripts.main()
"""

DEMAND = """
import sys, time, ray
ray.init(sys.argv[1])
def wanted():
    groups = ray.util.placement_group_table().values()
    return sum(len(group["bundles"]) for group in groups if group["state"] == "PENDING")
while wanted() != int(sys.argv[2]):
    time.sleep(0.1)
"""


@contextmanager
def private_environment():
    with tempfile.TemporaryDirectory(prefix="ray-", dir="/tmp", ignore_cleanup_errors=True) as home:
        # Without this file in its home directory, a Ray head asks cloud metadata addresses.
        Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
        yield os.environ | {
            "HOME": home,
            "ISLANDS_CACHE_DIR": str(cache_dir().parent),
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(16),
            # Or the server that a head forks for a ray:// client may crash at birth.
            "GRPC_ENABLE_FORK_SUPPORT": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_enable_metrics_collection": "0",
            "RAY_enable_worker_prestart": "0",
            "RAY_prestart_worker_first_driver": "0",
            # A killed node is then missed in a second, not twenty. A slow one has as long as ever.
            "RAY_health_check_initial_delay_ms": "0",
            "RAY_health_check_period_ms": "200",
            "RAY_raylet_client_connect_timeout_milliseconds": "50",
            "RAY_raylet_client_num_connect_attempts": "1000",
            "RAY_worker_niceness": "0",  # Or the other tests starve the workers.
        }


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Cluster:
    def __init__(self, environment):
        self.environment = environment
        self.address = f"127.0.0.1:{free_port()}"
        self.client_port = free_port()
        self.client_address = f"ray://127.0.0.1:{self.client_port}"
        self.nodes = []

    def add_node(self, cpus=1, stock=False, for_clients=False, **environment):
        """Only a `stock` node has Ray's agents and monitors, which take seconds to start."""
        home = self.environment["HOME"]
        role = [f"--address={self.address}"]
        if not self.nodes:
            port = self.address.partition(":")[2]
            role = ["--head", f"--port={port}", "--include-dashboard=false", f"--temp-dir={home}"]
            role.append(f"--ray-client-server-port={self.client_port}")
        common = [f"--num-cpus={cpus}", "--node-ip-address=127.0.0.1", "--block"]
        common += ["--object-store-memory=100000000", "--min-worker-port=0", "--max-worker-port=0"]
        script = [RAY_ON_LOOPBACK, json.dumps([stock, for_clients, environment])]
        with tempfile.NamedTemporaryFile(dir=home, delete=False) as log:
            node = subprocess.Popen(
                [sys.executable, "-u", "-P", "-c", *script, "start", *role, *common],
                env=self.environment,
                cwd=home,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.nodes.append(node)
        wait_for(lambda: b"Ray runtime started" in Path(log.name).read_bytes() or node.poll())
        assert node.poll() is None, Path(log.name).read_text()
        if for_clients:
            wait_for(lambda: listens(self.client_port))
        return node

    def await_demand(self, bundles):
        """Wait until so many bundles of CPUs are wanted in vain, as an autoscaler does."""
        command = [sys.executable, "-c", DEMAND, self.address, str(bundles)]
        subprocess.run(command, env=self.environment, check=True, timeout=60)

    def kill(self, node):
        end_family(node.pid, patience=5)
        node.poll()
        self.nodes.remove(node)


@contextmanager
def cluster():
    with private_environment() as environment:
        made = Cluster(environment)
        try:
            yield made
        finally:
            for node in made.nodes[::-1]:
                made.kill(node)
