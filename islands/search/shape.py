"""What makes a plan untidy, and what that is worth in units of cost. None of it needs coordinates.

- Two tasks that meet have a *tie*, whose weight a plan pays if they are on different routes.
- Ties join a route's tasks into *patches*. The largest is its *home*, and the others are *strays*.
- A task that does not go straight on from another of its street is a *break*.
"""

from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from islands.model.instance import Instance
from islands.model.paths import runs
from islands.model.workload import least_vehicles
from islands.search import teams
from islands.search.problem import ALLEGIANCE, NO_STREET, TIE, Problem, Records, Shape
from islands.search.ties import ties_of
from islands.search.tour import Tour, bare, count_routes, deadheads, route_costs, routes_of_tasks

# Prices, in units of the mean task's cost at a compactness of 1.
JUNCTION = 0.17
"""For a task that has a junction to itself, among those of another route."""
KERBS = 30
"""For the two kerbs of a block on two routes."""
PATCH, STRAY = 6, 0.34
"""For a stray, and for each of its tasks."""
BREAK = 0.12
"""For each break."""

SERVING = 0.3
"""Where serving is slow, a detour is a smaller part of the day. This share of that counts too."""

BALANCED = 2.5
"""An even plan pays for each metre again through its longest route, so its shape weighs more."""

NEW_STRAY = 10
"""A stray that has yet to form is taken to have so many tasks."""

FIRST_STRETCH, CALL_OUT = 0.3, 0.4
"""Up to the first share of a full route's work, a route pays the second of its cost again."""

# Shares of a price, as a round matures. Paid in full too soon, these hold the borders still.
KERB_SHARES = {0.4: 0.01, 0.8: 1.0}
PATCH_SHARES = {0.4: 0.1, 0.75: 1.0}


def shape_of(instance: Instance, allegiances: Records | None = None) -> Shape:
    streets = np.full((2 * (len(instance.tasks) + 1 + len(instance.dump_sites)), 2), NO_STREET)
    costs = (task.cost + SERVING * max(0, task.service - task.cost) for task in instance.tasks)
    unit = instance.strictness * max(1, fmean(costs))
    unit *= BALANCED if instance.balance else 1
    numbers = {"": NO_STREET}
    for index, task in enumerate(instance.tasks):
        streets[2 * index : 2 * index + 2] = numbers.setdefault(task.street, len(numbers))
    full_route = sum(task.service for task in instance.tasks) / least_vehicles(instance)
    short = 0 if instance.balance else min(instance.strictness, 2) * FIRST_STRETCH
    rows = []
    for first, second, strength, kerbs in ties_of(instance) if instance.strictness else ():
        weight = round(unit * strength * (KERBS if kerbs else JUNCTION))
        rows += [(first, second, weight, weight * kerbs), (second, first, weight, weight * kerbs)]
    if allegiances is None:
        allegiances = np.zeros(0, ALLEGIANCE).view(np.recarray)
    return Shape(
        *_tie_table(len(instance.tasks), np.array(rows, TIE)),
        streets.astype(np.uint32),
        stray_price=round(STRAY * unit),
        patch_price=round(PATCH * unit),
        break_price=round(BREAK * unit),
        first_stretch=round(short * full_route),
        allegiances=allegiances,
        are_districts=bool(instance.districts),
        locked_teams=len(instance.locked),
    )


def _tie_table(tasks: int, ties: Records) -> tuple[NDArray[np.uint32], Records]:
    """The first two fields of a `Shape`. Ties between the same tasks add up."""
    pairs = ties["owner"].astype(np.int64) * tasks + ties["other"]
    order = np.argsort(pairs)
    ties, first = ties[order], np.flatnonzero(np.diff(pairs[order], prepend=-1))
    merged = ties[first]
    for column in ("weight", "of_kerbs"):
        merged[column] = np.add.reduceat(ties[column], first)
    first_ties = np.searchsorted(merged["owner"], np.arange(tasks + 1)).astype(np.uint32)
    return first_ties, merged.view(np.recarray)


