"""An answer: routes, each a sequence of tasks to serve and dump sites to visit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

from islands.model.edges import Vertex


@dataclass(frozen=True, slots=True)
class Serve:
    """Serve task number `task`, counted from 1, by driving it from `start` to `end`."""

    task: int
    start: Vertex
    end: Vertex


@dataclass(frozen=True, slots=True)
class Dump:
    """Empty the vehicle at `site`."""

    site: Vertex


Step: TypeAlias = Serve | Dump

_NUMBER = re.compile(r"[1-9][0-9]{0,5}")

OLD_PRICES = (
    "this plan goes back to release 0.1.0, and keeps its prices: it may turn for free in a dead "
    "end or where the map ends, and drive through roads that are for access only."
)
"""What to tell whoever goes on with a solution at `old_prices`."""


@dataclass(frozen=True)
class Route:
    """One vehicle's work, from the depot and back.

    Attributes:
        cost: All that it costs, its vehicle's `fixed_cost` included.
        load: The sum over all its trips.
        depot: The one that it sets out from, if the instance has several.
        vehicle: The name of its kind, if the instance has a fleet.
        name: What it is called, if not by its place in the plan.
    """

    steps: tuple[Step, ...]
    cost: int = 0
    load: int = 0
    depot: Vertex | None = None
    vehicle: str | None = None
    fixed_cost: int = 0
    name: str | None = None

    @property
    def services(self) -> list[Serve]:
        return [step for step in self.steps if isinstance(step, Serve)]

    @property
    def duration(self) -> int:
        """The part of its cost that must fit a shift."""
        return self.cost - self.fixed_cost


@dataclass(frozen=True, repr=False)
class Solution:
    """Routes, and the total cost that is claimed for them.

    Attributes:
        old_prices: Whether it goes back to release 0.1.0, so that newer prices count as zero.
    """

    routes: tuple[Route, ...]
    cost: int
    old_prices: bool = False

    @property
    def longest(self) -> int:
        """The cost of the dearest route, without that of its vehicle."""
        return max((route.duration for route in self.routes), default=0)

    @property
    def numbers(self) -> list[int]:
        """Of its routes. One that is named by a number has that, and the others count up from 1."""
        return numbers_of([route.name for route in self.routes])

    @property
    def names(self) -> list[str]:
        """Of its routes. One that has none goes by its number."""
        return [route.name or str(n) for route, n in zip(self.routes, self.numbers, strict=True)]

    def only(self, route: int) -> "Solution":
        """The part of it that is the route with this number."""
        own = self.routes[self.numbers.index(route) if route in self.numbers else route - 1]
        return Solution((own,), own.cost, self.old_prices)

    def __repr__(self) -> str:
        return f"<Solution: {len(self.routes)} routes that cost {self.cost}>"


def numbers_of(names: Sequence[str | None]) -> list[int]:
    """The first route that is named by a number has it. The others take the free ones in order."""
    claims = {at: int(name) for at, name in enumerate(names) if name and _NUMBER.fullmatch(name)}
    holders = {number: at for at, number in reversed(claims.items())}
    own = {at: number for number, at in holders.items()}
    free = (number for number in count(1) if number not in holders)
    return [own.get(at) or next(free) for at in range(len(names))]
