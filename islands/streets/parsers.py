"""The value of each option, as people write it."""

import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from islands.model.errors import InputError
from islands.model.limits import MAX_COMPACTNESS
from islands.streets import units
from islands.streets.sources import kind_by_name
from islands.streets.units import Quantity

MOST_PASSES = 12
_DAY = 24 * 3600
_HALF_A_POINT = re.compile(r"\s*[-+]?\d+(\.\d*\s*°?\s*[NSEW]?|\s*°?\s*[NSEW])\s*")
"""A latitude or a longitude by itself, such as "52.1" or "1.3W". Whole numbers are junctions."""

PENALTY_SPEED = 15 * units.KMH
"""A turn's price in time and its price in distance are exchanged at this speed."""


Key: TypeAlias = tuple[str | int, ...]
"""An option's name or, for one in a table, the name of the tables, its index and its own name."""


class OptionError(InputError):
    """An option cannot be used. A job file uses `option` to name the line at fault."""

    def __init__(self, message: str, key: Key) -> None:
        super().__init__(message)
        self.option = key


class Filter(NamedTuple):
    """Attribute values to look for. Without a column they are road classes."""

    column: str | None
    values: tuple[str, ...]


def parse(name: str, value: Any, key: Key = (), called: str = "") -> Any:
    """What `value` means for the option `name`.

    For a value in a table, an error has the `key` at which it stands and what it is `called`.
    """
    parser, expected = PARSERS[name]
    try:
        parsed = parser(value)
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
        parsed = None
    if parsed is None:
        raise OptionError(str(misread(name, value, expected, called)), key or (name,))
    return parsed


def misread(option: str, value: object, expected: str, called: str = "") -> InputError:
    """The error for an option whose value is not the `expected` kind of thing."""
    return InputError(f"{called or flag_of(option)} is {value!r}, but must be {expected}.")


