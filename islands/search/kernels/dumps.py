"""When and where a route should empty: the best visits for a given order of tasks."""

import math

from islands.search.jit import kernel
from islands.search.plan import Plan
from islands.search.problem import Problem
from islands.search.rules.accounts import LOAD_ACCOUNT

HASTE = 20
"""How many times a detour counts before a task that the route is in a hurry to reach."""


@kernel
def cheapest_visit(problem: Problem, mode: int, next_mode: int) -> tuple[int, int]:
    """What emptying between two tasks adds at least, and the mode of that visit."""
    here, there = problem.modes[mode].end, problem.modes[next_mode].start
    least, chosen = 2**62, 0
    for site in range(problem.dump_sites):
        visit = 2 * (problem.tasks + 1 + site)
        way = problem.modes[visit]
        cost = problem.distance[here, way.start] + way.service + problem.distance[way.end, there]
        if cost < least:
            least, chosen = cost, visit
    return least - problem.distance[here, there], chosen


@kernel
def hurried_until(problem: Problem, plan: Plan, begin: int, end: int) -> int:
    """The position of a drafted task that has a deadline, as the step's luck has it, or -1."""
    until = begin + int(2 * plan.tally.luck * (end - begin))
    for at in range(until, end):
        if problem.fleet.urgency[plan.draft[at].mode >> 1] < len(problem.fleet.deadlines):
            return at
    return -1


@kernel
def place_dumps(problem: Problem, plan: Plan, begin: int, end: int) -> None:
    """Set the visits of the drafted route whose tasks run from `begin` to before `end`.

    Dynamic programming in linear time. `cheapest` is the least cost of visits and overload up to
    a trip that begins at a task. The trip before it either fits, and so begins within a sliding
    window, or pays for its overload. At times it hurries to an urgent task.
    """
    draft, price = plan.draft, plan.accounts[LOAD_ACCOUNT].price
    draft[begin].cheapest, draft[begin].carried = 0.0, 0
    hurry = -1
    if problem.fleet is not None:
        hurry = hurried_until(problem, plan, begin, end)
        price *= HASTE if hurry >= 0 else 1
    front = back = 0
    too_far = overloaded_from = begin
    overloaded = math.inf
    for at in range(begin + 1, end + 1):
        last, here = draft[at - 1], draft[at]
        here.carried = last.carried + problem.modes[last.mode].demand
        while back > front and draft[draft[back - 1].window].cheapest >= last.cheapest:
            back -= 1
        draft[back].window, back = at - 1, back + 1
        # A task may be too much for this kind of vehicle by itself. It then gets a trip of its own.
        while too_far < at - 1 and here.carried - draft[too_far].carried > problem.capacity:
            base = draft[too_far].cheapest - price * draft[too_far].carried
            if base < overloaded:
                overloaded, overloaded_from = base, too_far
            too_far += 1
        while draft[front].window < too_far:
            front += 1
        here.came_from = draft[front].window
        here.cheapest = draft[here.came_from].cheapest
        penalised = overloaded + price * (here.carried - problem.capacity)
        if penalised < here.cheapest:
            here.cheapest, here.came_from = penalised, overloaded_from
        detour, here.spare = cheapest_visit(problem, last.mode, here.mode)
        here.cheapest += detour * (HASTE if at <= hurry else 1)

    trip = draft[end].came_from
    for at in range(end - 1, begin - 1, -1):
        draft[at].visit = 0
        if at == trip and at > begin:
            draft[at].visit, trip = draft[at].spare, draft[at].came_from
