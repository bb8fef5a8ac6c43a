"""The workers of a run, and which island's order each one holds."""

from collections.abc import Iterable
from queue import Empty, SimpleQueue
from typing import NamedTuple, Protocol, TypeAlias

from islands.archipelago.workers.link import (
    Link,
    connect,
    is_private,
    ray_is_installed,
)
from islands.archipelago.workers.local_worker import LocalWorker
from islands.archipelago.workers.messages import (
    HERE,
    Assign,
    Done,
    Event,
    Fatal,
    Hire,
    Lost,
    Notice,
    Prepared,
    RayGone,
    Ready,
    Replace,
)
from islands.model.instance import Instance
from islands.search.config import Config
from islands.search.orders import Order, Report
from islands.search.teams import Teams
from islands.system.machine import usable_cpus

_SERVICE = "islands.archipelago.workers.actors.ActorPool"


class Reported(NamedTuple):
    island: int
    report: Report


class Dropped(NamedTuple):
    """The order that an island had will not be carried out."""

    island: int


class Died(NamedTuple):
    """An island's actor died or hung, and is being replaced."""

    island: int


News: TypeAlias = Prepared | Reported | Dropped | Died | Notice


class Workers(Protocol):
    """All that the coordinator knows of where islands live."""

    crowding: float

    def reserve(self, islands: Iterable[int]) -> list[int]:
        """Those of `islands` that can begin now, the first ones first. Each must be started."""

    def start(self, island: int, order: Order) -> None: ...

    def abandon(self, island: int) -> None:
        """Give up on an island's order, which is long overdue."""

    def wait(self, seconds: float) -> list[News]:
        """Return as soon as there is news, or after `seconds`."""


class Dispatcher:
    """Actor `i` works for island `i`. An island without one borrows whichever worker is idle.

    A Ray of our own gets no more actors than there are CPUs. More would only take time to start, so
    islands then take turns. `crowding` is how many there are for each actor.
    """

    def __init__(
        self, workers: int, config: Config, address: str | None, actors: int | None = None
    ) -> None:
        self._islands = workers
        self._config = config
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._alive: set[int] = set()
        self._idle: set[int] = set()
        self._island_of: dict[int, int] = {}
        self._worker_of: dict[int, int] = {}
        self._on_cluster = address is not None
        self._local: LocalWorker | None = None
        self._link: Link | None = None
        self._actors = min(workers, actors or (usable_cpus() if is_private(address) else workers))
        if workers > 1 and not ray_is_installed():
            self._actors = 1
        self.crowding = workers / self._actors
        if workers > 1 or address:
            # On a Ray of our own there is nobody to keep CPUs from.
            each = 1 if is_private(address) else config.cpus_per_island
            self._link = connect(_SERVICE, address, self._actors, self._events.put)
            self._link.send(Hire(self._actors, each))

    def prepare(self, instance: Instance, teams: Teams | None = None) -> None:
        send = self._link.send if self._link else None
        self._local = LocalWorker(instance, teams, self._config, self._events.put, send)

    @property
    def stage(self) -> str:
        if self._link and self._alive == {HERE}:
            return "searching while Ray starts"
        return self._local.stage if self._local and not self._alive else "searching"

    def reserve(self, islands: Iterable[int]) -> list[int]:
        if not self._idle:
            return []
        islands = list(islands)
        housed = self._alive.intersection(islands) if self.crowding == 1 else set()
        pairs = [(island, island) for island in sorted(housed & self._idle)]
        spare = self._idle - housed
        if len(self._alive) > (1 if self._on_cluster else self._actors):
            spare.discard(HERE)  # There is no CPU for this process.
        homeless = (island for island in islands if island not in housed)
        pairs += zip(homeless, sorted(spare, reverse=True), strict=False)
        for island, worker in pairs:
            self._idle.remove(worker)
            self._worker_of[island], self._island_of[worker] = worker, island
        return [island for island, _ in pairs]

    def start(self, island: int, order: Order) -> None:
        worker = self._worker_of[island]
        if worker == HERE and self._local:
            self._local.assign(order)
        elif self._link:
            self._link.send(Assign(worker, order))

    def abandon(self, island: int) -> None:
        if self._link and self._worker_of[island] != HERE:
            self._link.send(Replace(self._worker_of[island]))
            self._events.put(Lost(self._worker_of[island]))

    def wait(self, seconds: float) -> list[News]:
        try:
            news = self._interpret(self._events.get(timeout=max(0.0, seconds)))
        except Empty:
            return []
        for _ in range(self._events.qsize()):
            news += self._interpret(self._events.get())
        return news

    def close(self) -> None:
        if self._local:
            self._local.close()
        if self._link:
            self._link.close()

    def _interpret(self, event: Event) -> list[News]:
        match event:
            case Ready(worker) if worker == HERE or self._link:
                self._alive.add(worker)
                self._idle.add(worker)
            case Done(worker, report) if worker in self._island_of:
                self._idle.add(worker)
                return [Reported(self._island_of.pop(worker), report)]
            case Lost(worker):
                self._alive.discard(worker)
                self._idle.discard(worker)
                held = [Dropped(self._island_of.pop(worker))] if worker in self._island_of else []
                return [*held, Died(worker)]
            case RayGone(reason) if self._link:
                self._link.close()
                self._link = None
                losses = [self._interpret(Lost(worker)) for worker in self._alive - {HERE}]
                turns = ", where the islands take turns" if self._islands > 1 else ""
                warning = Notice(
                    f"Ray is not running: {reason}. The search goes on in this process{turns}."
                )
                return [warning, *(item for loss in losses for item in loss)]
            case Prepared() | Notice():
                return [event]
            case Fatal(error):
                raise error
        return []
