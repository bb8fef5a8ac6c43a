"""A plan under search: routes as circular linked lists, with a journal to undo a step.

Node `t` is task `t`. After the tasks come the *stops*: one depot node for each route, then a pool
of visits to dump sites. A route goes by its depot node, and a trip by the stop that opens it.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from islands.search.kernels.jit import kernel, view
from islands.search.problem import UNLIMITED, Indices, Problem, Records

Record: TypeAlias = Any

ABSENT = 2**32 - 1
"""The route of a node that is in none."""

GROSS_OVERLOAD = 10

NODE = np.dtype(
    [
        ("previous", np.uint32),
        ("next", np.uint32),
        ("route", np.uint32),
        ("trip", np.uint32),
        ("mode", np.uint32),
        ("start", np.uint32),
        ("end", np.uint32),
        ("deadhead", np.int32),  # From this node to the next.
        ("load", np.int64),  # Of the trip that a stop opens.
        ("cost", np.int64),  # Of the route that a depot node opens.
        ("size", np.int32),  # Tasks in that route.
        ("changed", np.bool_),  # Whether that route differs from the one in the best plan.
        ("saved", np.bool_),  # Whether this step's journal has the node.
        ("number", np.uint32),  # Its own index, so that a copy can find its way back.
        ("position", np.uint32),  # In the draft, when its route was last read into that.
    ],
    align=True,
)

LINK = np.dtype([("next", np.uint32), ("mode", np.uint32)], align=True)

TALLY = np.dtype(
    [
        ("cost", np.int64),
        ("overload", np.int64),
        ("overtime", np.int64),
        ("committed_cost", np.int64),
        ("committed_overload", np.int64),
        ("committed_overtime", np.int64),
        ("best_cost", np.int64),
        ("best_longest", np.int64),
        ("load_price", np.float64),  # The penalty for a unit of overload.
        ("time_price", np.float64),
        ("balance_price", np.float64),  # The weight of the longest route.
        ("tasks", np.int64),  # How many the plan has: it may be part of a larger one.
        ("routes", np.int64),  # Depot nodes in play. The last is empty while there are spares.
        ("most_routes", np.int64),
        ("saved", np.int64),  # The length of the journal.
        ("sweep", np.int64),  # Where in `Plan.tasks` the last ruin began.
        ("next_visit", np.int64),  # Where to look for a free node in the pool.
        ("credit", np.int64),  # Nodes that moves on whole routes may still walk.
    ],
    align=True,
)


REMOVED = np.dtype([("task", np.uint32), ("key", np.int64)], align=True)

DRAFT = np.dtype(
    [
        ("mode", np.uint32),
        ("visit", np.uint32),  # The mode of a visit to a dump site before this task, or 0.
        ("deadhead", np.int32),  # Behind this position, as it was when the route was read.
        ("carried", np.int64),  # The demand of the route up to here.
        # The rest is working space for rearranging and for dynamic programming.
        ("spare", np.uint32),
        ("came_from", np.uint32),
        ("window", np.uint32),
        ("leap", np.uint32),
        ("cheapest", np.float64),
    ],
    align=True,
)


class Plan(NamedTuple):
    nodes: Records
    best: Records
    """The links of the best feasible plan that this one has been."""
    tasks: Indices
    tally: Record
    journal: Records
    """The nodes that this step has changed, as they were before."""
    removed: Records
    draft: Records


class Population(NamedTuple):
    """Plans side by side, a row for each, and the working space that they share."""

    nodes: Records
    best: Records
    tasks: Indices
    tallies: Records
    journal: Records
    removed: Records
    draft: Records


def empty_population(problem: Problem, size: int, most_routes: int) -> Population:
    nodes = problem.tasks * (2 if problem.dump_sites else 1) + most_routes

    def records(layout: np.dtype[np.void], *shape: int) -> Records:
        return np.zeros(shape, layout).view(np.recarray)

    population = Population(
        nodes=records(NODE, size, nodes),
        best=records(LINK, size, nodes),
        tasks=np.zeros((size, problem.tasks), np.uint32),
        tallies=records(TALLY, size),
        journal=records(NODE, nodes),
        removed=records(REMOVED, problem.tasks),
        draft=records(DRAFT, problem.tasks + 4),
    )
    population.nodes.number = np.arange(nodes)
    population.tallies.most_routes = most_routes
    return population


@view
def member(population: Population, index: int) -> Plan:
    nodes, best, tasks, tallies, journal, removed, draft = population
    return Plan(nodes[index], best[index], tasks[index], tallies[index], journal, removed, draft)


@kernel
def save(plan: Plan, node: int) -> None:
    record = plan.nodes[node]
    if not record.saved:
        plan.journal[np.uint32(plan.tally.saved)] = record
        plan.tally.saved += 1
        record.saved = True


@view
def edit(plan: Plan, node: int) -> Record:
    """The record of `node`, with its present state kept for `roll_back`."""
    save(plan, node)
    return plan.nodes[node]


@kernel
def commit(problem: Problem, plan: Plan) -> None:
    tally = plan.tally
    for entry in range(tally.saved):
        plan.nodes[plan.journal[entry].number].saved = False
    tally.saved = 0
    tally.committed_cost = tally.cost
    tally.committed_overload = tally.overload
    tally.committed_overtime = tally.overtime
    if tally.routes < tally.most_routes and plan.nodes[problem.tasks + tally.routes - 1].size:
        tally.routes += 1


@kernel
def roll_back(plan: Plan) -> None:
    tally = plan.tally
    for entry in range(tally.saved):
        plan.nodes[plan.journal[entry].number] = plan.journal[entry]
    tally.saved = 0
    tally.cost = tally.committed_cost
    tally.overload = tally.committed_overload
    tally.overtime = tally.committed_overtime


@kernel
def growth(amount: int, change: int, limit: int) -> int:
    """By how much `change` raises the excess of `amount` over `limit`."""
    return max(amount + change, limit) - max(amount, limit)


@kernel
def added_overload(problem: Problem, load: int, change: int) -> int:
    """By how much `change` raises a trip's overload, in which gross overload counts many times.

    A penalty that suits most routes is too low for the farthest. If it were linear these would
    merge, as many as there are, and by the time that it had risen the plan would be a wreck.
    """
    gross = growth(load, change, problem.capacity + problem.tolerance)
    return growth(load, change, problem.capacity) + GROSS_OVERLOAD * gross


@kernel
def charge(problem: Problem, plan: Plan, route: int, trip: int, cost: int, demand: int) -> None:
    """Add `cost` to a route and `demand` to one of its trips."""
    depot, stop, tally = edit(plan, route), edit(plan, trip), plan.tally
    tally.cost += cost
    tally.overtime += growth(depot.cost, cost, problem.shift)
    tally.overload += added_overload(problem, stop.load, demand)
    depot.cost += cost
    depot.changed = True
    stop.load += demand


@kernel
def link(problem: Problem, plan: Plan, node: int, mode: int, after: int) -> None:
    """Put `node` behind `after`. A stop may only go at the end of a route."""
    way, new, before = problem.modes[mode], edit(plan, node), edit(plan, after)
    behind = edit(plan, before.next)
    new.previous, new.next, new.route = after, before.next, before.route
    new.mode, new.start, new.end = mode, way.start, way.end
    if node < problem.tasks:
        new.trip = before.trip
        edit(plan, new.route).size += 1
    else:
        new.trip, new.load = node, 0
    before.next = behind.previous = node
    bypassed = before.deadhead
    before.deadhead = problem.distance[before.end, way.start]
    new.deadhead = problem.distance[way.end, behind.start]
    cost = before.deadhead + way.service + new.deadhead - bypassed
    charge(problem, plan, new.route, new.trip, cost, way.demand)


@kernel
def unlink(problem: Problem, plan: Plan, task: int) -> None:
    old = edit(plan, task)
    way, before, behind = problem.modes[old.mode], edit(plan, old.previous), edit(plan, old.next)
    before.next, behind.previous = old.next, old.previous
    saving = before.deadhead + way.service + old.deadhead
    before.deadhead = problem.distance[before.end, behind.start]
    charge(problem, plan, old.route, old.trip, before.deadhead - saving, -way.demand)
    plan.nodes[old.route].size -= 1
    old.route = ABSENT


@kernel
def longest_route(problem: Problem, plan: Plan) -> int:
    """The cost of the dearest route if the work is to be balanced, and 0 if not."""
    longest = 0
    if problem.balance:
        for route in range(problem.tasks, problem.tasks + plan.tally.routes):
            longest = max(longest, plan.nodes[route].cost)
    return longest


@kernel
def energy(problem: Problem, plan: Plan) -> float:
    """What the annealing minimises: the cost, and a penalty for each rule that is broken."""
    tally = plan.tally
    penalty: float = tally.load_price * tally.overload + tally.time_price * tally.overtime
    total: float = tally.cost + penalty + tally.balance_price * longest_route(problem, plan)
    return total


@kernel
def keep_if_best(problem: Problem, plan: Plan) -> None:
    """Copy the routes that have changed into `plan.best`, if the plan is feasible and better."""
    tally = plan.tally
    if tally.overload or tally.overtime:
        return
    longest = longest_route(problem, plan)
    if longest > tally.best_longest:
        return
    if longest == tally.best_longest and tally.cost >= tally.best_cost:
        return
    tally.best_longest, tally.best_cost = longest, tally.cost
    for route in range(problem.tasks, problem.tasks + tally.routes):
        if plan.nodes[route].changed:
            plan.nodes[route].changed = False
            node = route
            while True:
                plan.best[node].next = plan.nodes[node].next
                plan.best[node].mode = plan.nodes[node].mode
                node = plan.nodes[node].next
                if node == route:
                    break


@kernel
def is_timed(problem: Problem) -> bool:
    """Whether the cost of a single route matters, and not just the total."""
    return problem.balance or problem.shift < UNLIMITED
