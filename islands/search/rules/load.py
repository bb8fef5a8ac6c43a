"""No trip carries more than a vehicle holds. The excess is the overload, in units of demand."""

import numpy as np

from islands.search.jit import kernel
from islands.search.plan import Plan, Record
from islands.search.problem import Problem
from islands.search.rules.rule import Change, Limit, Stage, growth
from islands.search.tour import Tour, bare, closings, route_limits, route_numbers

GROSS_OVERLOAD = 10
"""How many times over a trip pays again for what is beyond `Problem.tolerance`. A price that suits
most routes is too low for the farthest. If it were linear these would merge, as many as there are,
and by the time that it had risen the plan would be a wreck."""


def applies(problem: Problem) -> bool:
    """Even without a capacity: a plan that has learnt this price is known to be under way."""
    return True


def price(problem: Problem, stage: Stage) -> float:
    """The mean cost of driving past a unit of demand."""
    tasks = np.asarray(problem.modes)[: 2 * problem.tasks]
    passing = int(np.sum(tasks["service"] - tasks["premium"], dtype=np.int64))
    return max(1, passing) / max(1, int(tasks["demand"].sum()))


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    load = plan.nodes[change.trip].load
    gross = growth(load, change.demand, problem.capacity + problem.tolerance)
    return growth(load, change.demand, problem.capacity) + GROSS_OVERLOAD * gross


@kernel
def is_broken_by(problem: Problem, plan: Plan, route: int) -> bool:
    """Only the first trip is looked at. Moving the visits to dump sites mends the others."""
    return bool(plan.nodes[route].load > problem.capacity)


def is_kept_by(problem: Problem, tour: Tour) -> bool:
    trips = np.cumsum(tour >= 2 * problem.tasks)
    loads = np.bincount(trips, problem.modes["demand"][bare(tour)])[trips]
    capacities = route_limits(problem, tour, "capacity")[route_numbers(tour)]
    return bool(np.all((loads <= capacities) | closings(tour)))


LOAD = Limit(
    applies=applies,
    price=price,
    added=added,
    reads_cost=False,
    price_name="load_price",
    floor=0.01,
    is_broken_by=is_broken_by,
    is_kept_by=is_kept_by,
)
