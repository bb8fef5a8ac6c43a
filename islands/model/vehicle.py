"""A kind of vehicle."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from islands.model.edges import Arc, Vertex, Zones


@dataclass(frozen=True)
class Vehicle:
    """A kind of vehicle. In what it leaves open, it is as its instance says.

    Arc `2 * i` is the instance's edge `i` from u to v, and arc `2 * i + 1` is the way back.

    Attributes:
        count: How many there are, or None for as many as are needed.
        depots: Those from which it may set out. By default, any of the instance's.
        fixed_cost: Paid for each one that is sent out. It is no part of a shift.
        costs: Arcs that cost this kind something else to drive. None closes one to it.
        service_costs: Likewise for serving. None leaves that arc to other kinds.
    """

    name: str
    _: KW_ONLY
    count: int | None = None
    depots: tuple[Vertex, ...] = ()
    end: Vertex | None = None
    capacity: int | None = None
    shift: int | None = None
    fixed_cost: int = 0
    costs: Mapping[Arc, int | None] = field(default_factory=dict, hash=False, repr=False)
    service_costs: Mapping[Arc, int | None] = field(default_factory=dict, hash=False, repr=False)
    zones: Zones | None = field(default=None, hash=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "depots", tuple(dict.fromkeys(self.depots)))
