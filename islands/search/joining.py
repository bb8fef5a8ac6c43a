"""Making do with fewer routes, whatever limit that breaks. The search has to put it right."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from islands.search.problem import Problem
from islands.search.teams import NO_TEAM, bound_routes
from islands.search.tour import Tour, count_routes, route_kinds, route_numbers, split_routes


def within_fleet(problem: Problem, tour: Tour, vehicles: int, counts: Sequence[int]) -> Tour:
    """Join routes until `vehicles` and `counts` of each kind will do."""
    if problem.fleet:
        kinds = route_kinds(problem, tour)
        if (np.bincount(kinds, minlength=len(counts)) > counts).any():
            of_entries = kinds[route_numbers(tour)]
            parts = [
                _joined(problem, tour[of_entries == kind], counts[kind])
                for kind in np.unique(kinds)
            ]
            tour = np.concatenate(parts)
    return _joined(problem, tour, vehicles)


def _joined(problem: Problem, tour: Tour, most: int) -> Tour:
    """The shortest are joined first, and those of different teams last."""
    if count_routes(tour) <= most:
        return tour
    routes = list(zip(split_routes(tour), bound_routes(problem, tour).tolist(), strict=True))
    locked = range(problem.shape.locked_teams if problem.shape else 0)
    while len(routes) > most:
        routes.sort(key=lambda route: len(route[0]), reverse=True)
        shortest_first = [at for at in range(len(routes))[::-1] if routes[at][1] not in locked]
        fitting = (
            (first, second)
            for first, second in combinations(shortest_first, 2)
            if len({routes[first][1], routes[second][1]} - {NO_TEAM}) < 2
        )
        first, second = next(fitting, (len(routes) - 1, len(routes) - 2))
        (short, team), (host, hosts_team) = routes.pop(first), routes[second]
        routes[second] = np.concatenate([host[:-1], short[:-1], host[-1:]]), max(team, hosts_team)
    return np.concatenate([route for route, _ in routes])
