"""Putting addresses and bins on the nearest street that can be served, each on its own kerb."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray

from islands.model.edges import Vertex
from islands.model.errors import InputError
from islands.streets import geometry
from islands.streets.account import Account
from islands.streets.geometry import Plane, Point
from islands.streets.options import Options
from islands.streets.planning.area import within_area
from islands.streets.planning.moves import Moves
from islands.streets.planning.stops import can_stop_on
from islands.streets.readers.points import Points
from islands.streets.roads import Pickup, Stray, Street
from islands.streets.units import Units


def with_pickups(
    moves: Moves,
    depots: Sequence[Vertex],
    points: Points,
    units: Units,
    options: Options,
    account: Account,
) -> tuple[list[Street], list[Stray]]:
    """The streets, now to be served only if they have pickups, and the points on none."""
    streets, reach = moves.streets, options.point_reach
    reachable = moves.streets_of([state for each in moves.circuits_from(depots) for state in each])
    located = [pickup for pickup in points.pickups if pickup.point]
    places = [pickup.point for pickup in located if pickup.point]
    strays = [Stray(one, "has no coordinates") for one in points.pickups if not one.point]
    candidates = [at for at in reachable if streets[at].to_serve and can_stop_on(streets[at])]
    if not candidates:
        raise InputError("no street to serve can be reached from the depot, and stopped on.")
    kerbs = _Kerbs([streets[index] for index in candidates])
    on: dict[int, list[Pickup]] = defaultdict(list)
    for pickup, (owner, gap, share, on_right) in zip(located, kerbs.nearest(places), strict=True):
        if gap <= reach:
            on[candidates[owner]].append(Pickup(*pickup[:4], share, on_right))
        else:
            strays.append(Stray(pickup, f"is {units.length(gap)} from any street that is served"))
    if not on:
        exchanged = any(gap <= reach for _, gap, _, _ in kerbs.nearest([p[::-1] for p in places]))
        hint = "Its latitudes and longitudes seem exchanged" if exchanged else "Check where it lies"
        raise InputError(
            f"no point of {points.source} is within {units.length(reach)} of a street to serve. "
            f"{hint}: the map is around {geometry.format_point(kerbs.plane.origin)}."
        )
    if options.area is not None:
        has_some = [index in on for index in range(len(streets))]
        inside = within_area(streets, has_some, options.area, options.area_where, account)
        outside = sum(len(on.pop(index)) for index in list(on) if not inside[index])
        account.note("Points", f"{outside:,} are on streets outside the area")
    return [
        replace(street, to_serve=index in on, pickups=_in_order(on.get(index, [])))
        for index, street in enumerate(streets)
    ], strays


def _in_order(pickups: list[Pickup]) -> tuple[Pickup, ...]:
    """A little apart, even if they are at one door, so that a street can be split between any."""
    pickups.sort(key=lambda pickup: pickup.share)
    step = 0.01 / (len(pickups) + 1)
    return tuple(
        one._replace(share=0.99 * one.share + step * rank) for rank, one in enumerate(pickups, 1)
    )


class _Kerbs:
    """The straight segments of some streets, on a flat map."""

    def __init__(self, streets: Sequence[Street]) -> None:
        self.plane = Plane.around(streets[len(streets) // 2].line[0])
        corners = self._flat([point for street in streets for point in street.line])
        owners = np.repeat(np.arange(len(streets)), [len(street.line) for street in streets])
        inner = owners[:-1] == owners[1:]
        self._owners, self._starts = owners[1:][inner], corners[:-1][inner]
        self._steps = np.diff(corners, axis=0)[inner]
        self._lengths = np.maximum(np.hypot(*self._steps.T), 1e-6)
        before = np.cumsum(self._lengths) - self._lengths
        self._posts = before - before[np.searchsorted(self._owners, self._owners)]
        self._totals = np.bincount(self._owners, self._lengths)
        segments = np.stack([self._starts, self._starts + self._steps], axis=1)
        self._tree = shapely.STRtree(shapely.linestrings(segments))

    def nearest(self, points: Sequence[Point]) -> list[tuple[int, float, float, bool]]:
        """For each point: the street, the gap, the share along it, and if it is on the right."""
        flat = self._flat(points)
        (_, at), gaps = self._tree.query_nearest(
            shapely.points(flat), return_distance=True, all_matches=False
        )
        (x, y), (east, north) = (flat - self._starts[at]).T, self._steps[at].T
        along = np.clip((x * east + y * north) / self._lengths[at], 0, self._lengths[at])
        owners = self._owners[at]
        columns = (
            owners,
            gaps,
            (self._posts[at] + along) / self._totals[owners],
            x * north >= y * east,
        )
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def _flat(self, points: Sequence[Point]) -> NDArray[np.float64]:
        degrees = (np.array(points) - self.plane.origin + 180) % 360 - 180
        flat: NDArray[np.float64] = degrees * (self.plane.east, self.plane.north)
        return flat
