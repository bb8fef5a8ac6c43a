"""What the planner asked for, checked before any map is opened."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple, Self, TypeAlias

from islands.model.limits import MAX_BASES, MAX_DEADLINES
from islands.streets.parsers import Filter, Key, OptionError, flag_of, parse, plain, several
from islands.streets.units import Quantity, Rate, Units

Speeds: TypeAlias = Mapping[str, float]
"""Metres a second by road class. The empty class stands for all others."""

FILE_OPTIONS = ("area", "junctions", "points", "today")
"""These may name a file, and are then kept as its absolute path."""

_TRUCK_SIZES = ("weight", "height", "width", "length", "axle_load")

_OF_READING = (
    *("column", "one_way_values", "length_unit", "decimal", "encoding", "layer", "junctions"),
    *("crs", "tolerance", "serve", "avoid", "vehicle"),
    *(f"truck_{size}" for size in _TRUCK_SIZES),
)

SHARED_WITH_VEHICLES = {
    **{name: name for name in ("depot", "end", "capacity", "shift", "drive_speed", "serve_speed")},
    **{size: f"truck_{size}" for size in _TRUCK_SIZES},
}
"""The keys of a vehicle that stand in for an option, each with that option."""

TABLE_KEYS = {
    "vehicle": {
        **{name: name for name in ("name", "count", "fixed_cost", "avoid")},
        "reserve": "serve",
        **SHARED_WITH_VEHICLES,
    },
    "priority": {name: name for name in ("name", "serve", "within")},
    "lock": {"route": "route", "vehicle": "name", "streets": "close"},
}
"""The keys of each kind of table, each with the option that its value is written like."""

_TABLE_RULES = {
    "vehicle": (MAX_BASES, ["name"]),
    "priority": (MAX_DEADLINES, ["serve", "within"]),
    "lock": (2_000, ["route", "streets"]),
}
"""How many there may be of each, and the keys that each needs."""


@dataclass(frozen=True)
class Kind:
    """A kind of vehicle. Its `options` are the job's, but for those that are its `own`.

    Attributes:
        reserve: The streets that only it may serve, and other kinds that reserve them too.
        avoid: The streets that it keeps off.
    """

    options: "Options"
    own: Collection[str] = ()
    name: str = ""
    count: int | None = None
    fixed_cost: Quantity | None = None
    reserve: tuple[Filter, ...] = ()
    avoid: tuple[Filter, ...] = ()


class Priority(NamedTuple):
    """The streets that `serve` picks are due `within` so many seconds of the start."""

    name: str
    serve: tuple[Filter, ...]
    within: float


class Lock(NamedTuple):
    """A `route` that serves just these `streets`, in this order."""

    route: str
    streets: tuple[str, ...]
    vehicle: str | None = None


@dataclass(frozen=True)
class Options:
    """The options of `read_streets`, in metres, seconds and tonnes. `given` has them as typed."""

    given: Mapping[str, Any] = field(default_factory=dict)
    depot: tuple[str, ...] = ()
    end: str | None = None
    capacity: Quantity | None = None
    area: str | None = None
    area_where: tuple[Filter, ...] = ()
    serve: tuple[Filter, ...] = ()
    avoid: tuple[Filter, ...] = ()
    both_sides: bool = False
    both_kerbs: bool = False
    passes: Mapping[str, int] = field(default_factory=dict)
    traffic: Literal["right", "left"] = "right"
    shift: float | None = None
    dump: tuple[str, ...] = ()
    refill: tuple[str, ...] = ()
    dump_time: float = 600
    vehicles: int | None = None
    balance: bool = False
    balance_by: Literal["distance", "time"] | None = None
    compactness: float | Literal["auto"] = "auto"
    u_turn_penalty: Quantity | None = None
    left_turn_penalty: Quantity | None = None
    right_turn_penalty: Quantity | None = None
    drive_speed: Speeds = field(default_factory=dict)
    serve_speed: Speeds = field(default_factory=dict)
    truck_weight: float = 3.5
    truck_height: float = 2.5
    truck_width: float | None = None
    truck_length: float | None = None
    truck_axle_load: float | None = None
    rate: Mapping[str, Rate] = field(default_factory=dict)
    spread_width: Mapping[str, float] = field(default_factory=dict)
    points: str | None = None
    point_demand: Quantity | str | None = None
    point_time: float | str | None = None
    point_reach: float = 100
    point_crs: str | None = None
    vehicle: tuple[Kind, ...] = ()
    priority: tuple[Priority, ...] = ()
    today: str | None = None
    today_column: str | None = None
    redraw: bool = False
    close: tuple[str, ...] = ()
    open: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    add: tuple[str, ...] = ()
    reverse: tuple[str, ...] = ()
    two_way: tuple[str, ...] = ()
    no_turn: tuple[tuple[str, str], ...] = ()
    pin: tuple[tuple[str, str], ...] = ()
    lock: tuple[Lock, ...] = ()
    column: Mapping[str, str] = field(default_factory=dict)
    one_way_values: tuple[str, ...] = ()
    length_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    layer: str | None = None
    junctions: str | None = None
    crs: str | None = None
    tolerance: float = 2
    units: Units | None = None

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of vehicle that were given, or else a nameless one."""
        return self.vehicle or (Kind(self),)

    @property
    def of_reading(self) -> Self:
        """The options that decide which roads a file holds. A reader is told no others."""
        given = {name: self.given[name] for name in _OF_READING if name in self.given}
        return type(self)(given, **{name: getattr(self, name) for name in _OF_READING})

    @classmethod
    def parse(cls, options: Mapping[str, Any]) -> Self:
        given, parsed = {}, {}
        for name, value in _given(options, OPTION_NAMES, (), "maps have no option"):
            meaning = value if name in TABLE_KEYS else parse(name, value)
            if name in TABLE_KEYS or meaning is not False:  # A switch that is off is not given.
                parsed[name] = meaning
                given[name] = meaning if name in FILE_OPTIONS else value
        tables = {name: list(_tables(name, parsed.pop(name, []))) for name in TABLE_KEYS}
        parsed["balance"] = "balance" in parsed or "balance_by" in parsed
        parsed["both_sides"] = not parsed.keys().isdisjoint(["both_sides", "both_kerbs", "points"])
        kinds = tuple(_kind(cls(given, **parsed), *table) for table in tables["vehicle"])
        priorities = [_priority(table) for _, table in tables["priority"]]
        priorities.sort(key=lambda priority: priority.within)
        locks = tuple(Lock(**table) for _, table in tables["lock"])
        whole = cls(given, **parsed, vehicle=kinds, priority=tuple(priorities), lock=locks)
        _check_together(whole)
        return whole