def regrouped(shape: Shape, tasks: NDArray[np.integer], groups: NDArray[np.integer]) -> Shape:
    """`shape` with the ties between the `groups` that some `tasks` are in, and no others."""
    group_of = np.full(len(shape.first_ties), -1)
    group_of[tasks] = groups
    ties = np.asarray(shape.ties)[runs(shape.first_ties, tasks)]
    owners, others = group_of[ties["owner"]], group_of[ties["other"]]
    kept = (owners != others) & (others >= 0)
    ties = ties[kept]
    ties["owner"], ties["other"] = owners[kept], others[kept]
    first_ties, ties = _tie_table(int(groups.max()) + 1, ties)
    allegiances = teams.regrouped(shape.allegiances, tasks, groups)
    return shape._replace(first_ties=first_ties, ties=ties, allegiances=allegiances)


def ramp(values: dict[float, float], maturity: float) -> float:
    """What lies geometrically between the `values` that are given for some maturities."""
    return float(np.exp(np.interp(maturity, list(values), np.log(list(values.values())))))


def at_maturity(problem: Problem, maturity: float) -> Problem:
    """`problem` at the prices that suit a round which has come so far."""
    if not problem.shape:
        return problem
    shape, ties = problem.shape, problem.shape.ties.copy()
    ties["weight"] -= (ties["of_kerbs"] * (1 - ramp(KERB_SHARES, maturity))).astype(np.int64)
    patch_price = round(shape.patch_price * ramp(PATCH_SHARES, maturity))
    return problem._replace(shape=shape._replace(ties=ties, patch_price=patch_price))


def strays(problem: Problem, tour: Tour) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
    """For each task its route, or -1 unless it is at home; and what it pays away from home."""
    from scipy.sparse import coo_array, csgraph  # Slow to load, and only compact plans need it.

    routes, ties = routes_of_tasks(tour, problem.tasks), np.asarray(problem.shape.ties)
    ties = ties[routes[ties["owner"]] == routes[ties["other"]]]
    ends = ties["owner"], ties["other"]
    graph = coo_array((np.ones(len(ties)), ends), shape=(problem.tasks, problem.tasks))
    patches = csgraph.connected_components(graph, connection="strong")[1]
    sizes = np.bincount(patches)[patches]
    by_size = np.lexsort((patches, sizes))
    homes = np.zeros(count_routes(tour) + 1, np.intp)
    homes[routes[by_size]] = patches[by_size]  # The last, and so the largest, stays.
    at_home = (homes[routes] == patches) | (routes < 0)
    shape = problem.shape
    fines = shape.stray_price + shape.patch_price / np.where(at_home, NEW_STRAY, sizes)
    return np.where(at_home, routes, -1), fines.astype(np.int64)


def untidiness(problem: Problem, tour: Tour) -> int:
    """The price of the shape of `tour`."""
    if not problem.shape:
        return 0
    ties, streets = np.asarray(problem.shape.ties), problem.shape.streets[bare(tour)]
    routes, (homes, fines) = routes_of_tasks(tour, problem.tasks), strays(problem, tour)
    ours, theirs = routes[ties["owner"]], routes[ties["other"]]
    parted = ties["weight"][(ours < theirs) & (ours >= 0)].sum()
    goes_on = (streets[:, 0] == np.roll(streets[:, 1], 1)) & (streets[:, 0] != NO_STREET)
    goes_on &= deadheads(problem, tour) == 0
    breaks = 2 * (len(tour) - count_routes(tour)) - np.count_nonzero(goes_on)
    first_stretches = np.minimum(route_costs(problem, tour), problem.shape.first_stretch)
    called_out = CALL_OUT * first_stretches.sum()
    strayed = fines[homes != routes].sum()
    price = int(parted + strayed + breaks * problem.shape.break_price + called_out)
    return price + teams.fines(problem, tour)
