"""The only ways to change a plan: link and unlink nodes, then commit to that or roll it back."""

from islands.search.jit import kernel
from islands.search.kernels.clocks import delay, extend_phase, shorten_phase
from islands.search.plan import ABSENT, Plan, edit, seen_from
from islands.search.problem import Problem
from islands.search.rules.accounts import (
    DEADLINE_ACCOUNT,
    accounts_in_use,
    book,
    breach,
    longest_route,
    untidiness,
)
from islands.search.rules.continuity import breaks_added
from islands.search.rules.fixed_cost import fixed_costs
from islands.search.rules.rule import Change, change_of
from islands.search.tour import BASE_SHIFT


@kernel
def charge(problem: Problem, plan: Plan, change: Change) -> None:
    """Enter `change` in its route, its trip and the accounts. Its task has yet to move."""
    depot, stop = edit(plan, change.route), edit(plan, change.trip)
    book(problem, plan, change)
    plan.tally.cost += change.cost
    depot.cost += change.cost
    depot.breaks += change.breaks
    depot.changed = True
    stop.load += change.demand
    if problem.fleet is not None:
        delay(problem, plan, change.route, plan.nodes[change.behind].phase, change.cost)


@kernel
def link(problem: Problem, plan: Plan, node: int, mode: int, after: int) -> None:
    """Put `node` behind `after`. A stop may only go at the end of a route."""
    if problem.fleet is not None:
        problem = seen_from(problem, plan, after)
    way, new, before = problem.modes[mode], edit(plan, node), edit(plan, after)
    behind, route = edit(plan, before.next), before.route
    new.previous, new.next = after, before.next
    new.mode, new.start, new.end = mode, way.start, way.end
    if node < problem.tasks:
        new.trip = before.trip
        edit(plan, route).size += 1
    else:
        new.trip, new.load = node, 0
    before.next = behind.previous = node
    bypassed = before.deadhead
    before.deadhead = problem.distance[before.end, way.start]
    new.deadhead = problem.distance[way.end, behind.start]
    cost = before.deadhead + way.service + new.deadhead - bypassed
    breaks = 0
    if problem.shape is not None:
        breaks = breaks_added(problem, before.mode, mode, behind.mode)
    change = change_of(route, new.trip, cost, way.demand, breaks, node, route, new.next)
    charge(problem, plan, change)
    new.route = route
    if problem.fleet is not None:
        new.phase = behind.phase
        if problem.fleet.urgency[mode >> 1] < new.phase:
            extend_phase(problem, plan, node)


@kernel
def unlink(problem: Problem, plan: Plan, task: int) -> None:
    if problem.fleet is not None:
        problem = seen_from(problem, plan, task)
    old = edit(plan, task)
    way, before, behind = problem.modes[old.mode], edit(plan, old.previous), edit(plan, old.next)
    before.next, behind.previous = old.next, old.previous
    took = before.deadhead + way.service
    before.deadhead = problem.distance[before.end, behind.start]
    cost, breaks = before.deadhead - took - old.deadhead, 0
    if problem.shape is not None:
        breaks = breaks_added(problem, before.mode, old.mode, behind.mode)
    change = change_of(old.route, old.trip, cost, -way.demand, -breaks, task, ABSENT, old.next)
    charge(problem, plan, change)
    plan.nodes[old.route].size -= 1
    old.route = ABSENT
    if problem.fleet is not None and old.phase < behind.phase:
        shorten_phase(problem, plan, old.previous, old.phase, took)


@kernel
def station(problem: Problem, plan: Plan, route: int, base: int) -> None:
    """Give an empty route to `base`."""
    depot, way = edit(plan, route), problem.fleet.modes[base, 2 * problem.tasks]
    depot.base, depot.start, depot.end = base, way.start, way.end


@kernel
def entry(plan: Plan, node: int) -> int:
    """What a tour has for `node`."""
    return int(plan.nodes[node].mode | plan.nodes[node].base << BASE_SHIFT)


@kernel
def commit(problem: Problem, plan: Plan) -> None:
    tally = plan.tally
    for index in range(tally.saved):
        plan.nodes[plan.journal[index].number].saved = False
    tally.saved = 0
    tally.committed_cost = tally.cost
    for rule in range(accounts_in_use(plan)):
        plan.accounts[rule].committed_excess = plan.accounts[rule].excess
    if tally.routes < tally.most_routes and plan.nodes[problem.tasks + tally.routes - 1].size:
        tally.routes += 1


@kernel
def roll_back(plan: Plan) -> None:
    tally = plan.tally
    for index in range(tally.saved):
        plan.nodes[plan.journal[index].number] = plan.journal[index]
    tally.saved = 0
    tally.cost = tally.committed_cost
    for rule in range(accounts_in_use(plan)):
        plan.accounts[rule].excess = plan.accounts[rule].committed_excess


@kernel
def keep_if_best(problem: Problem, plan: Plan) -> None:
    """Copy the routes that have changed into `plan.best`, if it is better and at worst late."""
    tally = plan.tally
    lateness = plan.accounts[DEADLINE_ACCOUNT].excess
    if breach(plan) > lateness:
        return
    longest, total = longest_route(problem, plan), tally.cost + untidiness(plan)
    if problem.fleet is not None:
        total += fixed_costs(problem, plan)
    if (lateness, longest, total) >= (tally.best_lateness, tally.best_longest, tally.best_total):
        return
    tally.best_lateness, tally.best_longest, tally.best_total = lateness, longest, total
    for route in range(problem.tasks, problem.tasks + tally.routes):
        if plan.nodes[route].changed:
            plan.nodes[route].changed = False
            node = route
            while True:
                plan.best[node].next = plan.nodes[node].next
                plan.best[node].mode = entry(plan, node)
                node = plan.nodes[node].next
                if node == route:
                    break
