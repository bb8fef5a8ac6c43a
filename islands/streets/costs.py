"""What driving, serving and turning cost, and how the search's integers map to real units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Self

from islands.model.errors import InputError
from islands.streets import units
from islands.streets.options import Options, Speeds
from islands.streets.parsers import PENALTY_SPEED
from islands.streets.roads import Roads, Street
from islands.streets.turns import Turn
from islands.streets.units import KMH, LENGTHS, Quantity, Units

_KMH_BY_CLASS = {  # Driving, serving.
    "motorway": (80, 40),
    "trunk": (65, 30),
    "primary": (50, 20),
    "secondary": (45, 18),
    "tertiary": (40, 15),
    "unclassified": (35, 12),
    "residential": (25, 10),
    "living_street": (10, 6),
    "pedestrian": (10, 6),
    "service": (15, 8),
    "track": (15, 8),
}
_KMH_OTHERWISE = (30, 10)

_U_TURN_SECONDS = 120
"""The default price of a U-turn, which is 500 m at `PENALTY_SPEED`."""

_SHORT_STREET = 20
"""Metres. Where the median street is shorter, tenths are too coarse a unit of cost."""


@dataclass(frozen=True)
class Tariff:
    """Cost is time if there is a shift, a priority or time to be balanced, and distance otherwise.

    Attributes:
        scale: Units of cost in a second, or in a metre.
        turn_seconds: The price of each kind of turn.
        turn_delays: Those that a turn really takes. One given as a length only deters.
    """

    timed: bool
    scale: int
    turn_seconds: dict[Turn, float]
    turn_delays: dict[Turn, float]
    dump_seconds: float
    drive_speeds: Speeds
    serve_speeds: Speeds

    @classmethod
    def of(cls, roads: Roads, options: Options) -> Self:
        has_shifts = any(kind.options.shift for kind in options.kinds)
        timed = has_shifts or bool(options.priority) or options.balance_by == "time"
        usual = Quantity(_U_TURN_SECONDS if roads.has_coordinates else 0, "s")
        asked = {
            Turn.U_TURN: options.u_turn_penalty or usual,
            Turn.LEFT: options.left_turn_penalty or Quantity(0, "s"),
            Turn.RIGHT: options.right_turn_penalty or Quantity(0, "s"),
        }
        times = ("s", "") if timed else ("s",)
        delays = {turn: number for turn, (number, unit) in asked.items() if unit in times}
        prices = {turn: price.number / PENALTY_SPEED for turn, price in asked.items()} | delays
        if not roads.has_coordinates and (prices[Turn.LEFT] or prices[Turn.RIGHT]):
            raise InputError(
                f"{roads.source} has no coordinates to tell left from right. "
                "Add them, or price U-turns only."
            )
        for own in (kind.options for kind in options.kinds):
            figures = own.drive_speed, own.serve_speed, own.passes, own.rate, own.spread_width
            _check_classes(roads, [road_class for each in figures for road_class in each])
        return cls(
            timed,
            _scale(roads, timed),
            prices,
            delays,
            options.dump_time,
            options.drive_speed,
            options.serve_speed,
        )

    def at_speeds_of(self, options: Options) -> Self:
        return replace(self, drive_speeds=options.drive_speed, serve_speeds=options.serve_speed)

    def seconds(self, street: Street, *, serving: bool) -> float:
        """The speed is that given for its class, or a column's, or that for all, or the usual."""
        family = street.road_class.casefold().removesuffix("_link")
        usual = _KMH_BY_CLASS.get(family, _KMH_OTHERWISE)[serving] * KMH
        asked = self.serve_speeds if serving else self.drive_speeds
        speed = (
            street.by_class(asked)
            or (street.serve_speed if serving else street.drive_speed)
            or asked.get("")
        )
        seconds = street.length / (speed or min(usual, street.speed_limit or math.inf))
        if serving and speed is None:  # Serving is never the quicker way through by default.
            return max(seconds, self.seconds(street, serving=False))
        return seconds

    def street_cost(self, street: Street, *, serving: bool, stopped: float = 0) -> int:
        """The vehicle is `stopped` for so many seconds on the way."""
        amount = self.seconds(street, serving=serving) + stopped if self.timed else street.length
        return round(amount * self.scale)

    def price(self, price: Quantity) -> int:
        """The cost that is worth so many seconds, or metres."""
        seconds = price.number / (PENALTY_SPEED if price.unit == "m" else 1)
        return round(seconds * self.scale * (1 if self.timed else PENALTY_SPEED))

    def turn_cost(self, turn: Turn) -> int:
        return self.price(Quantity(self.turn_seconds.get(turn, 0), "s"))

    @property
    def dump_cost(self) -> int:
        return round(self.dump_seconds * self.scale) if self.timed else 0


def display_units(roads: Roads, options: Options) -> Units:
    """Miles for a planner who speaks in miles, and otherwise kilometres."""
    spoken = next(
        (kind.options.capacity.unit for kind in options.kinds if kind.options.capacity), ""
    )
    size = LENGTHS.get(spoken) or LENGTHS[roads.length_unit or "m"]
    return options.units or (units.METRIC if size in (1, 1000) else units.IMPERIAL)


def _scale(roads: Roads, timed: bool) -> int:
    """Units of cost in a second or a metre. A table's short lengths may be in any unit at all."""
    if median(street.length for street in roads.streets) >= _SHORT_STREET:
        return 10
    return 100 if timed or roads.has_coordinates else 1000


def _check_classes(roads: Roads, asked: Sequence[str]) -> None:
    known = {street.road_class.casefold() for street in roads.streets}
    for road_class in asked:
        if road_class and road_class not in known and road_class not in _KMH_BY_CLASS:
            raise InputError(
                f"a figure is given for {road_class!r}, but {roads.source} has no such road class. "
                f"It has {', '.join(sorted(known - {''})) or 'none: give --column class=NAME'}."
            )
