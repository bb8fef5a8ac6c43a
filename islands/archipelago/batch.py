"""Many runs on one Ray, each with CPUs of its own."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any

from islands.archipelago.cpus import usable_cpus
from islands.archipelago.link import cluster_address, connect
from islands.archipelago.messages import Fatal, RayGone
from islands.model.errors import IslandsError
from islands.model.instance import Instance
from islands.model.result import Result
from islands.search.config import Config


@dataclass(frozen=True)
class Job:
    instance: Instance
    config: Config
    seed: int
    workers: int
    time_limit: float | None
    iterations: int | None
    target: int | None


@dataclass(frozen=True)
class Outcome:
    """A job's result or the reason that it has none, and the machine that ran it."""

    result: Result | None
    error: str | None
    hardware: dict[str, str | int]


def run_jobs(
    jobs: Sequence[Job],
    *,
    address: str | None = None,
    cpus: int | None = None,
    on_wait: Callable[[int], None] | None = None,
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield each job's index and outcome as it ends. `on_wait` hears how many are running.

    At most `cpus` CPUs are in use at once: by default all of the cluster's, or of this process's.
    Closing the generator stops all jobs.
    """
    if not jobs:
        return
    events: SimpleQueue[Any] = SimpleQueue()
    service = "islands.archipelago.job_queue.JobQueue"
    with closing(
        connect(service, cluster_address(address), cpus or usable_cpus(), events.put)
    ) as link:
        link.send(cpus or 0)
        for numbered in enumerate(jobs):
            link.send(numbered)
        running, finished = 0, 0
        while finished < len(jobs):
            if on_wait:
                on_wait(running)
            try:
                event = events.get(timeout=0.25)
            except Empty:
                continue
            match event:
                case Fatal(error):
                    raise error
                case RayGone(reason):
                    raise IslandsError(f"Ray is not running: {reason}.")
                case int():
                    running = event
                case _:
                    finished += 1
                    yield event
