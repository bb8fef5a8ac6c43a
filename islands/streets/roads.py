"""A road network as every reader delivers it, before anything is asked of it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from operator import attrgetter, or_
from typing import NamedTuple, TypeVar

from islands.model.edges import Vertex
from islands.streets.geometry import Line, Point

Figure = TypeVar("Figure")


class Fit(NamedTuple):
    """Which kinds of vehicle a street is not for, though it is for some. Each kind has one bit.

    Attributes:
        along: Those that may not drive it from `u` to `v`, and `against` from `v` to `u`.
        passing: Those that may enter it only for access.
        serving: Those that must leave it to others.
    """

    along: int = 0
    against: int = 0
    passing: int = 0
    serving: int = 0

    def reversed(self) -> "Fit":
        return self._replace(along=self.against, against=self.along)

    def __or__(self, other: "Fit") -> "Fit":
        return Fit(*map(or_, self, other))


FITS_ALL = Fit()


class Pickup(NamedTuple):
    """An address or a bin. On a street it is a `share` of the way along, on the left or right."""

    name: str
    point: Point | None
    demand: float = 0
    seconds: float = 0
    share: float = 0
    on_right: bool = True


class Stray(NamedTuple):
    """A pickup that is not served. The reason goes on from its name."""

    pickup: Pickup
    reason: str


@dataclass(frozen=True, slots=True)
class Street:
    """A road from one junction to the next. If it is one-way, it runs from `u` to `v`.

    Attributes:
        length: In metres.
        line: Its shape from `u` to `v`, or nothing if the source has no coordinates.
        attributes: The source's tags or columns, for `--serve` to choose by.
        to_serve: A reader sets this for ordinary public streets, and `--serve` overrides it.
        on_request: Whether a truck keeps off it unless it is to be served, as with a farm track.
        access_only: Whether a truck may enter it only to serve it, or what lies behind it.
        main: Whether it is a main road, on which a truck should not have to turn round.
        drive_speed: Metres a second, if the source says. So are `serve_speed` and `speed_limit`.
        way: The OpenStreetMap way that it is part of, which turn restrictions refer to.
        passes: How often it is to be served, if a column says.
        source_id: The id of its feature in the map. Of ways that were joined, all, with semicolons.
        width: In metres, if a column says.
        priority: The index of its class among the priorities, if it has one.
        pickups: Those along it, in order.
        district: The route or district that serves it today, if the job says.
    """

    u: Vertex
    v: Vertex
    length: float
    line: Line = ()
    name: str = ""
    road_class: str = ""
    one_way: bool = False
    roundabout: bool = False
    attributes: Mapping[str, str] = field(default_factory=dict, compare=False)
    to_serve: bool = True
    on_request: bool = False
    access_only: bool = field(default=False, compare=False)
    main: bool = field(default=False, compare=False)
    demand: float = 0
    drive_speed: float | None = None
    serve_speed: float | None = None
    speed_limit: float | None = None
    way: int | None = None
    passes: int | None = None
    source_id: str = field(default="", compare=False)
    width: float | None = None
    fit: Fit = FITS_ALL
    priority: int | None = None
    pickups: tuple[Pickup, ...] = ()
    district: str = ""

    @property
    def label(self) -> str:
        """What to call it in front of a driver."""
        if self.name:
            return self.name
        if self.roundabout:
            return "roundabout"
        return "unnamed road" if self.line else " - ".join(sorted(map(str, (self.u, self.v))))

    def by_class(self, figures: Mapping[str, Figure]) -> Figure | None:
        """The figure for its class, if there is one. A slip road goes by its road's."""
        if not (figures and self.road_class):
            return None
        road_class = self.road_class.casefold()
        return figures.get(road_class) or figures.get(road_class.removesuffix("_link"))

    def placed(self, u: Vertex, v: Vertex, length: float, line: Line) -> "Street":
        """The same kind of street elsewhere. It is several times as fast as `replace`."""
        return Street(u, v, length, line, *_ALL_BUT_THE_PLACE(self))

    def reversed(self) -> "Street":
        street = self.placed(self.v, self.u, self.length, self.line[::-1])
        return replace(street, fit=self.fit.reversed()) if any(self.fit) else street


_ALL_BUT_THE_PLACE = attrgetter(*(each.name for each in fields(Street)[4:]))


class LeftOut(NamedTuple):
    """A street that is not served, and why. The reason goes on from its name: "has no demand"."""

    street: Street
    reason: str


class Barrier(NamedTuple):
    """What stops a truck at `node`. Each street that comes to it ends at a junction of its own."""

    node: Vertex
    name: str


class Restriction(NamedTuple):
    """A turn that is forbidden, or the `only` one allowed. It passes a node or some ways.

    Attributes:
        to_way: None if the only way allowed is closed to a truck, which then has no way on.
        angle: Degrees to the right that the sign shows, if it shows a direction.
    """

    only: bool
    from_way: int
    via_node: int | None
    via_ways: tuple[int, ...]
    to_way: int | None
    angle: float | None = None


@dataclass(frozen=True)
class Roads:
    """Streets that a truck may drive.

    Attributes:
        source: The file's name, for messages.
        landmarks: Where the named points of the map are.
        closed: The roads that a truck may not use.
        others: The source's lines that are no roads at all.
        barriers: By the junction at which each ends a street.
        cut_ends: Junctions where a road is known to run on beyond the map.
        true_ends: Junctions where it is known not to, or None if that holds for all the others.
        demand_column: The heading of the column that demands came from, if any.
        length_unit: The unit of the source's lengths, if it lists them.
        newly_located: Whether release 0.1.0 saw no coordinates in it, and so priced no U-turn.
    """

    source: str
    streets: Sequence[Street]
    restrictions: Sequence[Restriction] = ()
    landmarks: Mapping[str, Sequence[Point]] = field(default_factory=dict)
    closed: Sequence[LeftOut] = ()
    others: Sequence[LeftOut] = ()
    barriers: Mapping[Vertex, Barrier] = field(default_factory=dict)
    cut_ends: Collection[Vertex] = ()
    true_ends: Collection[Vertex] | None = ()
    demand_column: str | None = None
    length_unit: str | None = None
    credit: str = ""
    newly_located: bool = False

    @property
    def has_coordinates(self) -> bool:
        return bool(self.streets[0].line)
