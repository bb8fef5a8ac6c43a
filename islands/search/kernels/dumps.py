"""When and where a route should empty: the best visits for a given order of tasks."""

import math

from islands.search.kernels.jit import kernel
from islands.search.kernels.plan import Plan
from islands.search.problem import Problem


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
def place_dumps(problem: Problem, plan: Plan, begin: int, end: int) -> int:
    """Copy the draft's tasks from `begin` to before `end` into `with_dumps`, with visits between.

    Dynamic programming in linear time: `cheapest[i]` is the least cost of visits and overload up
    to a trip that begins with task `i`. The trip before it either fits, and then begins within a
    sliding window, or pays for its overload. Returns where the copy begins.
    """
    scratch, price = plan.scratch, plan.tally.load_price
    draft, carried, window = scratch.draft, scratch.carried, scratch.window
    cheapest, choice = scratch.cheapest, scratch.choice
    cheapest[begin], carried[begin] = 0.0, 0
    front = back = 0
    overloaded, overloaded_from, too_far = math.inf, begin, begin
    for at in range(begin + 1, end + 1):
        carried[at] = carried[at - 1] + problem.modes[draft[at - 1]].demand
        while back > front and cheapest[window[back - 1]] >= cheapest[at - 1]:
            back -= 1
        window[back], back = at - 1, back + 1
        while carried[at] - carried[too_far] > problem.capacity:
            if cheapest[too_far] - price * carried[too_far] < overloaded:
                overloaded, overloaded_from = cheapest[too_far] - price * carried[too_far], too_far
            too_far += 1
        while window[front] < too_far:
            front += 1
        cheapest[at], choice[at, 0] = cheapest[window[front]], window[front]
        if overloaded + price * (carried[at] - problem.capacity) < cheapest[at]:
            cheapest[at] = overloaded + price * (carried[at] - problem.capacity)
            choice[at, 0] = overloaded_from
        if at < end:
            detour, choice[at, 1] = cheapest_visit(problem, draft[at - 1], draft[at])
            cheapest[at] += detour

    copy, head, trip = scratch.with_dumps, len(scratch.with_dumps) - 1, choice[end, 0]
    copy[head] = 2 * problem.tasks
    for at in range(end - 1, begin - 1, -1):
        head -= 1
        copy[head] = draft[at]
        if at == trip and at > begin:
            head -= 1
            copy[head], trip = choice[at, 1], choice[at, 0]
    return head
