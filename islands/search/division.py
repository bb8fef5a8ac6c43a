"""Cut a plan into districts of neighbouring routes, which islands can improve independently."""

import numpy as np

from islands.search.orders import Answer, Rank
from islands.search.problem import Problem
from islands.search.tour import Tour, count_routes, route_numbers

FEWEST_ROUTES = 3
"""In a district, on average. Fewer would leave tasks nowhere to go."""

RAGGEDNESS = (0.0, 0.0, 0.3, 1.0)


def divide(problem: Problem, tour: Tour, most: int, rng: np.random.Generator) -> list[Tour]:
    """At most `most` districts of about equal size, along borders that differ every time."""
    return _bisect(problem, tour, max(1, min(most, count_routes(tour) // FEWEST_ROUTES)), rng)


def _bisect(problem: Problem, tour: Tour, parts: int, rng: np.random.Generator) -> list[Tour]:
    """Order the routes by which of two random tasks they are nearer to, and cut that order."""
    if parts == 1:
        return [tour]
    modes = problem.modes[tour]
    first, second = (
        problem.distance[end].take(modes["start"]) for end in rng.choice(modes["end"], 2)
    )
    lean = first - second
    routes = route_numbers(tour)
    sizes = np.bincount(routes)
    leaning = np.bincount(routes, lean) / sizes
    # A ragged border now and then lets routes meet that only share their way out of the depot.
    leaning += rng.normal(0, leaning.std() * rng.choice(RAGGEDNESS), len(leaning))
    order = np.argsort(leaning, kind="stable")
    left, right = parts // 2, parts - parts // 2
    cut = 1 + np.abs(np.cumsum(sizes[order]) - len(tour) * left / parts).argmin()
    on_left = np.isin(routes, order[: np.clip(cut, left, len(order) - right)])
    return _bisect(problem, tour[on_left], left, rng) + _bisect(problem, tour[~on_left], right, rng)


def assess(problem: Problem, tour: Tour) -> Answer | None:
    """`tour` with its rank, or None if it overloads a vehicle or overruns a shift."""
    modes = problem.modes[tour]
    deadheads = problem.distance[np.roll(modes["end"], 1), modes["start"]]
    costs = np.bincount(route_numbers(tour), deadheads + modes["service"])
    loads = np.bincount(np.cumsum(tour >= 2 * problem.tasks), modes["demand"])
    if loads.max() > problem.capacity or costs.max() > problem.shift:
        return None
    return Answer(Rank(int(costs.max()) * problem.balance, int(costs.sum())), tour)
