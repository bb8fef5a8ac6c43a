"""The paper's first individuals: go to the nearest task that fits, and break ties by a rule."""

import numpy as np

from islands.search.problem import DEPOT_PLACE, Problem
from islands.search.tour import Tour

RULES = 5
"""For a tie: the farthest from the depot, the nearest, the most demand for the cost, the least, and
the first of these until the vehicle is half full and then the second."""


def scan_paths(problem: Problem, rule: int, rng: np.random.Generator) -> Tour:
    """Build routes under `rule`, from 0 to 4. Ties that the rule leaves fall at random."""
    depot = 2 * problem.tasks
    table = problem.modes[:depot]
    modes = rng.permutation(np.unique(table.opposite))
    start, end, service, demand = (
        np.array(table[field][modes], np.int64) for field in ("start", "end", "service", "demand")
    )
    way_home = problem.distance[end, DEPOT_PLACE].astype(np.int64)
    density = demand / np.maximum(service, 1e-9)
    preferences = (-way_home, way_home, -density, density)

    tour = []
    waiting = np.ones(len(modes), bool)
    here, load, cost = DEPOT_PLACE, 0, 0
    while waiting.any():
        deadhead = problem.distance[here].take(start)
        fits = waiting & (demand <= problem.capacity - load)
        fits &= deadhead + service + way_home <= problem.shift - cost
        if not fits.any():
            tour.append(depot)
            here, load, cost = DEPOT_PLACE, 0, 0
            continue
        nearest = np.flatnonzero(fits & (deadhead == deadhead[fits].min()))
        preference = preferences[rule if rule < 4 else int(2 * load >= problem.capacity)]
        chosen = nearest[preference[nearest].argmin()]
        tour.append(modes[chosen])
        waiting &= modes >> 1 != modes[chosen] >> 1
        here, load = end[chosen], load + demand[chosen]
        cost += int(deadhead[chosen]) + service[chosen]
    return np.array([*tour, depot], np.uint32)
