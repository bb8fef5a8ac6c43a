"""An arc routing problem: the streets, the depot and what a vehicle may do."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeAlias

if TYPE_CHECKING:
    from islands.model.network import Network

Vertex: TypeAlias = int | str

Arc: TypeAlias = int
"""An edge in one direction: `2 * i` is edge `i` from u to v, and `2 * i + 1` is from v to u."""

Turns: TypeAlias = Mapping[tuple[Arc, Arc], int | None]
"""What it costs to go from one arc into the next. None forbids it; a turn not listed is free."""


@dataclass(frozen=True, slots=True)
class Edge:
    """A street from `u` to `v` that costs `cost` to drive through.

    It is a task if it has a demand, or is `required` without one. Serving it costs
    `service_cost`, by default the same as driving through.
    """

    u: Vertex
    v: Vertex
    cost: int
    demand: int = 0
    _: KW_ONLY
    service_cost: int | None = None
    one_way: bool = False
    required: bool = False

    @property
    def is_task(self) -> bool:
        return self.required or self.demand > 0

    @property
    def service(self) -> int:
        return self.cost if self.service_cost is None else self.service_cost

    def __str__(self) -> str:
        return f"{'arc' if self.one_way else 'edge'} ({self.u}, {self.v})"


@dataclass(frozen=True, repr=False)
class Instance:
    """A problem to solve. One that cannot be solved raises `InputError` when it is made.

    Attributes:
        edges: The streets. Tasks are numbered from 1 in this order.
        depot: Where every route starts and ends.
        capacity: The demand that a vehicle holds, or None for no limit.
        dump_sites: Where a vehicle empties: as often as it needs, and always before it goes
            home. Without any it empties once, at the depot.
        dump_cost: What emptying costs each time.
        shift: The most that one route may cost.
        vehicles: The most routes that there may be.
        balance: Whether to minimise the dearest route first, and only then the total.
        turns: Turns that cost something or are forbidden. Turning at the depot or at a dump
            site is free when the vehicle stops there.
    """

    edges: tuple[Edge, ...]
    _: KW_ONLY
    depot: Vertex
    capacity: int | None = None
    name: str = "instance"
    dump_sites: tuple[Vertex, ...] = ()
    dump_cost: int = 0
    shift: int | None = None
    vehicles: int | None = None
    balance: bool = False
    turns: Turns = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        from islands.model.validation import validate

        object.__setattr__(self, "edges", tuple(self.edges))
        object.__setattr__(self, "dump_sites", tuple(dict.fromkeys(self.dump_sites)))
        validate(self)

    @classmethod
    def from_edges(cls, edges: Iterable[Edge | tuple[Any, ...]], **rules: Any) -> Self:
        """Build an instance from `Edge`s, or from rows of (u, v, cost) or (u, v, cost, demand)."""
        from islands.model.validation import as_edge

        return cls(tuple(as_edge(row, index) for index, row in enumerate(edges)), **rules)

    @cached_property
    def task_edges(self) -> tuple[int, ...]:
        """The index in `edges` of each task."""
        return tuple(index for index, edge in enumerate(self.edges) if edge.is_task)

    @cached_property
    def tasks(self) -> tuple[Edge, ...]:
        """The edges to serve: task `n` is `tasks[n - 1]`."""
        return tuple(self.edges[index] for index in self.task_edges)

    @cached_property
    def total_demand(self) -> int:
        return sum(task.demand for task in self.tasks)

    @cached_property
    def network(self) -> "Network":
        from islands.model.network import Network

        return Network(self.edges, self.depot, self.dump_sites, self.dump_cost, self.turns)

    def __getstate__(self) -> dict[str, Any]:
        """Travel without what is cached, which is many times larger than the rest."""
        return {one.name: getattr(self, one.name) for one in fields(self)}

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.tasks)} tasks on {len(self.edges)} edges>"
