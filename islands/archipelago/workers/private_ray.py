"""A Ray for one run: the scheduler and the workers, and none of the services around them.

`launch` has already set the environment that keeps it on loopback.
"""

import threading
import time
from collections.abc import Callable
from typing import Any

import ray
from ray._private import services
from ray._private.node import Node
from ray._raylet import persist_port  # type: ignore[attr-defined]

STORE_BYTES = 2**31
"""Room for the largest problem. The file is sparse until used."""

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
        include_dashboard=False,
        log_to_driver=False,
        object_store_memory=STORE_BYTES,
        _memory=STORE_BYTES,  # Or Ray works it out, and under a tight limit finds less than none.
        _temp_dir=scratch,
        _plasma_directory=scratch,
    )
    node: Any = ray._private.worker._global_node
    vital = {name: node.all_processes[name][0].process for name in ("gcs_server", "raylet")}

    def watch() -> None:
        while not (dead := [name for name, process in vital.items() if process.poll() is not None]):
            time.sleep(0.2)
        on_death(f"its {dead[0]} died")

    threading.Thread(target=watch, daemon=True).start()


def leave_out_services() -> None:
    """Ray has no settings for this. Each service costs up to a second of CPU to start.

    The API server would also ask cloud metadata addresses who hosts it, were it not for a file in
    our private home directory.
    """
    for service in ("start_api_server", "start_monitor", "start_log_monitor"):
        setattr(Node, service, lambda *_, **__: None)

    # The raylet insists on starting two agents, and waits until they have named their ports. It
    # gets two idle processes, and -1, which is how an agent says that a service is not in use.
    start_raylet = Node.start_raylet
    python = services._build_python_executable_command_memory_profileable

    def start_raylet_without_agents(node: Any, *arguments: Any) -> None:
        for port in _AGENT_PORTS:
            persist_port(node.get_session_dir_path(), node.node_id, port, -1)
        start_raylet(node, *arguments)

    def idle_if_agent(component: str, *arguments: Any) -> Any:
        return (
            ["sh", "-c", "exec cat"]
            if component.endswith("agent")
            else python(component, *arguments)
        )

    Node.start_raylet = start_raylet_without_agents  # type: ignore[method-assign, assignment]
    services._build_python_executable_command_memory_profileable = idle_if_agent  # type: ignore[assignment]
