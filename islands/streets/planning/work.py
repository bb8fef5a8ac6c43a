"""From all the roads of a map to the streets that a plan is made on, each cut to size."""

from dataclasses import replace
from typing import NamedTuple

from islands.model.edges import Vertex
from islands.streets.account import Account
from islands.streets.costs import Tariff
from islands.streets.geometry import Point
from islands.streets.loads import Loads
from islands.streets.options import Options
from islands.streets.planning import refusals
from islands.streets.planning.doubts import capacity_doubt
from islands.streets.planning.moves import Moves
from islands.streets.planning.pieces import in_servable_pieces
from islands.streets.planning.simplify import near_the_work, simplify
from islands.streets.planning.sites import Sites, place_sites
from islands.streets.planning.splitting import Splitter
from islands.streets.planning.stops import junction_point
from islands.streets.readers.points import Points
from islands.streets.roads import Roads, Stray, Street
from islands.streets.units import Units

_LARGE_MAP = 30_000
"""Streets. Of a larger map, only the part around the work is kept."""


class Work(NamedTuple):
    """`stops` has where each of the `sites` is, and `strays` the points that found no street."""

    streets: list[Street]
    sites: Sites
    stops: dict[Vertex, Point]
    strays: list[Stray]


def work_on(
    roads: Roads,
    points: Points | None,
    splitter: Splitter,
    tariff: Tariff,
    loads: Loads,
    units: Units,
    options: Options,
    account: Account,
) -> Work:
    """`roads` say which streets are to be served."""
    roads = replace(roads, streets=splitter.without_loops(roads.streets))
    if not points:
        refusals.check_choice(roads.source, roads.streets)
    sites = place_sites(roads, splitter, units, options, account)
    located = sites.stops if roads.has_coordinates else []
    stops = {stop: junction_point(sites.streets, stop) for stop in located}

    streets = simplify(sites.streets, sites.stops, roads.restrictions)
    strays: list[Stray] = []
    if points:
        from islands.streets.planning.pickups import with_pickups

        refusals.check_points(points, loads)
        moves = Moves(streets, roads.restrictions)
        streets, strays = with_pickups(moves, sites.depots, points, units, options, account)
    if stops and len(streets) > _LARGE_MAP:
        streets = near_the_work(streets, stops.values())
    if doubt := capacity_doubt(streets, loads, options):
        account.warn(doubt)
    return Work(in_servable_pieces(streets, splitter, tariff, loads, options), sites, stops, strays)
