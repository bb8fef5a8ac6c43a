"""The Ray side of a batch: each job runs in a placement group that reserves its CPUs.

Groups are asked for before there is room for them, since only then does an autoscaler see a demand.
"""

import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, Protocol

import ray
from ray.exceptions import RayError
from ray.util import placement_group, remove_placement_group
from ray.util.scheduling_strategies import PlacementGroupSchedulingStrategy

from islands.archipelago.workers.messages import Notice
from islands.archipelago.workers.nodes import NODE_ID, UnfitNodes, cpus_by_node, installation

MOST_PENDING = 32
"""How many jobs ask for CPUs at once. Ray keeps trying to place each, so they must be few."""

GROWING_SECONDS = 60.0
"""How long after its last change a cluster may still grow to fit a job that is too large for it."""

QUIET_SECONDS = 3.0
"""How long no job may run before the user hears why."""


class Job(Protocol):
    """Work for so many `workers`, each of which wants `cpus_each`."""

    @property
    def workers(self) -> int: ...

    @property
    def cpus_each(self) -> int: ...

    def run(self, *, crowded_onto: int | None) -> object:
        """Return an outcome. Workers `crowded_onto` so many CPUs share them, and reserve none."""


class Share(NamedTuple):
    """What a job reserves: so many bundles of CPUs, each on one node."""

    bundles: int
    cpus_each: int
    crowded: bool

    @property
    def cpus(self) -> int:
        return self.bundles * self.cpus_each


def share_for(job: Job, nodes: list[int], limit: float, may_grow: bool) -> Share:
    """All that `job` wants, if `nodes` have or may get that many CPUs, or else all they have."""
    whole = Share(job.workers, job.cpus_each, crowded=False)
    awaited = may_grow or not nodes
    fits = sum(cpus // job.cpus_each for cpus in nodes) >= job.workers
    if whole.cpus <= limit and (fits or awaited):
        return whole
    return Share(int(min(whole.cpus, limit, math.inf if awaited else sum(nodes))), 1, crowded=True)


class _Booking(NamedTuple):
    number: int
    job: Job
    share: Share
    selector: dict[str, str]
    group: Any


class JobQueue:
    """Takes a limit on CPUs, or 0, then numbered jobs.

    Posts how many jobs run, and each one's number with its outcome, or with why Ray lost it.
    """

    def __init__(self, inbox: SimpleQueue[Any], post: Callable[[object], None]) -> None:
        self._inbox = inbox
        self._post = post
        self._limit = math.inf
        self._waiting: deque[tuple[int, Job]] = deque()
        # Each is filed under the call that it awaits: its group's placing, and then its job.
        self._pending: dict[Any, _Booking] = {}
        self._running: dict[Any, _Booking] = {}
        self._unfit_nodes = UnfitNodes(lambda text: post(Notice(text)))
        self._nodes: dict[str, int] = {}
        self._nodes_changed = self._last_busy = time.monotonic()

    def run(self) -> None:
        self._limit = self._inbox.get() or math.inf
        try:
            while self._take_jobs():
                calls = [*self._pending, *self._running]
                done = ray.wait(calls, timeout=0.1)[0] if calls else []
                # In this order, no job starts on a node that has not been checked.
                self._survey_nodes()
                self._withdraw_outdated()
                for call in done:
                    if call in self._running:
                        self._finish(call)
                    elif call in self._pending:
                        self._start(self._pending.pop(call))
                self._book()
                self._explain_wait()
        finally:
            for booking in self._bookings():
                remove_placement_group(booking.group)

    def _bookings(self) -> list[_Booking]:
        return [*self._pending.values(), *self._running.values()]

    def _take_jobs(self) -> bool:
        """Read the inbox, and return False once it says to stop."""
        with suppress(Empty):
            while numbered := self._inbox.get(timeout=0 if self._bookings() else 0.02):
                self._waiting.append(numbered)
            return False
        return True

    def _survey_nodes(self) -> None:
        if (nodes := cpus_by_node()) == self._nodes:
            return
        ask = ray.remote(num_cpus=0)(installation())
        new = nodes.keys() - self._nodes.keys()
        calls = {ask.options(label_selector={NODE_ID: node}).remote(): node for node in new}
        while calls:
            for call in ray.wait(list(calls), timeout=1)[0]:
                del calls[call]
                with suppress(RayError):
                    self._unfit_nodes.admit(ray.get(call))
            # A question for a node that has died would wait for ever, and it will get no job.
            living = cpus_by_node()
            for call in [call for call, node in calls.items() if node not in living]:
                ray.cancel(call)
                del calls[call]
        self._nodes = nodes
        self._nodes_changed = self._last_busy = time.monotonic()

    def _share(self, job: Job) -> Share:
        may_grow = time.monotonic() < self._nodes_changed + GROWING_SECONDS
        return share_for(job, self._unfit_nodes.without(self._nodes), self._limit, may_grow)

    def _withdraw_outdated(self) -> None:
        """Put back in the queue each job whose request no longer suits the cluster."""
        selector = self._unfit_nodes.selector()
        for call, booking in reversed(list(self._pending.items())):
            if (booking.share, booking.selector) != (self._share(booking.job), selector):
                remove_placement_group(self._pending.pop(call).group)
                self._waiting.appendleft((booking.number, booking.job))

    def _book(self) -> None:
        while self._waiting and len(self._pending) < MOST_PENDING:
            share = self._share(self._waiting[0][1])
            if share.cpus + sum(booking.share.cpus for booking in self._bookings()) > self._limit:
                return
            selector = self._unfit_nodes.selector()
            group = placement_group(
                [{"CPU": share.cpus_each}] * share.bundles,
                bundle_label_selector=[selector] * share.bundles,
            )
            self._pending[group.ready()] = _Booking(
                *self._waiting.popleft(), share, selector, group
            )

    def _start(self, booking: _Booking) -> None:
        inside = PlacementGroupSchedulingStrategy(
            booking.group, placement_group_bundle_index=0, placement_group_capture_child_tasks=True
        )
        call = _run_job.options(scheduling_strategy=inside).remote(
            booking.job, booking.share.cpus if booking.share.crowded else None
        )
        self._running[call] = booking
        self._post(len(self._running))

    def _finish(self, call: Any) -> None:
        booking = self._running.pop(call)
        try:
            outcome = ray.get(call)
        except RayError as error:
            outcome = str(error).strip().splitlines()[-1]
        remove_placement_group(booking.group)
        self._post(len(self._running))
        self._post((booking.number, outcome))

    def _explain_wait(self) -> None:
        if self._running or not self._pending:
            self._last_busy = time.monotonic()
        elif time.monotonic() > self._last_busy + QUIET_SECONDS:
            self._last_busy = math.inf  # Once for each wait.
            needed = next(iter(self._pending.values())).share.cpus
            cpus = sum(self._unfit_nodes.without(self._nodes))
            self._post(Notice(_why_waiting(needed, cpus)))


def _why_waiting(needed: int, cpus: int) -> str:
    if needed <= cpus:
        return f"waiting for room on the cluster. CPUs that the next run needs: {needed}."
    waiting = (
        f"waiting for the cluster to grow. It has {cpus} CPUs, and the next run needs {needed}."
    )
    sharing = f"After {GROWING_SECONDS:g} s, or at once with --cpus {cpus}, its islands share them."
    return f"{waiting} {sharing}" if cpus else waiting


# It reserves no CPU, because it searches only in the place of an actor that has yet to start.
@ray.remote(num_cpus=0)
def _run_job(job: Job, crowded_onto: int | None) -> object:
    return job.run(crowded_onto=crowded_onto)
