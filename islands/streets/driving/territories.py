"""How well the routes of a plan keep to territories, in two figures that a planner can picture."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from islands.model.edges import Vertex
from islands.streets.driving.journey import Journey
from islands.streets.roads import Street

_IN_SCRAPS = 0.5
"""If less than this share of all the work is connected, no plan could keep it in one piece."""


class Territories(NamedTuple):
    """Two shares, from 0 to 1.

    Attributes:
        in_one_piece: Of the length served, what lies in its route's largest connected piece.
        shared_junctions: Of the junctions where a served street ends, those of several routes.
    """

    in_one_piece: float
    shared_junctions: float


def territories_in_words(journeys: Sequence[Journey]) -> str:
    """Nothing for one route, or for work that is in scraps whoever does it, as litter bins are."""
    if len(journeys) < 2 or territories([Journey.total(journeys)]).in_one_piece < _IN_SCRAPS:
        return ""
    in_one_piece, shared_junctions = territories(journeys)
    return (
        f"{in_one_piece:.0%} of the work lies in its route's own neighbourhood, and "
        f"routes share {shared_junctions:.0%} of the junctions."
    )


def territories(journeys: Sequence[Journey]) -> Territories:
    work = [[each.street for each in journey.stretches if each.serving] for journey in journeys]
    routes_at = Counter(
        junction
        for streets in work
        for junction in {end for street in streets for end in (street.u, street.v)}
    )
    served = sum(journey.served for journey in journeys)
    return Territories(
        sum(map(_largest_piece, work)) / served if served else 1.0,
        sum(routes > 1 for routes in routes_at.values()) / max(1, len(routes_at)),
    )


def _largest_piece(streets: Sequence[Street]) -> float:
    meeting: dict[Vertex, list[Street]] = defaultdict(list)
    for street in streets:
        meeting[street.u].append(street)
        meeting[street.v].append(street)
    largest = 0.0
    while meeting:
        frontier, metres = [next(iter(meeting))], 0.0
        while frontier:
            for street in meeting.pop(frontier.pop(), ()):
                metres += street.length / 2  # It is met at both its ends.
                frontier += [street.u, street.v]
        largest = max(largest, metres)
    return largest
