"""The shape that every rule has.

A rule counts an *excess* against a plan, such as kilograms too many, and each unit of that has a
*price*. The search minimises the cost plus all excesses at their prices.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from islands.search.jit import kernel
from islands.search.plan import Plan, Record
from islands.search.problem import Problem
from islands.search.tour import Tour

HIGHEST_PRICE = 1e9
"""Of a unit of excess. At this price a limit is as good as hard."""


class Change(NamedTuple):
    """So much more, or less, for a route and one of its trips, as `task` moves `into` a route.

    `task` is ABSENT if none moves, and `into` if it goes to no route. The change is just before
    node `behind`.
    """

    route: int
    trip: int
    cost: int
    demand: int
    breaks: int
    task: int
    into: int
    behind: int


@kernel
def change_of(
    route: int, trip: int, cost: int, demand: int, breaks: int, task: int, into: int, behind: int
) -> Change:
    """As a kernel it widens its integers, so that what takes a `Change` is compiled only once."""
    return Change(route, trip, cost, demand, breaks, task, into, behind)


class Stage(NamedTuple):
    """The span that a price is set for: how far its round has come, and the routes in play."""

    maturity: float
    routes: int
    rng: np.random.Generator


@dataclass(frozen=True, kw_only=True)
class Rule:
    """Something that a plan pays for.

    Attributes:
        applies: Whether a problem has the rule. If not, nothing else of it is called. This is
            compiled too, and should read only the problem's scalars, which stay in registers.
        price: Of a unit of excess.
        added: A kernel: by how much a change that is yet to be made would raise the excess in
            the rule's account. It both prices a placement and books a link. It gets the problem
            as the route's base sees it.
        reads_cost: Whether `added` needs the change's cost. If not, it is asked before any
            distance is looked up, and can rule a place out early.
    """

    applies: Callable[[Problem], bool]
    price: Callable[[Problem, Stage], float]
    added: Callable[[Problem, Plan, Record, Change], int]
    reads_cost: bool


@dataclass(frozen=True, kw_only=True)
class Limit(Rule):
    """A rule that an answer must keep. Its `price` is only the first: each plan learns its own.

    Attributes:
        price_name: What individuals and checkpoints call the price that was learnt.
        floor: The share of the first price below which that may not fall.
        ceiling: The price above which it may not rise.
        is_broken_by: A kernel: whether a route is at fault, and so deserves extra ruins.
        is_kept_by: Whether a tour keeps the rule, for the coordinator, which runs no kernels.
    """

    price_name: str
    floor: float
    ceiling: Callable[[Problem, Stage], float] = lambda problem, stage: HIGHEST_PRICE
    is_broken_by: Callable[[Problem, Plan, int], bool]
    is_kept_by: Callable[[Problem, Tour], bool]


def is_compact(problem: Problem) -> bool:
    """Whether the rules of shape apply."""
    return problem.shape is not None


def at_face_value(problem: Problem, stage: Stage) -> float:
    """The price of an excess that is in units of cost already."""
    return 1.0


@kernel
def growth(amount: int, change: int, limit: int) -> int:
    """By how much `change` raises the excess of `amount` over `limit`."""
    return max(amount + change, limit) - max(amount, limit)
