"""The work is shared evenly. The excess is the whole cost of the longest route."""

from islands.search.jit import kernel
from islands.search.plan import Plan, Record
from islands.search.problem import Problem
from islands.search.rules.rule import Change, Rule, Stage, growth
from islands.search.shape import ramp

PRESSURE = {0.0: 1.0, 0.8: 16.0, 1.0: 1000.0}
"""The weight of the longest route for each vehicle, as a round matures. In the end it rules."""

COMPACT_PRESSURE = {0.7: 1.0, 1.0: 2.0}
"""In a compact plan. With less, vehicles stay at home. With more, territories are torn up."""

TINY_PRESSURE = 5000
"""Divided by the square of the number of tasks, so that from about 70 on it has no effect."""


def applies(problem: Problem) -> bool:
    return problem.balance


def price(problem: Problem, stage: Stage) -> float:
    if problem.shape:
        return stage.routes * ramp(COMPACT_PRESSURE, stage.maturity)
    usual = ramp(PRESSURE, stage.maturity)
    # With few tasks the least gain can need a very different plan, which only heat will find.
    # So half of the spans press hard while the plan is still hot.
    early = stage.rng.integers(2) * TINY_PRESSURE / problem.tasks**2
    return stage.routes * float(max(usual, early))


def ranked_longest(problem: Problem, longest: int, untidiness: int) -> int:
    """What ranks a plan before all else: its longest route, and a like share of its shape.

    An even plan pays for that route thrice for each vehicle: in its cost, and by the pressure.
    """
    return longest + untidiness // (3 * problem.vehicles) if problem.balance else 0


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    cost = plan.nodes[change.route].cost
    if change.cost >= 0 or cost < account.excess:
        return growth(cost, change.cost, account.excess)
    longest: int = cost + change.cost
    for route in range(problem.tasks, problem.tasks + plan.tally.routes):
        if route != change.route:
            longest = max(longest, plan.nodes[route].cost)
    return int(longest - account.excess)


BALANCE = Rule(applies=applies, price=price, added=added, reads_cost=True)
