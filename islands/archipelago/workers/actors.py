"""Islands as Ray actors: starting them, passing them orders, and replacing those that die."""

import pickle
import threading
from collections import Counter
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Any

import ray
from ray.exceptions import RayActorError, RayError, RayTaskError
from ray.util.scheduling_strategies import PlacementGroupSchedulingStrategy

from islands.archipelago.workers.messages import (
    Assign,
    Briefing,
    Done,
    Event,
    Fatal,
    Hire,
    Lost,
    Notice,
    RayGone,
    Ready,
    Replace,
)
from islands.archipelago.workers.nodes import Installation, UnfitNodes, cpus_by_node, installation

FALSE_STARTS = 10
"""How often in a row a worker may die before it is ready, until Ray is taken to be broken."""

STARTING_SECONDS = 15.0
"""How long a cluster that has room may take to start its first actor, before it is asked anew."""


def _actor_class() -> type:
    """Made in a function so that it travels by value, and can speak from a node that lacks us."""

    ask = installation()

    class IslandActor:
        def installation(self) -> tuple[str, str, str]:
            return ask()

        def brief(self, pickled: bytes) -> None:
            from islands.search.island import Island

            self.island = Island(*pickle.loads(pickled))

        def advance(self, order: Any) -> Any:
            return self.island.advance(order)

    return IslandActor


class ActorPool:
    """Obeys commands from a queue, and posts events. All its state belongs to the one thread."""

    def __init__(self, inbox: SimpleQueue[Any], post: Callable[[Event], None]) -> None:
        self._inbox = inbox
        self._post = post
        self._class: Any = ray.remote(_actor_class())
        self._group = _inherited_group()
        self._cpus_each = 1.0
        self._actors: dict[int, Any] = {}
        self._ready: set[int] = set()
        self._unbriefed: set[int] = set()
        self._false_starts: Counter[int] = Counter()
        self._unfit_nodes = UnfitNodes(lambda text: post(Notice(text)))
        self._any_started = False
        self._briefing: Any = None

    def run(self) -> None:
        """Work until the queue gives None, and leave no actor behind."""
        try:
            while (command := self._inbox.get()) is not None:
                self._obey(command)
        finally:
            for actor in self._actors.values():
                ray.kill(actor)

    def _obey(self, command: Any) -> None:
        match command:
            case Hire(actors, cpus_each):
                self._cpus_each = cpus_each
                self._check_room(actors)
                for worker in range(actors):
                    self._start(worker)
            case Briefing(pickled):
                self._briefing = ray.put(pickled)
                while self._unbriefed:
                    self._brief(self._unbriefed.pop())
            case Assign(worker, _) if worker not in self._ready:
                pass  # It crossed the news of that worker's death.
            case Assign(worker, order):
                call = self._actors[worker].advance.remote(order)
                self._then(worker, call, lambda report: self._post(Done(worker, report)))
            case Replace(worker):
                self._replace(worker)
            case _:
                command()

    def _then(self, worker: int, call: Any, proceed: Callable[[Any], None]) -> None:
        """Go on with the result of `call`, unless that actor has been replaced meanwhile."""
        actor = self._actors[worker]

        def resume(future: Any) -> None:
            if self._actors[worker] is not actor:
                return
            try:
                result = future.result()
            except RayError as error:
                if isinstance(error, RayTaskError) and not isinstance(error, RayActorError):
                    self._post(Fatal(RuntimeError(f"an island failed: {error.cause!r}")))
                else:
                    self._post(Lost(worker))
                    self._replace(worker)
            else:
                proceed(result)

        call.future().add_done_callback(lambda future: self._inbox.put(partial(resume, future)))

    def _start(self, worker: int) -> None:
        options: dict[str, Any] = {"num_cpus": self._cpus_each}
        options["scheduling_strategy"] = (
            PlacementGroupSchedulingStrategy(self._group) if self._group else "SPREAD"
        )
        if selector := self._unfit_nodes.selector():
            options["label_selector"] = selector
        actor = self._actors[worker] = self._class.options(**options).remote()
        self._then(worker, actor.installation.remote(), partial(self._check_node, worker))

    def _replace(self, worker: int) -> None:
        ray.kill(self._actors[worker])
        self._unbriefed.discard(worker)
        self._ready.discard(worker)
        self._false_starts[worker] += 1
        if self._false_starts[worker] > FALSE_STARTS:
            self._post(RayGone("its actors keep dying as they start"))
        else:
            self._start(worker)

    def _check_node(self, worker: int, found: Installation) -> None:
        self._any_started = True
        if self._unfit_nodes.admit(found):
            self._brief(worker)
        else:
            ray.kill(self._actors[worker])
            self._start(worker)

    def _brief(self, worker: int) -> None:
        def briefed(_: None) -> None:
            del self._false_starts[worker]
            self._ready.add(worker)
            self._post(Ready(worker))

        if self._briefing is None:
            self._unbriefed.add(worker)
        else:
            self._then(worker, self._actors[worker].brief.remote(self._briefing), briefed)

    def _check_room(self, actors: int) -> None:
        if not self._cpus_each or self._group:
            return
        free = ray.available_resources().get("CPU", 0)
        slots = sum(cpus // self._cpus_each for cpus in cpus_by_node().values())
        if (fit := int(min(slots, free // self._cpus_each))) < actors:
            self._post(
                Notice(
                    f"the cluster has free CPUs for {fit} of {actors} islands. "
                    "The rest will join when there is room."
                )
            )
        if fit:
            alarm = threading.Timer(
                STARTING_SECONDS, self._inbox.put, [self._retry_if_none_started]
            )
            alarm.daemon = True
            alarm.start()

    def _retry_if_none_started(self) -> None:
        if not self._any_started:
            self._post(
                Notice(f"Ray has started no island in {STARTING_SECONDS:g} s. Trying again.")
            )
            for worker in self._actors:
                self._replace(worker)


def _inherited_group() -> Any:
    """The placement group that the caller's actors belong in. Ray knows it in that thread alone."""
    if ray.get_runtime_context().should_capture_child_tasks_in_placement_group:
        return ray.util.get_current_placement_group()
    return None
