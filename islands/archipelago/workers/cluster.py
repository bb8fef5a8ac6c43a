"""Joining a Ray cluster that is not ours, saying why that failed, and watching its head."""

import os
import re
import socket
import threading
import time
from collections.abc import Callable
from urllib.parse import urlsplit

import psutil

from islands.archipelago.workers.service import gist
from islands.model.errors import InputError

PATIENCE = 3.0
"""Seconds to wait for a cluster's port to answer."""

SILENCES = 4
"""How often in a row it may fail to, once we have joined."""

_VERSIONS = re.compile(r"Ray: (\S+)\s+Python: (\S+)")


def join(address: str, on_death: Callable[[str], None]) -> None:
    """Join, and see that the cluster runs our code. `on_death` is told why, if its head dies."""
    if address != "auto":
        _knock(address)
    import ray
    from ray.exceptions import AuthenticationError

    if "://" not in address and not _has_node_here():
        raise InputError(
            f"cannot join the Ray cluster at {address}: no node of it runs on this machine. Run "
            "the command on one, submit it as a Ray job, or give a ray://HOST:PORT address."
        )
    try:
        ray.init(address=address, log_to_driver=False)
    except AuthenticationError:
        raise InputError(
            f"the Ray cluster at {address} did not accept our token, or we have none. "
            "Set RAY_AUTH_TOKEN or RAY_AUTH_TOKEN_PATH to the cluster's."
        ) from None
    except ConnectionAbortedError as error:
        # Not the user's mistake, and so worth another try. The message is the head's traceback.
        raise RuntimeError(str(error).strip().splitlines()[-1].rstrip(".")) from None
    except Exception as error:
        cause = _version_mismatch(error, address) or gist(error)
        raise InputError(f"cannot join the Ray cluster at {address}: {cause}") from None
    # It needs no CPU, so even a cluster that is full, or has yet to grow, runs it at once.
    ray.get(ray.remote(num_cpus=0)(lambda: None).remote())
    head = ray.get_runtime_context().gcs_address if address == "auto" else address
    threading.Thread(target=_watch, args=(head, on_death), daemon=True).start()


def _has_node_here() -> bool:
    names = (process.info["name"] or "" for process in psutil.process_iter(["name"]))
    return any(name.startswith("raylet") for name in names)


def _version_mismatch(error: Exception, address: str) -> str | None:
    """Ray raises a plain RuntimeError, whose text lists the cluster's versions and then ours."""
    if len(versions := _VERSIONS.findall(str(error))) != 2:
        return None
    (its_ray, its_python), (our_ray, our_python) = versions
    needed = its_python.rpartition(".")[0] if "://" in address else its_python
    return (
        f"it has Ray {its_ray} on Python {its_python}, but this command has Ray {our_ray} on "
        f"Python {our_python}. Run the command with Ray {its_ray} on Python {needed}, or start the "
        "cluster with the command's versions."
    )


def _watch(head: str, on_death: Callable[[str], None]) -> None:
    """Ray would wait a minute for a dead head before it said so."""
    silences = 0
    while silences < SILENCES:
        time.sleep(1)
        try:
            _knock(head)
            silences = 0
        except InputError:
            silences += 1
    on_death(f"the head at {head} has stopped answering")


def _knock(address: str) -> None:
    """Find out at once what Ray would take minutes to admit: that no head is listening."""
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        if parts.scheme not in ("", "ray") or not parts.hostname or parts.port is None:
            raise ValueError("it is neither HOST:PORT nor ray://HOST:PORT")
        with socket.create_connection((parts.hostname, parts.port), PATIENCE) as door:
            # A gRPC server greets a client of HTTP/2 with a frame of type 4, its settings.
            door.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n")
            if not os.environ.get("RAY_USE_TLS") and door.recv(9)[3:4] != b"\x04":
                raise ValueError("what listens there is not a Ray head")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(
            f"cannot reach a Ray cluster at {address}: {cause}. Check --address and RAY_ADDRESS."
        ) from None