def flag_of(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def plain(value: Any) -> Any:
    """`value` in the types that JSON has, so that an answer can record it."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Real):
        return int(float(value)) if float(value).is_integer() else float(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        items = sorted(value) if isinstance(value, set | frozenset) else value
        return [plain(item) for item in items]
    return str(value)


def several(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _pairs(value: Any) -> list[tuple[str, Any]]:
    """The items of a mapping, or of one or more "KEY=VALUE". A value alone has the empty key."""
    if isinstance(value, dict):
        return list(value.items())
    split = [item.split("=", 1) if isinstance(item, str) else [item] for item in several(value)]
    return [(parts[0].strip() if len(parts) == 2 else "", parts[-1]) for parts in split]


def _switch(value: Any) -> bool:
    """Options that come from a form or a data frame have 0 or "false" for False."""
    return str(value).strip().lower() not in ("", "0", "0.0", "false", "no", "off")


def _place(value: Any) -> str:
    return ",".join(str(part) for part in several(value)).strip()


def _places(value: Any) -> tuple[str, ...]:
    """Two numbers are one point if either has a fraction, and else two junctions."""
    items = several(value)
    one_point = len(items) == 2 and any(isinstance(item, float) for item in items)
    return (_place(items),) if one_point else tuple(_place(item) for item in items)


def _depots(value: Any) -> tuple[str, ...]:
    """Two numbers are one point, and so are two halves of one, such as "52.1" and "1.3W"."""
    items = several(value)
    halves = [type(item) is not str or _HALF_A_POINT.fullmatch(item) for item in items]
    is_point = len(items) == 2 and all(halves) and not isinstance(items[0], list)
    return (_place(items),) if is_point else tuple(dict.fromkeys(map(_place, items)))


def _area(value: Any) -> str:
    text = " ".join(_place(corner) for corner in several(value))
    return text if is_shape(text) else _file(text)


def is_shape(area: str) -> bool:
    """Whether an area is given by its corners or as WKT, and not as a file."""
    return bool(re.fullmatch(r"[-+\d.,;\s]+|(?i:(multi)?polygon\s*z?\s*\(.*)", area, re.DOTALL))


def _file(value: Any) -> str:
    return str(Path(value).expanduser().absolute())


def _today(value: Any) -> str | None:
    """A file of polygons, or else the heading of a column."""
    return _file(value) if is_file_name(value) else _name(value)


def is_file_name(today: str) -> bool:
    return bool(kind_by_name(today)) or Path(today).is_absolute()


def _streets(value: Any) -> tuple[str, ...] | None:
    texts = _places(value)
    return texts if all(texts) else None


def _turns(value: Any) -> tuple[tuple[str, ...], ...] | None:
    turns = (one.split(">") if isinstance(one, str) else one for one in several(value))
    pairs = tuple(tuple(map(_place, turn)) for turn in turns)
    return pairs if all(len(pair) == 2 and all(pair) for pair in pairs) else None


def _pins(value: Any) -> tuple[tuple[str, str], ...] | None:
    pairs = (pair for each in several(value) for pair in _pairs(each))
    pins = tuple((name, _place(one)) for name, streets in pairs for one in several(streets))
    return pins if all(route and street for route, street in pins) else None


def _filters(value: Any) -> tuple[Filter, ...]:
    def words(values: Any) -> tuple[str, ...]:
        parts = values.split(",") if isinstance(values, str) else several(values)
        return tuple(str(part).strip() for part in parts)

    return tuple(Filter(column or None, words(values)) for column, values in _pairs(value))


def _column_filters(value: Any) -> tuple[Filter, ...] | None:
    filters = _filters(value)
    return filters if all(each.column for each in filters) else None


def _size(sizes: Mapping[str, float]) -> Callable[[Any], float | None]:
    return lambda value: units.measure(value, sizes)


def _by_class(parser: Callable[[Any], Any]) -> Callable[[Any], dict[str, Any] | None]:
    """For values that each road class may have one of. The empty class stands for all others."""

    def parse_each(value: Any) -> dict[str, Any] | None:
        parsed = {road_class.casefold(): parser(text) for road_class, text in _pairs(value)}
        return parsed if all(parsed.values()) else None

    return parse_each


def _capacity(value: Any) -> Quantity | None:
    read = units.quantity(value)
    return read if read and read.number > 0 else None


def _penalty(value: Any) -> Quantity | None:
    """A price in seconds or metres, or a plain number, whose unit is that of the cost."""
    if (read := units.quantity(value)) and not read.unit:
        return read
    return _time_or_length(value, _DAY)


def _fixed_cost(value: Any) -> Quantity | None:
    """A bare number would most likely be money, of which we know nothing."""
    if (read := units.quantity(value)) and not read.unit:
        return None if read.number else Quantity(0, "s")
    return _time_or_length(value, 10 * _DAY)


def _time_or_length(value: Any, most_seconds: float) -> Quantity | None:
    if (metres := units.measure(value, units.LENGTHS)) is not None:
        return Quantity(metres, "m") if metres <= most_seconds * PENALTY_SPEED else None
    seconds = _below(most_seconds, units.duration(value))
    return None if seconds is None else Quantity(seconds, "s")


def _passes(value: Any) -> int | None:
    return int(str(value)) if 1 <= int(str(value)) <= MOST_PASSES else None


def _count(value: Any) -> int | None:
    return int(str(value)) if int(value) > 0 else None


def _duration(value: Any) -> float | None:
    """Seconds, above zero."""
    return units.duration(value) or None


def _name(value: Any) -> str | None:
    return " ".join(value.split()) or None


def _point_demand(value: Any) -> Quantity | str | None:
    """An amount, or else the heading of a column."""
    if amount := units.quantity(value):
        return amount
    return None if value[0] in "-0123456789" else str(value)


def _point_time(value: Any) -> float | str | None:
    """A time, or else the heading of a column."""
    if isinstance(value, str) and not value[:1].isdigit():
        return value
    return _below(_DAY, units.duration(value))


def _compactness(value: Any) -> float | None:
    return float(value) if 0 <= float(value) <= MAX_COMPACTNESS else None


def _one_way_values(value: Any) -> tuple[str, ...] | None:
    values = tuple(part.strip() for part in _place(value).split(","))
    return values if len(values) <= 2 else None


def _encoding(value: Any) -> str:
    b" ".decode(value, errors="ignore")  # Raises LookupError for anything but a text encoding.
    return str(value)


def _below(most: float, number: float | None) -> float | None:
    return number if number is not None and number <= most else None


_PLACE = "LAT,LON or the name of a junction"
_STREET = "a street's name, NAME from STREET to STREET, or NAME @ LAT,LON"
_SPEED = (
    _by_class(lambda value: units.measure(value, units.SPEEDS, plain=units.KMH)),
    "a speed such as 30km/h or 20mph, or CLASS=SPEED",
)
_SWITCH = (_switch, "true or false")
_PENALTY = (_penalty, "a length such as 200m, or a time such as 90s, of a day at most")
PARSERS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "depot": (_depots, _PLACE),
    "end": (_place, f"{_PLACE}, or anywhere"),
    "capacity": (_capacity, "a length such as 25km or a demand such as 8000, above zero"),
    "area": (_area, "a file of polygons, or corners as LAT,LON"),
    "area_where": (_filters, "COLUMN=VALUE"),
    "serve": (_filters, "road classes, or COLUMN=VALUE"),
    "avoid": (_column_filters, "COLUMN=VALUE"),
    "both_sides": _SWITCH,
    "both_kerbs": _SWITCH,
    "passes": (_by_class(_passes), f"a number from 1 to {MOST_PASSES}, or CLASS=NUMBER"),
    "traffic": ({"right": "right", "left": "left"}.get, "right or left"),
    "balance_by": ({"distance": "distance", "time": "time"}.get, "distance or time"),
    "shift": (_duration, "a time such as 8h or 7h30min"),
    "dump": (_places, _PLACE),
    "refill": (_places, _PLACE),
    "dump_time": (lambda value: _below(_DAY, units.duration(value)), "a time such as 15min"),
    "vehicles": (_count, "1 or more"),
    "balance": _SWITCH,
    "compactness": (_compactness, f"a number from 0 to {MAX_COMPACTNESS}"),
    "u_turn_penalty": _PENALTY,
    "left_turn_penalty": _PENALTY,
    "right_turn_penalty": _PENALTY,
    "drive_speed": _SPEED,
    "serve_speed": _SPEED,
    "truck_weight": (_size(units.WEIGHTS), "a weight such as 18t"),
    "truck_height": (_size(units.LENGTHS), "a height such as 3.4m"),
    "truck_width": (_size(units.LENGTHS), "a width such as 2.5m"),
    "truck_length": (_size(units.LENGTHS), "a length such as 9m"),
    "truck_axle_load": (_size(units.WEIGHTS), "a weight such as 11.5t"),
    "rate": (_by_class(units.rate), "a rate such as 20g/m2, 150kg/km or 40l/km, or CLASS=RATE"),
    "spread_width": (_by_class(_size(units.LENGTHS)), "a width such as 7m, or CLASS=WIDTH"),
    "points": (_file, "a file of points"),
    "point_demand": (_point_demand, "an amount such as 15kg, or a column"),
    "point_time": (_point_time, "a time such as 30s, or a column"),
    "point_reach": (
        lambda value: units.measure(value, units.LENGTHS) or None,
        "a length such as 50m",
    ),
    "point_crs": (str, "a coordinate system such as EPSG:27700"),
    "today": (_today, "a column, or a file of polygons"),
    "today_column": (_name, "a column"),
    "redraw": _SWITCH,
    **dict.fromkeys(["close", "open", "skip", "add", "reverse", "two_way"], (_streets, _STREET)),
    "no_turn": (_turns, "STREET > STREET, as in 'Mill Lane > High Street'"),
    "pin": (_pins, "ROUTE=STREET, as in '3=Mill Lane'"),
    "column": (lambda value: {role: name.strip() for role, name in _pairs(value)}, "ROLE=COLUMN"),
    "one_way_values": (_one_way_values, "ALONG or ALONG,AGAINST, such as F,T"),
    "length_unit": (lambda value: value if value in units.LENGTHS else None, "m, km, ft or mi"),
    "decimal": ({"point": ".", "comma": ",", ".": ".", ",": ","}.get, "point or comma"),
    "encoding": (_encoding, "an encoding such as cp1250 or gbk"),
    "layer": (str, "the name of a layer"),
    "junctions": (_file, "a table of junctions and their coordinates"),
    "crs": (str, "a coordinate system such as EPSG:27700"),
    "tolerance": (
        lambda value: _below(100, units.measure(value, units.LENGTHS)),
        "a length such as 2m, of 100m at most",
    ),
    "units": ({"km": units.METRIC, "mi": units.IMPERIAL}.get, "km or mi"),
    # These are only in the tables.
    "route": (lambda value: _name(str(value)), "its number or its name"),
    "name": (_name, "some words"),
    "count": (_count, "1 or more"),
    "fixed_cost": (
        _fixed_cost,
        "the time or length of driving that it is worth, such as 2h or 30km",
    ),
    "within": (_duration, "a time such as 2h"),
}
"""For each option its parser, which returns None or raises for a bad value, and what it expects."""
