"""The clocks of the rule of deadlines, as nodes are linked and unlinked.

A node's *phase* is the urgency of the most urgent task that its route has yet to serve. It tells
at once which clocks a detour delays. Only when the last task of a phase comes or goes does anything
have to be walked, and then only back to the task of that phase before it.
"""

import math

from islands.search.jit import kernel, subroutine
from islands.search.plan import Plan, edit
from islands.search.problem import Problem
from islands.search.rules.accounts import DEADLINE_ACCOUNT
from islands.search.rules.deadline import clock_of
from islands.search.rules.rule import growth


@kernel
def time_on_leaving(problem: Problem, plan: Plan, node: int, phase: int, enough: float) -> int:
    """What the route has cost by the end of `node`, which `phase` follows. Or just `enough`."""
    route, time = plan.nodes[node].route, 0
    while node != route and time < enough:
        here = plan.nodes[node]
        if here.phase < phase:
            return time + int(plan.nodes[clock_of(problem, plan, route, here.phase)].cost)
        node = here.previous
        time += problem.modes[here.mode].service + plan.nodes[node].deadhead
    return time


@kernel
def price_of_coming_last(problem: Problem, plan: Plan, mode: int, after: int, most: float) -> float:
    """What lateness `mode` itself would pay behind `after`. Beyond `most` that is not exact."""
    before, way, deadlines = plan.nodes[after], problem.modes[mode], problem.fleet.deadlines
    urgency, phase = problem.fleet.urgency[mode >> 1], plan.nodes[before.next].phase
    if urgency >= phase:
        return 0.0
    price: float = plan.accounts[DEADLINE_ACCOUNT].price
    clock = plan.nodes[clock_of(problem, plan, before.route, urgency)].cost
    time = time_on_leaving(
        problem, plan, after, phase, max(clock, deadlines[urgency]) + most / price + 1
    )
    time += problem.distance[before.end, way.start] + way.service
    lateness = 0
    for due in range(urgency, phase):
        clock = plan.nodes[clock_of(problem, plan, before.route, due)].cost
        lateness += growth(clock, time - clock, deadlines[due])
    return price * lateness


@kernel
def set_clocks(
    problem: Problem, plan: Plan, route: int, first: int, beyond: int, time: int
) -> None:
    """Set those from one urgency to before another, and book what that does to the lateness."""
    for urgency in range(first, beyond):
        clock = edit(plan, clock_of(problem, plan, route, urgency))
        deadline = problem.fleet.deadlines[urgency]
        plan.accounts[DEADLINE_ACCOUNT].excess += growth(clock.cost, time - clock.cost, deadline)
        clock.cost = time


@kernel
def delay(problem: Problem, plan: Plan, route: int, phase: int, cost: int) -> None:
    """Advance the clocks that a detour before `phase` delays. The rule has booked that already."""
    for urgency in range(phase, len(problem.fleet.deadlines)):
        edit(plan, clock_of(problem, plan, route, urgency)).cost += cost


@subroutine
def extend_phase(problem: Problem, plan: Plan, task: int) -> None:
    """`task` has just been linked, and is more urgent than all that follows it."""
    route, phase = plan.nodes[task].route, plan.nodes[task].phase
    urgency = problem.fleet.urgency[task]
    time = time_on_leaving(problem, plan, task, phase, math.inf)
    set_clocks(problem, plan, route, urgency, phase, time)
    node = task
    while node != route and plan.nodes[node].phase > urgency:
        edit(plan, node).phase = urgency
        node = plan.nodes[node].previous


@subroutine
def shorten_phase(problem: Problem, plan: Plan, node: int, urgency: int, took: int) -> None:
    """The last task of this `urgency` has gone. From the end of `node` it `took` so long."""
    route, phase = plan.nodes[node].route, plan.nodes[plan.nodes[node].next].phase + 0
    time = plan.nodes[clock_of(problem, plan, route, urgency)].cost - took
    while node != route and phase > urgency:
        here = plan.nodes[node]
        own = min(phase, max(urgency, problem.fleet.urgency[here.mode >> 1] + 0))
        set_clocks(problem, plan, route, own, phase, time)
        phase = own
        if phase > urgency:
            edit(plan, node).phase = phase
        node = here.previous
        time -= problem.modes[here.mode].service + plan.nodes[node].deadhead
    set_clocks(problem, plan, route, urgency, phase, 0)
