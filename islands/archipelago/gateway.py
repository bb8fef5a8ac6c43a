"""The process that talks to Ray for a coordinator, and starts Ray if there is no cluster.

A Ray driver can block for minutes, replaces signal handlers, and exits outright when it loses its
cluster. So the coordinator, which must answer on time whatever happens, is never one. This
process leads a session of its own, and everything that Ray starts for it belongs to that session.
"""

import importlib
import os
import shutil
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, NoReturn
from urllib.parse import urlsplit

from islands.archipelago.link import Launch, end_session
from islands.archipelago.messages import Fatal, RayGone
from islands.model.errors import InputError

PATIENCE = 3.0
"""Seconds to wait for a cluster's port to answer."""


def main() -> NoReturn:
    connection = Connection(int(sys.argv[1]))
    launch: Launch = connection.recv()
    inbox: SimpleQueue[Any] = SimpleQueue()
    sending = threading.Lock()

    def post(event: object) -> None:
        with sending, suppress(OSError):
            connection.send(event)

    def listen() -> NoReturn:
        with suppress(EOFError, OSError):
            while True:
                inbox.put(connection.recv())
        # The coordinator is gone. A cluster ends the actors of a driver that dies.
        end_session(os.getpid())
        shutil.rmtree(launch.scratch, ignore_errors=True)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        if launch.address is None:
            _start_ray(launch, post)
        else:
            _join_cluster(launch.address)
        module, _, name = launch.service.rpartition(".")
        getattr(importlib.import_module(module), name)(inbox, post).run()
    except InputError as error:
        post(Fatal(error))
    except Exception as error:
        post(RayGone(_gist(error)))
    threading.Event().wait()
    os._exit(0)


def _start_ray(launch: Launch, post: Callable[[object], None]) -> None:
    import ray
    from ray._private.node import Node

    # The API server asks cloud metadata addresses who hosts it. The private home directory stops
    # that too, but the server and the autoscaler's monitor would still cost a second of CPU each.
    Node.start_api_server = Node.start_monitor = lambda *_, **__: None  # type: ignore[method-assign]
    ray.init(
        address="local",
        num_cpus=launch.cpus,
        num_gpus=0,
        include_dashboard=False,
        log_to_driver=False,
        object_store_memory=launch.store_bytes,
        _temp_dir=launch.scratch,
        _plasma_directory=launch.scratch,
    )
    processes = ray._private.worker._global_node.all_processes  # type: ignore[union-attr]
    vital = {name: processes[name][0].process for name in ("gcs_server", "raylet")}

    def watch() -> None:
        while not (dead := [name for name, process in vital.items() if process.poll() is not None]):
            time.sleep(0.2)
        post(RayGone(f"its {dead[0]} died"))

    threading.Thread(target=watch, daemon=True).start()


def _join_cluster(address: str) -> None:
    if "://" in address:
        raise InputError(
            f"{address} is not the address of a Ray head. Give HOST:PORT, usually port 6379, "
            "from a machine of the cluster, or submit the command as a Ray job."
        )
    if address != "auto":
        _knock(address).close()
    import ray
    from ray.exceptions import AuthenticationError

    try:
        ray.init(address=address, log_to_driver=False)
    except AuthenticationError:
        raise InputError(
            f"the Ray cluster at {address} did not accept our token, or we have none. "
            "Set RAY_AUTH_TOKEN or RAY_AUTH_TOKEN_PATH to the cluster's."
        ) from None
    except Exception as error:
        raise InputError(f"cannot join the Ray cluster at {address}: {_gist(error)}") from None


def _knock(address: str) -> socket.socket:
    """Find out at once what Ray would take minutes to admit: that no head is listening."""
    try:
        parts = urlsplit(f"//{address}")
        if not parts.hostname or parts.port is None:
            raise ValueError("it is not of the form HOST:PORT")
        door = socket.create_connection((parts.hostname, parts.port), PATIENCE)
        # A gRPC server greets a client of HTTP/2 with a frame of type 4, its settings.
        door.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n")
        if door.recv(9)[3:4] != b"\x04" and not os.environ.get("RAY_USE_TLS"):
            raise ValueError("what listens there is not a Ray head")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(
            f"cannot reach a Ray cluster at {address}: {cause}. Check --address and RAY_ADDRESS."
        ) from None
    return door


def _gist(error: Exception) -> str:
    return next(iter(str(error).strip().splitlines()), type(error).__name__)


if __name__ == "__main__":
    main()
