"""Urgent tasks are served in time. The excess is the lateness, in units of cost.

For each deadline a route has a *clock*: what it has cost when it has served the last of its tasks
that are due by then. `kernels/clocks.py` keeps those right as urgent tasks come and go.
"""

import numpy as np

from islands.search.jit import kernel
from islands.search.plan import Plan, Record
from islands.search.problem import Problem
from islands.search.rules.balance import BALANCE
from islands.search.rules.rule import Change, Limit, Stage, growth
from islands.search.shape import ramp
from islands.search.tour import Tour, bare, closings, entry_costs

CEILINGS = {0.0: 10.0, 0.7: 100.0, 1.0: 10_000.0}
"""Of the price, as a round matures. Any higher, and a plan that is still late would freeze so."""

BALANCED = 1000
"""How much higher they are where the longest route has to be outbid."""


def applies(problem: Problem) -> bool:
    if problem.fleet is None:
        return False
    return len(problem.fleet.deadlines) > 0


def price(problem: Problem, stage: Stage) -> float:
    return 1.0 + (BALANCE.price(problem, stage) if problem.balance else 0.0)


def ceiling(problem: Problem, stage: Stage) -> float:
    return ramp(CEILINGS, stage.maturity) * (BALANCED if problem.balance else 1)


@kernel
def clock_of(problem: Problem, plan: Plan, route: int, urgency: int) -> int:
    """The node whose `cost` is that clock."""
    return len(plan.nodes) - 1 - (route - problem.tasks) * len(problem.fleet.deadlines) - urgency


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    """By delaying the urgent tasks that come after the change."""
    deadlines, lateness = problem.fleet.deadlines, 0
    for urgency in range(plan.nodes[change.behind].phase, len(deadlines)):
        clock = plan.nodes[clock_of(problem, plan, change.route, urgency)].cost
        lateness += growth(clock, change.cost, deadlines[urgency])
    return lateness


@kernel
def is_broken_by(problem: Problem, plan: Plan, route: int) -> bool:
    for urgency, deadline in enumerate(problem.fleet.deadlines):
        if plan.nodes[clock_of(problem, plan, route, urgency)].cost > deadline:
            return True
    return False


def lateness_of(problem: Problem, tour: Tour) -> int:
    if not applies(problem):
        return 0
    costs, firsts = entry_costs(problem, tour), np.flatnonzero(np.roll(closings(tour), 1))
    elapsed, urgencies = np.cumsum(costs), problem.fleet.urgency[bare(tour) // 2]
    lateness = 0
    for urgency, deadline in enumerate(problem.fleet.deadlines):
        done = np.maximum.reduceat(np.where(urgencies <= urgency, elapsed, 0), firsts)
        lateness += int(np.maximum(done - (elapsed - costs)[firsts] - deadline, 0).sum())
    return lateness


DEADLINE = Limit(
    applies=applies,
    price=price,
    added=added,
    reads_cost=True,
    price_name="lateness_price",
    floor=0.1,
    ceiling=ceiling,
    is_broken_by=is_broken_by,
    is_kept_by=lambda problem, tour: not lateness_of(problem, tour),
)
