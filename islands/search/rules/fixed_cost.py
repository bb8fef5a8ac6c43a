"""A vehicle that is sent out has a fixed cost. The excess is what the routes have paid of theirs.

Paid at once, it would stop any route from opening, and reward nothing but the removal of a route's
very last task. So a route pays by instalments as it fills, with load or with time. While the plan
is hot they are even, and work flows to the kind that does it most cheaply. Then ever more falls due
at the start, which draws the emptiest routes on to their end. Plans are ranked by the true cost.
"""

from islands.search.jit import kernel
from islands.search.plan import Plan, Record
from islands.search.problem import Problem
from islands.search.rules.rule import Change, Rule, at_face_value
from islands.search.shape import ramp
from islands.search.tour import Tour, route_bases

INSTALMENTS = {0.0: 1.0, 0.35: 0.7, 0.55: 0.1, 0.8: 0.01, 1.0: 1e-4}
"""What the last unit of a route's work pays, as a share of an even part, as a round matures."""

COMPACT_INSTALMENTS = {0.0: 1.0, 0.2: 0.7, 0.35: 0.02, 0.8: 0.005, 1.0: 1e-4}
"""Territories set early, and the vehicles must be chosen while their borders can still move."""


def applies(problem: Problem) -> bool:
    return problem.fleet is not None


def at_maturity(problem: Problem, maturity: float) -> Problem:
    if not problem.fleet:
        return problem
    instalment = ramp(COMPACT_INSTALMENTS if problem.shape else INSTALMENTS, maturity)
    return problem._replace(fleet=problem.fleet._replace(instalment=instalment))


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    return instalments(problem, plan.nodes[change.route], change.demand, change.cost)


@kernel
def instalments(problem: Problem, depot: Record, demand: int, cost: int) -> int:
    """What the route of `depot` pays for so much more of both."""
    base, instalment = problem.fleet.bases[depot.base], problem.fleet.instalment
    if not base.fixed_cost:
        return 0
    after = paid(base, instalment, depot.load + demand, depot.cost + cost)
    return after - paid(base, instalment, depot.load, depot.cost)


@kernel
def paid(base: Record, instalment: float, load: int, cost: int) -> int:
    filled = min(1.0, max(load * base.per_load, cost * base.per_cost))
    return int(base.fixed_cost * filled / (filled + instalment * (1 - filled)))


@kernel
def fixed_costs(problem: Problem, plan: Plan) -> int:
    """What the vehicles of `plan` really cost."""
    total = 0
    for route in range(problem.tasks, problem.tasks + plan.tally.routes):
        if plan.nodes[route].size:
            total += problem.fleet.bases[plan.nodes[route].base].fixed_cost
    return total


def fixed_costs_of(problem: Problem, tour: Tour) -> int:
    return int(problem.fleet.bases["fixed_cost"][route_bases(tour)].sum()) if problem.fleet else 0


FIXED_COST = Rule(applies=applies, price=at_face_value, added=added, reads_cost=True)
