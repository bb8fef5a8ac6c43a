"""An arc routing problem: the streets, the depots and what the vehicles may do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from islands.model.allotment import check_allotment
from islands.model.edges import Edge
from islands.model.network import Network
from islands.model.solution import Solution
from islands.model.unchecked import UncheckedInstance
from islands.model.validation import as_edge, validate


@dataclass(frozen=True, repr=False)
class Instance(UncheckedInstance):
    """A problem to solve. One that cannot be solved raises `InputError` when it is made.

    Attributes:
        edges: The streets. Tasks are numbered from 1 in this order.
        depot: Where every route starts and, unless `end` says otherwise, ends.
        capacity: The demand that a vehicle holds, or None for no limit.
        dump_sites: Where a vehicle empties: as often as it needs, and always before it goes
            home. Without any it empties once, at the depot.
        dump_cost: What emptying costs each time.
        shift: The most that one route may cost.
        vehicles: The most routes that there may be.
        balance: Whether to minimise the dearest route first, and only then the total.
        turns: Turns that cost something or are forbidden. Turning at the depot or at a dump
            site is free when the vehicle stops there.
        end: Where every route ends instead: a vertex, or "anywhere" for where its work does.
        zones: Arcs that a vehicle may enter only to serve or to stop, each with its zone's number.
        new_prices: Those of `turns` that release 0.1.0 left free. It knew no `zones` either.
        compactness: How much cost to give up for routes that keep to territories and finish their
            streets: 0 none, 1 a few percent. "auto" is 1, but makes no warm start dearer.
        other_depots: More from which a route may start. It returns to the one that it left.
        fleet: The kinds of vehicle, if they differ or have a fixed cost.
        refills: Whether vehicles refill at the dump sites, and so need not on their way home.
        pins: Tasks, by number, that must be on the route of this name. It may serve others too.
        districts: If given, the district of every task. A route keeps to one, and is named by it.
        locked: Named routes that must serve just these tasks, in this order and direction.
    """

    def __post_init__(self) -> None:
        object.__setattr__(self, "edges", tuple(self.edges))
        object.__setattr__(self, "fleet", tuple(self.fleet))
        object.__setattr__(self, "locked", tuple(self.locked))
        for stops in ("dump_sites", "other_depots"):
            object.__setattr__(self, stops, tuple(dict.fromkeys(getattr(self, stops))))
        validate(self)
        check_allotment(self)

    @classmethod
    def from_edges(cls, edges: Iterable[Edge | tuple[Any, ...]], **rules: Any) -> Self:
        """Build an instance from `Edge`s, or from rows of (u, v, cost) or (u, v, cost, demand)."""
        return cls(tuple(as_edge(row, index) for index, row in enumerate(edges)), **rules)

    @property
    def network(self) -> Network:
        """The streets as the first kind of vehicle drives them. Without a fleet there is one."""
        return self.bases[0].network

    @cached_property
    def at_old_prices(self) -> Self:
        """The problem as release 0.1.0 priced it. It is this one, unless that is a map's."""
        if not (self.zones or self.new_prices):
            return self
        turns = {turn: cost for turn, cost in self.turns.items() if turn not in self.new_prices}
        return replace(self, turns=turns, zones={}, new_prices=frozenset())

    def priced_for(self, solution: Solution) -> Self:
        """The problem by which `solution` counts its costs."""
        return self.at_old_prices if solution.old_prices else self

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.tasks)} tasks on {len(self.edges)} edges>"
