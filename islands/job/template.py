"""A first job file for a map. Prose follows "# ", and a line to switch on follows a bare "#"."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from islands.formats.text import printable
from islands.job.file import VERSION
from islands.job.toml import assignment
from islands.streets import StreetMap
from islands.streets.geometry import format_point
from islands.streets.roads import Street
from islands.streets.units import LENGTHS

_FEW_VALUES, _COLUMNS_SHOWN = 8, 8
"""A column is offered for picking streets if it has so few values, and so many are offered."""

_LOADS_A_DAY = 4
"""The examples share the work among so many vehicles."""

_LOADS = (
    'For loads in tonnes, give rate = "20g/m2" with spread_width = "7m", or rate = "150kg/km", '
    'and a capacity such as "8t". For addresses, give points = "bins.csv".'
)
_EDITS = (
    'To keep to today\'s routes, give today = "COLUMN", or a file of polygons. Edits are lists of '
    'streets: close = ["Mill Lane from High Street to The Ford"], and so are open, skip, add, '
    'reverse and two_way. Also no_turn = ["Mill Lane > High Street"], and pin = ["3=Mill Lane"]. '
    'With warm_start = "earlier.json", a plan changes little.'
)


def template(street_map: StreetMap, given: Mapping[str, Any]) -> str:
    """`given` has the map and the options that it was read with, as the file is to say them."""
    return "\n".join(_Writer(street_map, given).lines()) + "\n"


class _Writer:
    def __init__(self, street_map: StreetMap, given: Mapping[str, Any]) -> None:
        self._map = street_map
        self._left = dict(given)
        self._tasks = street_map.task_streets

    def lines(self) -> Iterator[str]:
        yield from self._head()
        yield from self._streets()
        yield from self._vehicles()
        yield from _prose(_LOADS)
        yield from _prose(_EDITS)
        yield from self._run()
        if self._left:
            yield from _prose("The other options that were given:")
            yield from (assignment(key, value) for key, value in self._left.items())
        yield from self._tables()

    def _key(self, key: str, example: Any, *, on: bool = False) -> str:
        """As it was given, or else an `example` that is switched `on` or not."""
        is_given = key in self._left
        return "#" * (not (is_given or on)) + assignment(key, self._left.pop(key, example))

    def _head(self) -> Iterator[str]:
        street_map, length = self._map, self._map.units.length
        yield from _prose(
            "A job for Islands. Check it with `islands info FILE`, and run it with `islands solve "
            "FILE`. To use a line such as #shift, take its # away. Paths start from this folder."
        )[1:]
        yield assignment("version", VERSION)
        facts = " ".join(f"{name}: {fact}." for name, fact in street_map.account.items())
        metres = sum(street.length for street in street_map.streets)
        yield from _prose(f"{len(street_map.streets):,} streets, {length(metres)}. {facts}")
        for warning in (each for each in street_map.warnings if "--depot is given" not in each):
            yield from _prose(f"Warning: {warning}")[1:]
        yield self._key("map", "")
        depot = street_map.instance.depot
        guess = format_point(street_map.stops[depot]) if street_map.stops else str(depot)
        assumed = "" if "depot" in self._left else " This one is only a guess: put yours."
        yield from _prose(
            f'LAT,LON, a named point, or "This Road & That Lane". It may be a list.{assumed}'
        )
        yield self._key("depot", guess, on=True)
        yield self._key("end", "anywhere")

    def _streets(self) -> Iterator[str]:
        length, metres = self._map.units.length, sum(street.length for street in self._tasks)
        by_class: dict[str, float] = defaultdict(float)
        for street in (street for street in self._tasks if street.road_class):
            by_class[street.road_class] += street.length
        ranked = sorted(by_class, key=lambda name: -by_class[name])
        classes = ", ".join(f"{name} {length(by_class[name])}" for name in ranked[:12])
        yield from _prose(f"To serve: {length(metres)}{f' ({classes})' if classes else ''}.")
        if columns := _choices(self._tasks):
            listed = "; ".join(f"{name}={','.join(values)}" for name, values in columns.items())
            yield from _prose(f"Streets can be picked by class, or by a column: {listed}")[1:]
        yield self._key("serve", ",".join(ranked) or "default")
        yield self._key("both_sides", True)

    def _vehicles(self) -> Iterator[str]:
        yield from _prose(
            "What holds for every vehicle. With no capacity or shift there is one route."
        )
        yield self._key("capacity", self._capacity(1))
        yield self._key("shift", "8h")
        yield self._key("serve_speed", "10km/h" if self._map.units.long == "km" else "6mph")
        yield self._key("truck_weight", "18t")
        yield self._key("truck_height", "3.6m")
        yield from _prose(
            "Where vehicles empty. Gritters have refill instead, and go home without."
        )
        yield self._key("dump", ["depot"])
        yield self._key("dump_time", "10min")

    def _run(self) -> Iterator[str]:
        yield from _prose(
            "Seconds to search, how much to pay for tidy routes, and the files to write."
        )
        yield self._key("time_limit", 10 if len(self._tasks) < 500 else 60, on=True)
        yield self._key("compactness", 1)
        yield self._key("output", ["routes.html", "routes.json"], on=True)

    def _tables(self) -> Iterator[str]:
        yield from _prose(
            "Tables come last. Kinds of vehicle: each may also have its own depot, end, shift, "
            "drive_speed, serve_speed, width, length and axle_load, streets to avoid, and streets "
            "to reserve. With fixed costs, the cheapest mix is chosen."
        )
        for name, share, weight, height, cost in (
            ("Large", 1, "18t", "3.6m", "1h"),
            ("Small", 0.5, "3.5t", "2.5m", "40min"),
        ):
            yield "#[[vehicle]]"
            kind = {"name": name, "count": _LOADS_A_DAY, "capacity": self._capacity(share)}
            kind |= {"weight": weight, "height": height, "fixed_cost": cost}
            yield from (f"#{assignment(key, value)}" for key, value in kind.items())
        yield from _prose("Streets to serve first, within a time from the start of the shift.")
        yield "#[[priority]]"
        due = {"name": "Main roads", "serve": _main_roads(self._tasks), "within": "2h"}
        yield from (f"#{assignment(key, value)}" for key, value in due.items())

    def _capacity(self, share: float) -> str:
        amount, unit = share * sum(self._map.task_loads) / (_LOADS_A_DAY - 1), self._map.loads.unit
        if self._map.loads.column is None:
            amount, unit = amount / LENGTHS[self._map.units.long], self._map.units.long
        return f"{np.format_float_positional(amount, 2, fractional=False, trim='-')}{unit}"


def _choices(streets: list[Street]) -> dict[str, list[str]]:
    """The columns that sort the streets into a few sets, each with its values."""
    values: dict[str, Counter[str]] = defaultdict(Counter)
    for street in streets:
        for name, value in street.attributes.items():
            values[name][value] += 1
    few = (
        (name, sorted(filter(None, counts)))
        for name, counts in values.items()
        if 1 < len(counts) <= _FEW_VALUES and max(map(len, counts)) < 20 and name != "highway"
    )
    return dict(islice(few, _COLUMNS_SHOWN))


def _main_roads(streets: list[Street]) -> str:
    """A filter that picks them, by their classes or else by the column that tells them apart."""
    main = [street for street in streets if street.main]
    if classes := sorted({street.road_class for street in main} - {""}):
        return ",".join(classes)
    for name in _choices(streets) if main else ():
        own = {street.attributes.get(name, "") for street in main}
        if all(street.main == (street.attributes.get(name, "") in own) for street in streets):
            return f"{name}={','.join(sorted(own))}"
    return "COLUMN=VALUE"


def _prose(text: str) -> list[str]:
    """A paragraph, with a blank line before it."""
    return ["", *(f"# {line}" for line in textwrap.wrap(printable(text), 96))]
