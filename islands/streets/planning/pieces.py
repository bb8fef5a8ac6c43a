"""Streets in pieces that the smallest vehicle can serve in one go."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from islands.model import limits
from islands.streets.costs import Tariff
from islands.streets.kerbs import Pass, passes_of
from islands.streets.loads import Loads
from islands.streets.options import Options
from islands.streets.planning import refusals
from islands.streets.planning.doubts import capacity_doubt
from islands.streets.planning.splitting import Splitter
from islands.streets.roads import Pickup, Street

_MOST_CUTS, _MOST_CUTS_A_STREET = 15_000, 3
"""More than either suggests a capacity in the wrong unit."""

_MOST_FOR_TIME = 20
"""Pieces of one street. A shift that needs more is far too short, and is refused as that."""


def in_servable_pieces(
    streets: Sequence[Street], splitter: Splitter, tariff: Tariff, loads: Loads, options: Options
) -> list[Street]:
    """Split each street that would overfill a vehicle, or take more than half a shift to serve."""
    capacity = loads.capacity or math.inf
    shifts = [(tariff.at_speeds_of(kind.options), kind.options.shift) for kind in options.kinds]

    def weight(pickup: Pickup) -> float:
        """Its share of what one task may be."""
        times = (2 * pickup.seconds / shift for _, shift in shifts if shift)
        return max([pickup.demand / capacity if loads.column else 0, *times])

    def between_pickups(street: Street) -> Iterator[Street]:
        while any(sum(map(weight, one.pickups)) > 1 for one in passes_of(street, options)):
            totals = accumulate(map(weight, street.pickups))
            fitting = max(1, sum(total <= 1 for total in totals))
            if fitting == len(street.pickups):
                break
            last, following = street.pickups[fitting - 1 : fitting + 1]
            piece, street = splitter.at(street, (last.share + following.share) / 2)
            yield piece
        yield street

    def pieces(street: Street) -> int:
        if not street.to_serve:
            return 1
        by_length = not (street.pickups and loads.column)
        load = loads.of_pass(street, Pass(None, None)) / capacity if by_length else 0
        times = (2 * own.seconds(street, serving=True) / shift for own, shift in shifts if shift)
        for_time = min(max(times, default=0), _MOST_FOR_TIME)
        return max(1, math.ceil(round(max(load, for_time), 9)))

    most = min(limits.MAX_TASKS, max(_MOST_CUTS, _MOST_CUTS_A_STREET * len(streets)))
    if options.points:
        if sum(min(1, weight(each)) for one in streets for each in one.pickups) > most:
            raise refusals.too_fine(options, most, None)
        streets = [piece for street in streets for piece in between_pickups(street)]
    counts = [pieces(street) for street in streets]
    if sum(counts) - len(counts) > most:
        raise refusals.too_fine(options, most, capacity_doubt(streets, loads, options))
    return [piece for pair in zip(streets, counts, strict=True) for piece in splitter.evenly(*pair)]
