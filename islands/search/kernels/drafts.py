"""Whole routes as runs of modes in an array, for moves that rearrange more than a few tasks."""

from islands.search.kernels.dumps import place_dumps
from islands.search.kernels.jit import kernel
from islands.search.kernels.plan import ABSENT, Plan, charge, edit, link
from islands.search.problem import Indices, Problem


@kernel
def read_route(problem: Problem, plan: Plan, route: int, at: int, backward: bool) -> int:
    """Copy the tasks of `route` into the draft behind position `at`, with the depot at each end.

    Notes each task's position and the demand up to it. Returns where the closing depot is.
    """
    scratch = plan.scratch
    scratch.draft[at], scratch.carried[at] = 2 * problem.tasks, 0
    node = route
    while True:
        node = plan.nodes[node].previous if backward else plan.nodes[node].next
        if node < problem.tasks or node == route:
            mode = plan.nodes[node].mode
            at += 1
            scratch.draft[at] = problem.modes[mode].opposite if backward else mode
            scratch.carried[at] = scratch.carried[at - 1] + problem.modes[mode].demand
            if node == route:
                plan.tally.credit -= plan.nodes[route].size
                return at
            scratch.position[node] = at


@kernel
def deadhead(problem: Problem, mode: int, next_mode: int) -> int:
    cost: int = problem.distance[problem.modes[mode].end, problem.modes[next_mode].start]
    return cost


@kernel
def reverse_stretch(problem: Problem, draft: Indices, first: int, last: int) -> None:
    """Serve positions `first` to `last` in the opposite order, turning the tasks that may turn."""
    while first <= last:
        turned = problem.modes[draft[first]].opposite
        draft[first] = problem.modes[draft[last]].opposite
        draft[last] = turned
        first, last = first + 1, last - 1


@kernel
def swap_stretches(plan: Plan, cuts: tuple[int, int, int, int]) -> None:
    """Cut the draft behind four rising positions, and swap the first and third pieces between."""
    draft, redraft = plan.scratch.draft, plan.scratch.redraft
    first, second, third, fourth = cuts
    at = first
    for begin, end in ((third, fourth), (second, third), (first, second)):
        for position in range(begin + 1, end + 1):
            at += 1
            redraft[at] = draft[position]
    for position in range(first + 1, fourth + 1):
        draft[position] = redraft[position]


@kernel
def clear_route(problem: Problem, plan: Plan, route: int) -> None:
    """Empty `route`. Its tasks must be written into some route before the step ends."""
    depot = edit(plan, route)
    stop = plan.nodes[depot.previous].trip
    while stop != route:
        visit = edit(plan, stop)
        charge(problem, plan, route, stop, 0, -visit.load)
        visit.route = ABSENT
        stop = plan.nodes[visit.previous].trip
    charge(problem, plan, route, route, -depot.cost, -depot.load)
    depot.previous = depot.next = route
    depot.deadhead = depot.size = 0


@kernel
def write_route(problem: Problem, plan: Plan, route: int, modes: Indices, at: int) -> int:
    """Append `modes` from position `at` to `route`, up to the depot. Returns where that is."""
    pool, tally = problem.tasks + plan.tally.most_routes, plan.tally
    while modes[at] != 2 * problem.tasks:
        node = modes[at] // 2
        if node > problem.tasks:
            while plan.nodes[pool + tally.next_visit].route != ABSENT:
                tally.next_visit = (tally.next_visit + 1) % problem.tasks
            node = pool + tally.next_visit
        link(problem, plan, node, modes[at], plan.nodes[route].previous)
        at += 1
    return at


@kernel
def write_draft(problem: Problem, plan: Plan, route: int, other: int) -> None:
    """Replace `route` and `other`, which may be the same, by the routes in the draft."""
    routes = (route, other)
    count = 1 if route == other else 2
    for index in range(count):
        clear_route(problem, plan, routes[index])
    at = 1
    for index in range(count):
        modes, begin = plan.scratch.draft, at
        while plan.scratch.draft[at] != 2 * problem.tasks:
            at += 1
        if problem.dump_sites:
            modes, begin = plan.scratch.with_dumps, place_dumps(problem, plan, begin, at)
        write_route(problem, plan, routes[index], modes, begin)
        plan.tally.credit -= plan.nodes[routes[index]].size
        at += 2
