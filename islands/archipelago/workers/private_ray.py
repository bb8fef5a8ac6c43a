"""A Ray for one run: the scheduler and the workers, without the services around them.

`launch` has already set the environment that keeps it on loopback and from asking metadata
addresses. That needs none of Ray's internals. The patches here only save time, and each is left
out if this version of Ray lacks what it needs.
"""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil
import ray

from islands.system import is_posix, may_lean_on

STORE_BYTES = 2**31
"""Room for the largest problem, and the most that macOS is allowed. It is sparse until used."""

_VITAL = ("gcs_server", "raylet")

_AGENT_PORTS = (
    "metrics_agent_port",
    "metrics_export_port",
    "dashboard_agent_listen_port",
    "runtime_env_agent_port",
)


def start(cpus: int, scratch: str, on_death: Callable[[str], None]) -> None:
    """Start Ray with `cpus` slots. `on_death` is told why, if it dies."""
    leave_out_services()
    ray.init(
        address="local",
        num_cpus=cpus,
        num_gpus=0,
        resources={"TPU": 0},  # Or Ray may ask a metadata address what kind it has found.
        include_dashboard=False,
        log_to_driver=False,
        object_store_memory=STORE_BYTES,
        _memory=STORE_BYTES,  # Or Ray works it out, and under a tight limit finds less than none.
        _temp_dir=scratch,
        _plasma_directory=scratch,
    )
    threading.Thread(target=_watch, args=(on_death,), daemon=True).start()


def _watch(on_death: Callable[[str], None]) -> None:
    """Ray would take a minute to notice."""
    vital = {}
    for process in psutil.Process().children():
        with suppress(psutil.Error):
            if (name := process.name().removesuffix(".exe")) in _VITAL:
                vital[name] = process
    while not (dead := [name for name, process in vital.items() if not _lives(process)]):
        time.sleep(0.2)
    on_death(f"its {dead[0]} died")


def _lives(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


def leave_out_services() -> None:
    """Ray has no settings for this. Each service costs up to a second of CPU to start."""
    if may_lean_on("ray"):
        for patch in (_leave_out_monitors, _leave_out_agents):
            with suppress(ImportError, AttributeError):
                patch()


def _leave_out_monitors() -> None:
    from ray._private.node import Node

    for service in ("start_api_server", "start_monitor", "start_log_monitor"):
        setattr(Node, service, lambda *_, **__: None)


def _leave_out_agents() -> None:
    """The raylet insists on starting two, and waits until they have named their ports.

    It gets two idle processes, and -1, which is how an agent says that a service is not in use.
    """
    from ray._private import services
    from ray._private.node import Node
    from ray._raylet import persist_port  # type: ignore[attr-defined]

    start_raylet = Node.start_raylet
    python = services._build_python_executable_command_memory_profileable

    def start_raylet_without_agents(node: Any, *arguments: Any, **keywords: Any) -> None:
        for port in _AGENT_PORTS:
            persist_port(node.get_session_dir_path(), node.node_id, port, -1)
        start_raylet(node, *arguments, **keywords)

    def idle_if_agent(component: str, *arguments: Any) -> Any:
        is_agent = component.endswith("agent")
        return ["sh", "-c", "exec cat"] if is_agent else python(component, *arguments)

    if is_posix() and hasattr(Node, "node_id") and hasattr(Node, "get_session_dir_path"):
        Node.start_raylet = start_raylet_without_agents  # type: ignore[method-assign, assignment]
        services._build_python_executable_command_memory_profileable = idle_if_agent  # type: ignore[assignment]
