"""Between a tour, in which a plan travels, and the linked lists in which it is searched."""

from islands.search.jit import entry_point
from islands.search.kernels.drafts import append
from islands.search.kernels.links import commit, entry, keep_if_best, station
from islands.search.plan import ABSENT, Population, member
from islands.search.problem import DEPOT_PLACE, UNLIMITED, Problem
from islands.search.rules.accounts import ACCOUNTS
from islands.search.tour import Tour


@entry_point
def load_tour(problem: Problem, population: Population, index: int, tour: Tour) -> None:
    """Make individual `index` the plan that `tour` describes, with no memory of a better one.

    The tour is bare: each depot node has been told its base.
    """
    plan = member(population, index)
    tally = plan.tally
    for node in range(len(plan.nodes)):
        plan.nodes[node].route, plan.nodes[node].cost = ABSENT, 0
    for route in range(problem.tasks, problem.tasks + tally.most_routes):
        depot = plan.nodes[route]
        depot.previous = depot.next = depot.route = depot.trip = route
        depot.start = depot.end = DEPOT_PLACE
        depot.mode = 2 * problem.tasks
        depot.deadhead = depot.load = depot.cost = depot.size = depot.breaks = 0
        depot.changed = False
        if problem.fleet is not None:
            station(problem, plan, route, depot.base)
            depot.phase = len(problem.fleet.deadlines)
        plan.best[route].next, plan.best[route].mode = route, depot.mode
    for rule in range(ACCOUNTS):
        plan.accounts[rule].excess = 0
    tally.cost = tally.routes = tally.credit = 0
    tally.best_lateness = tally.best_longest = tally.best_total = UNLIMITED

    for mode in tour:
        if mode == 2 * problem.tasks:
            tally.routes += 1
        else:
            append(problem, plan, problem.tasks + tally.routes, mode)
    commit(problem, plan)
    keep_if_best(problem, plan)


@entry_point
def dump_tour(problem: Problem, population: Population, index: int, best: bool, tour: Tour) -> int:
    """Write individual `index` as it is, or as it was at its `best`. Returns the tour's length."""
    plan = member(population, index)
    length = 0
    for route in range(problem.tasks, problem.tasks + plan.tally.routes):
        node = plan.best[route].next if best else plan.nodes[route].next
        if node == route:
            continue
        while True:
            tour[length] = plan.best[node].mode if best else entry(plan, node)
            length += 1
            if node == route:
                break
            node = plan.best[node].next if best else plan.nodes[node].next
    return length
