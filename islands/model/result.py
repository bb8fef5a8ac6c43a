"""What a run reports, while it goes on and when it is over."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from islands.model.solution import Route, Solution

Ending: TypeAlias = Literal["time", "iterations", "target", "interrupt"]


class Improvement(NamedTuple):
    """The best cost fell to `cost`, this many seconds into the run."""

    seconds: float
    cost: int


@dataclass(frozen=True)
class IslandStatus:
    """One island as of its last report. `best` is None until it has a feasible plan."""

    best: int | None
    iterations: int
    immigrants: int
    restarts: int
    host: str
    pid: int
    temperature: float
    steps_per_second: float
    history: tuple[Improvement, ...] = ()
    busy_seconds: float = 0.0
    """Spent on annealing, as against waiting, migrating and starting up."""


@dataclass(frozen=True)
class Progress:
    """A run in mid-course, as a progress callback sees it.

    Attributes:
        assignment: For each task the index of its route in a plan that is being worked on. It is
            there to be drawn, and need not be feasible.
    """

    seconds: float
    seconds_left: float | None
    fraction: float
    best: int | None
    islands: tuple[IslandStatus, ...]
    stage: str
    bound: int | None = None
    assignment: Sequence[int] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, repr=False)
class Result:
    """A verified solution, and the run that found it.

    Attributes:
        seconds: How long the run took, the runs that it resumed included.
        iterations: Steps taken, over all islands.
        history: Each fall of the overall best cost.
        first_step_seconds: When the search began, or None if the run ended before that.
        warnings: What did not go as asked, such as Ray failing to start.
        bound: What no plan can cost less than, if such a bound was proved.
    """

    solution: Solution
    seed: int
    seconds: float
    iterations: int
    ending: Ending
    islands: tuple[IslandStatus, ...] = ()
    history: tuple[Improvement, ...] = ()
    first_step_seconds: float | None = None
    warnings: tuple[str, ...] = ()
    bound: int | None = None

    @property
    def cost(self) -> int:
        return self.solution.cost

    @property
    def routes(self) -> tuple[Route, ...]:
        return self.solution.routes

    @property
    def gap(self) -> float | None:
        """The share by which the cost is above the optimum, at most. 0 means optimal."""
        if self.bound is not None and self.cost <= self.bound:
            return 0.0
        return self.cost / self.bound - 1 if self.bound else None

    def __repr__(self) -> str:
        return f"<Result: {len(self.routes)} routes that cost {self.cost}, in {self.seconds:.1f} s>"
