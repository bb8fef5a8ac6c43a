"""The pieces of a graph: junctions, streets, and the turns between them."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Self, TypeAlias

Vertex: TypeAlias = int | str

Arc: TypeAlias = int
"""An edge in one direction: `2 * i` is edge `i` from u to v, and `2 * i + 1` is from v to u."""

Turns: TypeAlias = Mapping[tuple[Arc, Arc], int | None]
"""What it costs to go from one arc into the next. None forbids it; a turn not listed is free."""

Zones: TypeAlias = Mapping[Arc, int]
"""Arcs that are not for through traffic, each with the number of its zone. A vehicle enters a zone
only to serve something in it or to stop there."""

ANYWHERE = "anywhere"
"""The end of routes that need not return."""


@dataclass(frozen=True, slots=True)
class Edge:
    """A street from `u` to `v` that costs `cost` to drive through.

    It is a task if it has a demand, or is `required` without one. Serving it costs
    `service_cost`, by default the same as driving through. Edges with one `street` name are
    best served in one go.

    Attributes:
        reverse_cost: Of driving from `v` to `u`, if that differs.
        deadline: What a route may have cost, at most, when it has served this task.
        at_junction: Whether it is no street, but a task at a vertex: see `Edge.junction`.
    """

    u: Vertex
    v: Vertex
    cost: int
    demand: int = 0
    _: KW_ONLY
    service_cost: int | None = None
    one_way: bool = False
    required: bool = False
    street: str = ""
    reverse_cost: int | None = None
    deadline: int | None = None
    at_junction: bool = False

    @classmethod
    def junction(
        cls, vertex: Vertex, demand: int = 0, *, service_cost: int = 0, deadline: int | None = None
    ) -> Self:
        """A task at `vertex`. The vehicle stops for it, and may then go on in any direction."""
        return cls(
            *(vertex, vertex, 0, demand),
            service_cost=service_cost,
            required=True,
            deadline=deadline,
            at_junction=True,
        )

    @property
    def is_task(self) -> bool:
        return self.required or self.demand > 0

    @property
    def service(self) -> int:
        return self.cost if self.service_cost is None else self.service_cost

    def cost_along(self, arc: Arc) -> int:
        """Of driving through, in the direction of `arc`."""
        return self.reverse_cost if arc % 2 and self.reverse_cost is not None else self.cost

    def service_along(self, arc: Arc) -> int:
        return self.cost_along(arc) if self.service_cost is None else self.service_cost

    def __str__(self) -> str:
        if self.at_junction:
            return f"junction {self.u}"
        return f"{'arc' if self.one_way else 'edge'} ({self.u}, {self.v})"


def vertices_of(edges: Iterable[Edge]) -> list[Vertex]:
    """Each once, in the order in which `edges` first name them."""
    return list(dict.fromkeys(end for edge in edges for end in (edge.u, edge.v)))
