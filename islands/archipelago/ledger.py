"""The coordinator's memory: each island's last report, and the best answer so far."""

from collections.abc import Callable
from dataclasses import dataclass, field

from islands.model.result import Improvement, IslandStatus
from islands.search.orders import UNRANKED, Answer, Rank, Report, State
from islands.search.teams import BOUND
from islands.search.tour import Tour

HISTORY_LENGTH = 400
"""A history that grows past this loses every other point, so that memory stays bounded."""


def cost_of(rank: Rank) -> int | None:
    """The cost of a feasible plan. One that is late or unranked has none to show."""
    return None if rank.lateness else rank.cost


def _extend(history: list[Improvement], seconds: float, rank: Rank) -> None:
    """A better plan may be dearer, if it is more even or compact. The history still only falls."""
    if (cost := cost_of(rank)) is None:
        return
    while history and history[-1].cost <= cost:
        history.pop()
    if len(history) >= HISTORY_LENGTH:
        del history[1::2]
    history.append(Improvement(round(seconds, 3), cost))


@dataclass
class IslandRecord:
    """An island's `state`, from which any worker can go on, and the figures that are shown."""

    state: State
    best: Rank = UNRANKED
    immigrants: int = 0
    restarts: int = 0
    host: str = ""
    pid: int = 0
    temperature: float = 0.0
    steps_per_second: float = 0.0
    busy_seconds: float = 0.0
    table_seconds: float = 0.0
    """Of its last order, what went on anything but annealing."""
    history: list[Improvement] = field(default_factory=list)

    def note(self, report: Report) -> None:
        self.state, self.host, self.pid = report.state, report.host, report.pid
        self.temperature = report.temperature
        self.steps_per_second = report.steps / max(report.seconds, 1e-9)
        self.table_seconds = report.seconds - report.annealing_seconds
        self.busy_seconds += report.annealing_seconds

    def credit(self, rank: Rank, seconds: float) -> None:
        if rank < self.best:
            self.best = rank
            _extend(self.history, seconds, rank)

    def status(self) -> IslandStatus:
        return IslandStatus(
            best=cost_of(self.best),
            iterations=self.state.steps,
            immigrants=self.immigrants,
            restarts=self.restarts,
            host=self.host,
            pid=self.pid,
            temperature=self.temperature,
            steps_per_second=self.steps_per_second,
            busy_seconds=self.busy_seconds,
            history=tuple(self.history),
        )


@dataclass
class Ledger:
    """The whole search: enough to replace a dead island, or to resume from a checkpoint.

    Attributes:
        common: The plan that islands divide among themselves, if they do.
        steps: What each island has taken in lock step.
        divisions: How often the common plan has been divided.
        warm: Whether the search began from someone's answer.
        admits: Whether a plan may be the answer at all.
        passed_over: Whether a better plan has been turned away by that.
        keeps_pins: Whether some tasks are bound to routes, so that a rank can show a broken bond.
    """

    islands: list[IslandRecord]
    common: Tour
    best: Answer | None = None
    history: list[Improvement] = field(default_factory=list)
    steps: int = 0
    divisions: int = 0
    warm: bool = False
    admits: Callable[[Tour], bool] | None = None
    passed_over: bool = False
    keeps_pins: bool = False

    @property
    def best_cost(self) -> int | None:
        return cost_of(self.best.rank) if self.best else None

    def offer(self, answer: Answer, seconds: float) -> None:
        if self.best and answer.rank >= self.best.rank:
            return
        if self.keeps_pins and answer.rank.shape >= BOUND:
            return
        if self.admits and not self.admits(answer.tour):
            self.passed_over = True
        else:
            self.best = answer
            _extend(self.history, seconds, answer.rank)
