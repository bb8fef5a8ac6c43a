"""An island is a step function from an order to a report. These are the two, and their parts."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from islands.search.problem import UNLIMITED
from islands.search.tour import Tour


class Rank(NamedTuple):
    """Lower is better.

    Attributes:
        lateness: By how much deadlines are missed. A late plan is no answer.
        longest: The dearest route's cost under `balance`, and otherwise 0.
        total: The cost, and the price of the `shape` if the plan is to be compact.
    """

    lateness: int
    longest: int
    total: int
    shape: int = 0

    @property
    def cost(self) -> int:
        return self.total - self.shape


UNRANKED = Rank(UNLIMITED, UNLIMITED, UNLIMITED)


class Answer(NamedTuple):
    """A plan that is feasible, or at worst late."""

    rank: Rank
    tour: Tour


def best_of(answers: Iterable[Answer | None]) -> Answer | None:
    return min(filter(None, answers), key=lambda answer: answer.rank, default=None)


class Individual(NamedTuple):
    """A plan under search, which may break limits, and the prices that it has learnt."""

    tour: Tour
    rank: Rank = UNRANKED
    """That of the best feasible plan that it has been in this generation."""
    prices: Mapping[str, float] = {}
    """Of the limits, by name. Empty until it has been annealed."""


class State(NamedTuple):
    """All that an island remembers between orders."""

    population: tuple[Individual, ...]
    seed: int
    """Of the next order's random stream."""
    steps: int = 0
    generation: int = 0


class Bundling(NamedTuple):
    """The heat goes to bundles of about `size` tasks, while single tasks stay cool."""

    size: float
    tidying_temperature: float


class Span(NamedTuple):
    """A stretch of the schedule: so many steps or, if that is None, so many seconds."""

    steps: int | None
    seconds: float
    temperatures: tuple[float, float]
    """At its start and its end or, with a fixed `cooling`, at those of every round."""
    population: int
    generation: int
    maturity: float
    """How far its round of annealing has come, from 0 to 1."""
    bundling: Bundling | None = None
    price_step: float = math.inf
    """The share of itself by which a settled penalty may change in a step, at most."""
    ranks_count: bool = True
    """Whether a rank says enough of a plan for islands to take each other's fittest."""
    stages: tuple["Span", ...] = ()
    """The equal parts of a span that is too long to keep one set of bundles and prices."""


class Order(NamedTuple):
    state: State
    span: Span
    immigrants: tuple[Individual, ...] = ()
    vehicles: int = UNLIMITED
    """How many routes the plan may have."""
    counts: tuple[int, ...] = ()
    """How many of each kind, if it does not have the whole fleet."""
    districts: int = 1
    """Into how many parts the whole plan was cut, of which this is one."""


class Report(NamedTuple):
    state: State
    best: Answer | None
    """The best plan seen under this order."""
    steps: int
    seconds: float
    annealing_seconds: float
    """The part of `seconds` spent searching, and not on tables or on selection."""
    temperature: float
    host: str
    pid: int
