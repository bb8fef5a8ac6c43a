"""Starting a gateway process, and ending it with all that it started."""

import os
import secrets
import shutil
import site
import tempfile
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from islands.search.cache import cache_dir
from islands.system.children import Child
from islands.system.folders import home_at, root_for_sockets

_GATEWAY = "islands.archipelago.workers.gateway"

_LONGEST_SCRATCH_ROOT = 20
"""Characters. Ray puts sockets deep in its directory, and their paths must be short."""

_RECONNECT_SECONDS = 5
"""How long a ray:// head keeps a lost client's actors. At Ray's 30, the next run finds it full."""


class Launch(NamedTuple):
    """What a gateway is to do: join the cluster at `address`, or start Ray with `cpus` slots."""

    service: str
    address: str | None
    cpus: int
    scratch: str


class Gateway:
    """The coordinator's handle on a gateway process, whose own code is in `gateway`."""

    def __init__(self, service: str, address: str | None, cpus: int) -> None:
        self._launch = Launch(service, address, cpus, "" if address else _scratch_directory())
        try:
            self._child = Child(_GATEWAY, _environment(self._launch.scratch))
        except OSError:
            shutil.rmtree(self._launch.scratch, ignore_errors=True)
            raise

    def connect(self) -> Connection:
        """Tell it what to do, and return the line to it."""
        connection = self._child.line()
        connection.send(self._launch)
        return connection

    def end(self) -> None:
        """Nothing of Ray's is worth saving, so kill it: a polite shutdown takes over a second."""
        self._child.end()
        shutil.rmtree(self._launch.scratch, ignore_errors=True)


def _scratch_directory() -> str:
    """A private directory that is both Ray's temporary one and its home."""
    root = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    scratch = tempfile.mkdtemp("", "ray-", root_for_sockets(root, _LONGEST_SCRATCH_ROOT))
    # Without this file in its home directory, a Ray head asks cloud metadata addresses.
    Path(scratch, "ray_bootstrap_config.yaml").write_text("{}\n")
    return scratch


def _environment(scratch: str) -> dict[str, str]:
    """The gateway's settings. With a `scratch` directory it is to start a Ray of its own."""
    settings = {
        "PYTHONPATH": _python_path(),
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        # Ray then never looks for an outward address: a head of ours listens on loopback alone,
        # and a driver on a cluster takes the address of its node.
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_USAGE_STATS_ENABLED": "0",
    }
    if not scratch:
        grace = "RAY_CLIENT_RECONNECT_GRACE_PERIOD"
        return settings | {grace: os.environ.get(grace, str(_RECONNECT_SECONDS))}
    return settings | {
        **home_at(scratch),
        "ISLANDS_CACHE_DIR": str(cache_dir().parent),
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONUSERBASE": site.getuserbase(),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_enable_metrics_collection": "0",
        "RAY_raylet_client_connect_timeout_milliseconds": "50",  # Not a second between tries.
        "RAY_raylet_client_num_connect_attempts": "400",
        "RAY_task_events_report_interval_ms": "0",
        "RAY_worker_niceness": "0",
    }


def _python_path() -> str:
    """Let another process import this package even if it is not installed, as in a checkout."""
    root = Path(__file__).parents[3]
    checkout = "" if root.name.endswith("-packages") else str(root)
    return os.pathsep.join(filter(None, [checkout, os.environ.get("PYTHONPATH")]))
