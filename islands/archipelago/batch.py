"""Many runs on one Ray, each with CPUs of its own."""

import os
import platform
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from queue import Empty, SimpleQueue
from typing import Any

import psutil

from islands.archipelago.request import Request
from islands.archipelago.run import Run
from islands.archipelago.workers.link import cluster_address, connect, is_private
from islands.archipelago.workers.messages import Fatal, Notice, RayGone
from islands.model.errors import IslandsError
from islands.model.instance import Instance
from islands.model.result import Result
from islands.search.config import Config
from islands.search.variant import Variant
from islands.system.machine import processor_name, usable_cpus


@dataclass(frozen=True)
class Outcome:
    """A job's result or the reason that it has none, and the machine that ran it."""

    result: Result | None
    error: str | None
    hardware: dict[str, str | int]


@dataclass(frozen=True)
class Job:
    """One run of a batch. Its seed, workers and time limit beat those of its `config`."""

    instance: Instance
    config: Config
    seed: int
    workers: int
    time_limit: float | None
    iterations: int | None
    target: int | None

    @property
    def cpus_each(self) -> int:
        return max(1, self.config.cpus_per_island)

    def run(self, *, crowded_onto: int | None) -> Outcome:
        """Solve, in a Ray task. Islands that are `crowded_onto` fewer CPUs take turns on them."""
        from islands.search.island import compile_kernels

        # Off the clock, or a machine's first run would be its worst.
        compile_kernels(Variant.of(self.config.step, self.instance))
        request = Request(
            iterations=self.iterations,
            target=self.target,
            actors=crowded_onto,
            started=time.monotonic(),
        )
        config = replace(
            self.config,
            seed=self.seed,
            workers=self.workers,
            time_limit=self.time_limit or self.config.time_limit,
            cpus_per_island=0 if crowded_onto else self.config.cpus_per_island,
        )
        try:
            result = Run(self.instance, config, request).solve()
        except IslandsError as error:
            return Outcome(None, str(error), _hardware())
        return Outcome(result, None, _hardware())


def run_jobs(
    jobs: Sequence[Job],
    *,
    address: str | None = None,
    cpus: int | None = None,
    on_wait: Callable[[int], None] | None = None,
    warn: Callable[[str], None] | None = None,
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield each job's index and outcome as it ends. `on_wait` hears how many are running.

    At most `cpus` CPUs are in use at once: by default all of this process's, or all that the
    cluster has or can get. Closing the generator stops all jobs. Without a Ray to run on, the jobs
    take turns in this process.
    """
    if not jobs:
        return
    events: SimpleQueue[Any] = SimpleQueue()
    service = "islands.archipelago.workers.job_queue.JobQueue"
    address = cluster_address(address)
    limit = cpus or (usable_cpus() if is_private(address) else 0)
    with closing(connect(service, address, limit, events.put)) as link:
        link.send(limit)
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
                case RayGone(reason) if is_private(address) and not (running or finished):
                    if warn:
                        warn(f"Ray is not running: {reason}. The runs take turns in this process.")
                    yield from _in_turn(jobs, on_wait)
                    return
                case RayGone(reason):
                    raise IslandsError(f"Ray is not running: {reason}.")
                case Notice(text) if warn:
                    warn(text)
                case int():
                    running = event
                case (number, outcome):
                    finished += 1
                    lost = isinstance(outcome, str)
                    yield number, Outcome(None, outcome, {}) if lost else outcome


def _in_turn(
    jobs: Sequence[Job], on_wait: Callable[[int], None] | None
) -> Iterator[tuple[int, Outcome]]:
    for number, job in enumerate(jobs):
        if on_wait:
            on_wait(1)
        outcome = job.run(crowded_onto=1)
        if outcome.result and outcome.result.ending == "interrupt":
            raise KeyboardInterrupt
        yield number, outcome


def _hardware() -> dict[str, str | int]:
    return {
        "cpu": processor_name(),
        "cores": os.cpu_count() or 1,
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
    }
