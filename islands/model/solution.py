"""An answer: routes, each a sequence of tasks to serve and dump sites to visit."""

from dataclasses import dataclass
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
    """

    steps: tuple[Step, ...]
    cost: int = 0
    load: int = 0
    depot: Vertex | None = None
    vehicle: str | None = None
    fixed_cost: int = 0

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

    def only(self, route: int) -> "Solution":
        """The part of it that is the route with this number, counted from 1."""
        return Solution((self.routes[route - 1],), self.routes[route - 1].cost, self.old_prices)

    def __repr__(self) -> str:
        return f"<Solution: {len(self.routes)} routes that cost {self.cost}>"
