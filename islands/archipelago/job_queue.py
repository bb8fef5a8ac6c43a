"""The Ray side of a batch: each job runs in a placement group that reserves its CPUs."""

import math
import os
import platform
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import psutil
import ray
from ray.exceptions import RayError
from ray.util import placement_group, remove_placement_group
from ray.util.scheduling_strategies import PlacementGroupSchedulingStrategy

from islands.archipelago.actors import nodes_with_cpus
from islands.archipelago.api import solve
from islands.archipelago.batch import Job, Outcome
from islands.archipelago.installation import installation, installation_fault
from islands.model.errors import InputError, IslandsError


class _Running(NamedTuple):
    number: int
    cpus: int
    group: Any


class JobQueue:
    """Takes a limit on CPUs, or 0, then numbered jobs. Posts outcomes, and how many jobs run."""

    def __init__(self, inbox: SimpleQueue[Any], post: Callable[[object], None]) -> None:
        self._inbox = inbox
        self._post = post
        self._waiting: deque[tuple[int, Job]] = deque()
        self._running: dict[Any, _Running] = {}

    def run(self) -> None:
        limit = self._inbox.get() or math.inf
        _check_nodes()
        try:
            while self._take_jobs():
                self._start_jobs(int(min(limit, ray.cluster_resources().get("CPU", 0))))
                if self._running:
                    for call in ray.wait(list(self._running), timeout=0.1)[0]:
                        self._finish(call)
        finally:
            for running in self._running.values():
                remove_placement_group(running.group)

    def _take_jobs(self) -> bool:
        """Read the inbox, and return False once it says to stop."""
        with suppress(Empty):
            while numbered := self._inbox.get(timeout=0 if self._running else 0.02):
                self._waiting.append(numbered)
            return False
        return True

    def _start_jobs(self, cpus: int) -> None:
        while self._waiting and cpus:
            number, job = self._waiting[0]
            each = max(1, job.config.cpus_per_island)
            # A job with more islands than there are CPUs gets all of them, and shares them out.
            wanted = min(cpus, job.workers * each)
            if wanted + sum(running.cpus for running in self._running.values()) > cpus:
                return
            self._waiting.popleft()
            if wanted < job.workers * each:
                each, job = 1, replace(job, config=replace(job.config, cpus_per_island=0))
            group = placement_group([{"CPU": each}] * (wanted // each))
            inside = PlacementGroupSchedulingStrategy(group, 0, True)
            call = _run_job.options(scheduling_strategy=inside).remote(job)
            self._running[call] = _Running(number, wanted, group)
            self._post(len(self._running))

    def _finish(self, call: Any) -> None:
        running = self._running.pop(call)
        try:
            outcome = ray.get(call)
        except RayError as error:
            outcome = Outcome(None, str(error).strip().splitlines()[-1], {})
        remove_placement_group(running.group)
        self._post(len(self._running))
        self._post((running.number, outcome))


def _check_nodes() -> None:
    ask = ray.remote(num_cpus=0)(installation())
    nodes = [node["NodeID"] for node in nodes_with_cpus()]
    calls = [ask.options(label_selector={"ray.io/node-id": node}).remote() for node in nodes]
    for call in calls:
        with suppress(RayError):  # A node that has just died will get no job either.
            if fault := installation_fault(ray.get(call)):
                raise InputError(fault)


# It reserves no CPU, because it searches only in the place of an actor that has yet to start.
@ray.remote(num_cpus=0)
def _run_job(job: Job) -> Outcome:
    from islands.search.island import compile_kernels

    compile_kernels(job.config)  # Off the clock, or a machine's first run would be its worst.
    try:
        result = solve(
            job.instance,
            config=job.config,
            seed=job.seed,
            workers=job.workers,
            time_limit=job.time_limit,
            iterations=job.iterations,
            target=job.target,
        )
    except IslandsError as error:
        return Outcome(None, str(error), _hardware())
    return Outcome(result, None, _hardware())


def _hardware() -> dict[str, str | int]:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if "model name" in line).partition(":")[2].strip()
    return {
        "cpu": processor,
        "cores": os.cpu_count() or 1,
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
    }
