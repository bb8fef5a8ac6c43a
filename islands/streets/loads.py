"""What fills a vehicle, and how that maps to the search's integers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from islands.model.errors import InputError
from islands.streets import units
from islands.streets.kerbs import Pass, count_passes
from islands.streets.options import Kind, Options
from islands.streets.roads import Figure, Roads, Street
from islands.streets.units import LENGTHS, VOLUMES, WEIGHTS, Rate


@dataclass(frozen=True)
class Loads:
    """A load is the length served, or a demand: of a column, of points, or by a rate.

    Attributes:
        column: What the demand is called, or None if a load is a length in metres.
        capacities: That of each kind of vehicle, in metres or in the demand's unit.
        unit: What to write behind a load, if the planner's own column does not say it.
    """

    column: str | None
    capacities: tuple[float | None, ...]
    unit: str = ""
    options: Options = field(default_factory=Options, repr=False)

    @classmethod
    def of(cls, roads: Roads, column: str | None, options: Options) -> Self:
        unit = ""
        if options.rate:
            unit = next(iter(options.rate.values())).unit
            column = f"load ({unit})"
        elif options.points and column:
            unit = units.unit_in(column, WEIGHTS | VOLUMES) or ""
        capacities = [kind.options.capacity for kind in options.kinds if kind.options.capacity]
        if lengths := sum(capacity.unit in LENGTHS for capacity in capacities):
            if column and lengths < len(capacities):
                raise InputError(
                    "one vehicle's capacity is a length, and another's not. Keep to one."
                )
            if options.rate:
                raise InputError(f"with --rate a capacity is no length, but such as 8{unit}.")
            column, unit = None, ""
        return cls(
            column, tuple(_capacity(kind, column, roads) for kind in options.kinds), unit, options
        )

    @property
    def capacity(self) -> float | None:
        """That of the smallest vehicle."""
        return min(filter(None, self.capacities), default=None)

    def of_pass(self, street: Street, one: Pass) -> float:
        """The load from serving `street` once. Its passes share its demand, and its width."""
        if self.column is None:
            return street.length
        if one.pickups:
            return sum(pickup.demand for pickup in one.pickups)
        passes, rates = count_passes(street, self.options), self.options.rate
        if not rates:
            return street.demand / passes
        rate: Rate = street.by_class(rates) or _for_all(rates, "--rate", street)
        if not rate.per_area:
            return rate.amount * street.length
        widths = self.options.spread_width
        width = street.by_class(widths) or (street.width or 0) / passes
        return rate.amount * street.length * (width or _for_all(widths, "--spread-width", street))

    def as_integers(self, loads: Sequence[float]) -> tuple[list[int], list[int | None], int]:
        """Demands, capacities and their scale. Rounding never lets a vehicle be overloaded."""
        sizes = sorted(filter(None, self.capacities))
        # Lengths of real streets need no more than decimetres. A demand may be in any unit.
        finest = 10 if self.column is None and max(loads) >= 20 else 10**6
        scale = 1
        while scale < finest and any(round(amount * scale, 6) % 1 for amount in (*loads, *sizes)):
            scale *= 10
        whole = {size: max(1, math.floor(round(size * scale, 6))) for size in sizes}
        demands = [math.ceil(round(load * scale, 6)) for load in loads]
        for size, most in whole.items():  # What just fits must still do so.
            demands = [
                min(demand, most) if round(load / size, 9) <= 1 else demand
                for demand, load in zip(demands, loads, strict=True)
            ]
        return demands, [whole[size] if size else None for size in self.capacities], scale


def _for_all(figures: Mapping[str, Figure], flag: str, street: Street) -> Figure:
    if "" in figures:
        return figures[""]
    if not figures:
        raise InputError(
            f"--rate is for an area, and {street.label} has no width. "
            "Give --spread-width 7m, or --column width=NAME."
        )
    raise InputError(
        f"{flag} has nothing for {street.label}, of the class {street.road_class!r}. "
        "Add a figure for that class, or one for all others."
    )


def _capacity(kind: Kind, column: str | None, roads: Roads) -> float | None:
    """What a `kind` holds, in metres or in the unit of the demand `column`."""
    if (capacity := kind.options.capacity) is None:
        return None
    typed = kind.options.given["capacity"]
    called = f"the capacity of {kind.name!r}" if kind.name else "--capacity"
    if capacity.unit in LENGTHS:
        return capacity.number * LENGTHS[capacity.unit]
    if column is None:
        if not capacity.unit and (roads.length_unit or not isinstance(typed, str)):
            return capacity.number * LENGTHS[roads.length_unit or "m"]
        raise InputError(
            f"{called} is {typed!r}, but {roads.source} has no demand column, so it must be a "
            "length such as 25km or 15mi. To use a column, give --column demand=NAME. "
            "To turn length into weight, give --rate."
        )
    sizes = VOLUMES if capacity.unit in VOLUMES else WEIGHTS
    unit = units.unit_in(column, [*sizes, capacity.unit])
    needs_unit = bool(kind.options.rate) and isinstance(typed, str)  # Is "8000" kg or tonnes?
    if capacity.unit == unit or not (capacity.unit or needs_unit):
        return capacity.number
    if unit is not None and capacity.unit in sizes:
        return capacity.number * sizes[capacity.unit] / sizes[unit]
    if kind.options.rate:
        own = units.unit_in(column, ["t", "l"])
        raise InputError(f"{called} is {typed!r}, but must be in the unit of --rate, as in 8{own}.")
    remedy = ", or --point-demand with a unit" if kind.options.points else ""
    raise InputError(
        f"{called} is in {capacity.unit!r}, but the heading {column!r} names no such unit. "
        f"Give a plain number, in the unit of that column{remedy}."
    )
