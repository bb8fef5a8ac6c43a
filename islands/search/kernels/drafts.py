"""Whole routes as runs of modes in an array, for moves that rearrange more than a few tasks."""

from islands.search.jit import kernel, subroutine
from islands.search.kernels.clocks import set_clocks
from islands.search.kernels.dumps import place_dumps
from islands.search.kernels.links import charge, link
from islands.search.plan import ABSENT, POOL, Plan, edit, seen_from
from islands.search.problem import Problem
from islands.search.rules.rule import change_of


@subroutine
def read_route(problem: Problem, plan: Plan, route: int, at: int, backward: int) -> int:
    """Copy the tasks of `route` into the draft behind position `at`, with the depot at each end.

    Notes each task's position and the demand up to it. Returns where the closing depot is.
    """
    draft = plan.draft
    draft[at].mode, draft[at].carried = 2 * problem.tasks, 0
    node = route
    while True:
        left, node = node, plan.nodes[node].previous if backward else plan.nodes[node].next
        draft[at].deadhead = plan.nodes[node if backward else left].deadhead
        if problem.fleet is not None:
            draft[at].phase = plan.nodes[left if backward else node].phase
        if node < problem.tasks or node == route:
            mode = plan.nodes[node].mode
            at += 1
            draft[at].mode = problem.modes[mode].opposite if backward else mode
            draft[at].carried = draft[at - 1].carried + problem.modes[mode].demand
            if node == route:
                plan.tally.credit -= plan.nodes[route].size
                return at
            plan.nodes[node].position = at


@kernel
def deadhead(problem: Problem, mode: int, next_mode: int) -> int:
    cost: int = problem.distance[problem.modes[mode].end, problem.modes[next_mode].start]
    return cost


@kernel
def leg(problem: Problem, mode: int, next_mode: int) -> int:
    """The cost from the end of `mode` to the end of the next."""
    return deadhead(problem, mode, next_mode) + int(problem.modes[next_mode].service)


@kernel
def reverse_stretch(problem: Problem, plan: Plan, first: int, last: int) -> None:
    """Serve positions `first` to `last` in the opposite order, turning the tasks that may turn."""
    while first <= last:
        front, back = plan.draft[first], plan.draft[last]
        front.mode, back.mode = (
            problem.modes[back.mode].opposite,
            problem.modes[front.mode].opposite,
        )
        first, last = first + 1, last - 1


@subroutine
def swap_stretches(plan: Plan, cuts: tuple[int, int, int, int]) -> None:
    """Cut the draft behind four rising positions, and swap the first and third pieces between."""
    draft = plan.draft
    first, second, third, fourth = cuts
    at = first
    for begin, end in ((third, fourth), (second, third), (first, second)):
        for position in range(begin + 1, end + 1):
            at += 1
            draft[at].spare = draft[position].mode
    for position in range(first + 1, fourth + 1):
        draft[position].mode = draft[position].spare


@kernel
def clear_route(problem: Problem, plan: Plan, route: int) -> None:
    """Empty `route`. Its tasks must be written into some route before the step ends."""
    if problem.fleet is not None:
        problem = seen_from(problem, plan, route)
        set_clocks(problem, plan, route, 0, len(problem.fleet.deadlines), 0)
    depot = edit(plan, route)
    stop = plan.nodes[depot.previous].trip
    while stop != route:
        visit = edit(plan, stop)
        charge(problem, plan, change_of(route, stop, 0, -visit.load, 0, ABSENT, ABSENT, route))
        visit.route = ABSENT
        stop = plan.nodes[visit.previous].trip
    breaks = 0 - depot.breaks  # The field is unsigned.
    change = change_of(route, route, -depot.cost, -depot.load, breaks, ABSENT, ABSENT, route)
    charge(problem, plan, change)
    depot.previous = depot.next = route
    depot.deadhead = depot.size = 0


@kernel
def append(problem: Problem, plan: Plan, route: int, mode: int) -> None:
    """Add a task, or a visit to a dump site, to the end of `route`."""
    node, tally = mode >> 1, plan.tally
    if node > problem.tasks:
        pool = problem.tasks + tally.most_routes
        while plan.nodes[pool + tally.next_visit].route != ABSENT:
            tally.next_visit = (tally.next_visit + 1) % (POOL * problem.tasks)
        node = pool + tally.next_visit
    link(problem, plan, node, mode, plan.nodes[route].previous)


@subroutine
def write_draft(problem: Problem, plan: Plan, route: int, other: int) -> None:
    """Replace `route` and `other`, which may be the same, by the routes in the draft."""
    count = 1 if route == other else 2
    for index in range(count):
        clear_route(problem, plan, other if index else route)
    begin = 1
    for index in range(count):
        end = begin
        while plan.draft[end].mode != 2 * problem.tasks:
            end += 1
        if problem.fleet is not None:
            problem = seen_from(problem, plan, other if index else route)
        if problem.dump_sites:
            place_dumps(problem, plan, begin, end)
        for at in range(begin, end):
            if plan.draft[at].visit:
                append(problem, plan, other if index else route, plan.draft[at].visit)
            append(problem, plan, other if index else route, plan.draft[at].mode)
        plan.tally.credit -= end - begin
        begin = end + 2