OPTION_NAMES = [option.name for option in fields(Options) if option.name != "given"]


def unknown_key(name: str, known: Collection[str], key: Key, complaint: str) -> OptionError:
    close = get_close_matches(name, known, 1, 0)[0]
    return OptionError(f"{complaint} {name!r}. Did you mean {close!r}?", (*key, name))


def _given(
    values: Mapping[str, Any], known: Collection[str], key: Key, complaint: str
) -> Iterator[tuple[str, Any]]:
    """The `values` that are set, as JSON would have them. A name that is not `known` is refused."""
    for name, value in values.items():
        if name not in known:
            raise unknown_key(name, known, key, complaint)
        if (value := plain(value)) is not None and value is not False and value != []:
            yield name, value


def _tables(name: str, value: Any) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Each of the vehicles, the priorities or the locked routes, as given and as parsed."""
    tables, keys = value if isinstance(value, list) else [value], TABLE_KEYS[name]
    most, needed = _TABLE_RULES[name]
    if name == "lock" and not all(isinstance(table, dict) for table in tables):
        raise OptionError("--lock names a route of an earlier plan. Give --warm-start.", (name,))
    if not all(isinstance(table, dict) for table in tables) or len(tables) > most:
        raise OptionError(f"{name} must be {most} tables at most, each under [[{name}]].", (name,))
    for index, table in enumerate(tables):
        whose = f"{name} {table.get('name', table.get('route', index + 1))!r}"
        given = dict(_given(table, keys, (name, index), f"a {name} has no key"))
        if missing := [key for key in needed if key not in given]:
            raise OptionError(f"{whose} has no {missing[0]}. Give it one.", (name, index))
        if given.get("name") in (other.get("name", "") for other in tables[:index]):
            raise OptionError(f"{whose} is there twice. Rename one.", (name, index, "name"))
        parsed = {
            key: parse(keys[key], each, (name, index, key), f"{key} of {whose}")
            for key, each in given.items()
        }
        yield given, parsed


def _kind(job: Options, given: dict[str, Any], parsed: dict[str, Any]) -> Kind:
    shared = {key: option for key, option in SHARED_WITH_VEHICLES.items() if key in given}
    typed = {**job.given, **{option: given[key] for key, option in shared.items()}}
    own = {option: parsed.pop(key) for key, option in shared.items()}
    return Kind(replace(job, given=typed, **own), tuple(own), **parsed)


def _priority(parsed: dict[str, Any]) -> Priority:
    """One without a name is called after the streets that it picks."""
    name = parsed.get("name") or " and ".join(map(_as_typed, parsed["serve"]))
    return Priority(name, parsed["serve"], parsed["within"])


def _as_typed(pick: Filter) -> str:
    values = ",".join(pick.values)
    return f"{pick.column}={values}" if pick.column else values


def _check_together(options: Options) -> None:
    given = set(options.given)
    if all(kind.count for kind in options.kinds):
        given.add("vehicles")
    for name, needed in (
        ("balance", "vehicles"),
        ("balance_by", "vehicles"),
        ("area_where", "area"),
        ("spread_width", "rate"),
        ("redraw", "today"),
        ("today_column", "today"),
        *((name, "points") for name in OPTION_NAMES if name.startswith("point_")),
    ):
        if name in given and needed not in given:
            raise OptionError(f"{flag_of(name)} needs {flag_of(needed)}. Give both.", (name,))
    for name, other in (("refill", "dump"), ("rate", "points"), ("add", "points")):
        if name in given and other in given:
            raise OptionError(
                f"{flag_of(name)} cannot go with {flag_of(other)}. Keep one.", (name,)
            )
    has_times = options.priority or any(kind.options.shift for kind in options.kinds)
    if options.balance_by == "distance" and has_times:
        cause = "a priority" if options.priority else "--shift"
        raise OptionError(
            f"with {cause} it is time that is balanced. Leave out --balance-by.", ("balance_by",)
        )
    if len({rate.unit for rate in options.rate.values()}) > 1:
        raise OptionError("--rate has both weights and volumes. Keep to one.", ("rate",))


def blamed(cause: str, given: Mapping[str, Any]) -> Key:
    """The option that an error is about, by the table or the flag that it speaks of first."""
    if named := re.search(r"""(vehicle|priority) (['"])(.+?)\2""", cause):
        tables = enumerate(several(given.get(named[1], [])))
        return next(((named[1], at) for at, one in tables if one.get("name") == named[3]), ())
    if not (flag := re.match("--([a-z-]+)", cause)):
        return ()
    name = flag[1].replace("-", "_")
    for index, table in enumerate(several(given.get("vehicle", []))):
        if isinstance(table.get(name), str) and table[name] in cause:
            return "vehicle", index, name
    return (name,)
