"""Take strings of tasks out of the routes around one task.

After Christiaens and Vanden Berghe, "Slack induction by string removals for vehicle routing".
"""

from islands.search.jit import kernel
from islands.search.kernels.links import unlink
from islands.search.kernels.rng import Rng, below, uniform
from islands.search.kernels.settings import Moves
from islands.search.plan import ABSENT, Plan
from islands.search.problem import Problem
from islands.search.rules.accounts import breach, is_at_fault

REPAIRS = 0.3
"""The share of an infeasible plan's steps that go to the routes at fault."""

WHOLE_BLOCKS = 0.4
"""The share of the ruins at a border that take all the kerbs of their blocks."""

BORDER = 12
"""A task is at a border if one of so many nearest is at home on another route."""

SECOND_CUT = 0.3
"""The chance that a route which has lost a string may lose another."""


@kernel
def next_centre(problem: Problem, plan: Plan, rng: Rng) -> int:
    """Tasks take turns, each near the last, so a step finds most of its data still in the cache."""
    tally = plan.tally
    if breach(plan) and uniform(rng) < REPAIRS:
        task = offending_task(problem, plan, rng)
        if task < problem.tasks:
            return task
    tally.sweep = tally.sweep + 1 if tally.sweep + 1 < problem.tasks else 0
    return int(tally.sweep)


@kernel
def offending_task(problem: Problem, plan: Plan, rng: Rng) -> int:
    """A node of a route that breaks a limit, or ABSENT if none owns up to it."""
    routes = plan.tally.routes
    first = below(rng, routes)
    for turn in range(first, first + routes):
        route = problem.tasks + (turn if turn < routes else turn - routes)
        if is_at_fault(problem, plan, route):
            depot = plan.nodes[route]
            node: int = depot.next
            for _ in range(below(rng, depot.size)):
                node = plan.nodes[node].next
            return node
    return ABSENT


@kernel
def ruin(problem: Problem, plan: Plan, moves: Moves, centre: int, rng: Rng) -> int:
    """Remove strings near `centre`, list their tasks in `plan.removed`, and count them."""
    longest = max(2, min(moves.string_length, problem.tasks // max(1, plan.tally.routes - 1)))
    strings = 1 + int(uniform(rng) * (4 * moves.removed_tasks / (1 + longest) - 1))
    removed = 0
    for rank in range(problem.neighbours.shape[1]):
        task = problem.neighbours[centre, rank]
        node = plan.nodes[task]
        if node.route == ABSENT:
            continue
        if plan.nodes[node.trip].saved and uniform(rng) > SECOND_CUT:
            continue
        length = 1 + below(rng, min(longest, plan.nodes[node.route].size))
        removed = remove_string(problem, plan, task, length, removed, rng)
        strings -= 1
        if strings <= 0:
            break
    if problem.shape is not None:
        return remove_other_kerbs(problem, plan, centre, removed, rng)
    return removed


@kernel
def is_at_a_border(problem: Problem, plan: Plan, centre: int) -> bool:
    home = plan.homes[centre].route
    for rank in range(min(BORDER, problem.neighbours.shape[1])):
        if plan.homes[problem.neighbours[centre, rank]].route != home:
            return True
    return bool(home == ABSENT)


@kernel
def remove_other_kerbs(problem: Problem, plan: Plan, centre: int, removed: int, rng: Rng) -> int:
    """A kerb can go to another route only if the rest of its block is free to follow."""
    shape, count = problem.shape, removed
    if uniform(rng) > WHOLE_BLOCKS or not is_at_a_border(problem, plan, centre):
        return count
    for entry in range(removed):
        task = plan.removed[entry].task
        for index in range(shape.first_ties[task], shape.first_ties[task + 1]):
            tie = shape.ties[index]
            if tie.of_kerbs and plan.nodes[tie.other].route != ABSENT:
                count = remove_task(problem, plan, tie.other, count)
    return count


@kernel
def remove_task(problem: Problem, plan: Plan, task: int, removed: int) -> int:
    unlink(problem, plan, task)
    plan.removed[removed].task = task
    return removed + 1


@kernel
def remove_string(
    problem: Problem, plan: Plan, task: int, length: int, removed: int, rng: Rng
) -> int:
    """Remove up to `length` consecutive tasks of one trip, `task` among them."""
    for _ in range(below(rng, length)):
        if plan.nodes[task].previous < problem.tasks:
            task = plan.nodes[task].previous
    for _ in range(length):
        before, behind = plan.nodes[task].previous, plan.nodes[task].next
        removed = remove_task(problem, plan, task, removed)
        task = behind if behind < problem.tasks else before
        if task >= problem.tasks:
            break
    return removed
