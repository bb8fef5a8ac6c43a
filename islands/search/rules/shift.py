"""No route costs more than a shift. The excess is the overtime, in units of cost.

This also keeps a vehicle from what it does not fit: that takes it longer than any shift.
"""

import numpy as np

from islands.search.jit import kernel
from islands.search.plan import Plan, Record
from islands.search.problem import UNLIMITED, Problem
from islands.search.rules.rule import Change, Limit, Stage, growth
from islands.search.tour import Tour, route_costs, route_limits


def applies(problem: Problem) -> bool:
    return problem.shift < UNLIMITED


def price(problem: Problem, stage: Stage) -> float:
    """Overtime counts double at least. Any less, and routes merge that cannot part again."""
    return 1.0


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    return growth(plan.nodes[change.route].cost, change.cost, problem.shift)


@kernel
def is_broken_by(problem: Problem, plan: Plan, route: int) -> bool:
    return bool(plan.nodes[route].cost > problem.shift)


def is_kept_by(problem: Problem, tour: Tour) -> bool:
    return bool(np.all(route_costs(problem, tour) <= route_limits(problem, tour, "shift")))


SHIFT = Limit(
    applies=applies,
    price=price,
    added=added,
    reads_cost=True,
    price_name="time_price",
    floor=1.0,
    is_broken_by=is_broken_by,
    is_kept_by=is_kept_by,
)
