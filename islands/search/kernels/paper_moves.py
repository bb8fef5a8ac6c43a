"""The five moves of the published method. Each changes the plan; the annealing may undo it."""

from islands.search.jit import kernel
from islands.search.kernels.drafts import (
    deadhead,
    read_route,
    reverse_stretch,
    swap_stretches,
    write_draft,
)
from islands.search.kernels.links import link, unlink
from islands.search.kernels.rng import Rng, below, uniform
from islands.search.kernels.settings import Moves
from islands.search.plan import Plan
from islands.search.problem import Problem


@kernel
def paper_move(problem: Problem, plan: Plan, moves: Moves, rng: Rng) -> None:
    draw = uniform(rng)
    if draw < moves.thresholds[0]:
        flip(problem, plan)
    elif draw < moves.thresholds[2]:
        insertion(problem, plan, 1 if draw < moves.thresholds[1] else 2, rng)
    elif draw < moves.thresholds[3]:
        two_opt(problem, plan, rng)
    else:
        swap(problem, plan, rng)


@kernel
def flip(problem: Problem, plan: Plan) -> None:
    """Turn each task that gains by it."""
    for task in range(problem.tasks):
        node = plan.nodes[task]
        before, turned = plan.nodes[node.previous], problem.modes[node.mode].opposite
        way = problem.modes[turned]
        cost = problem.distance[before.end, way.start]
        cost += problem.distance[way.end, plan.nodes[node.next].start]
        if cost < before.deadhead + node.deadhead:
            unlink(problem, plan, task)
            link(problem, plan, task, turned, node.previous)


@kernel
def place(problem: Problem, plan: Plan, task: int, after: int) -> None:
    """Link `task` behind `after`, in the cheaper direction."""
    before, behind = plan.nodes[after].mode, plan.nodes[plan.nodes[after].next].mode
    mode, turned = 2 * task, problem.modes[2 * task].opposite
    along = deadhead(problem, before, mode) + deadhead(problem, mode, behind)
    against = deadhead(problem, before, turned) + deadhead(problem, turned, behind)
    link(problem, plan, task, turned if against < along else mode, after)


@kernel
def insertion(problem: Problem, plan: Plan, length: int, rng: Rng) -> None:
    """Move one task, or two consecutive ones, to any place in any route, an empty one included."""
    first = below(rng, problem.tasks)
    last = first if length == 1 else plan.nodes[first].next
    spot = below(rng, problem.tasks + plan.tally.routes) - problem.tasks
    after = problem.tasks + spot if spot >= 0 else below(rng, problem.tasks)
    if last >= problem.tasks or after == first or after == last:  # noqa: SIM109
        return
    for index in range(length):
        unlink(problem, plan, last if index else first)
    for index in range(length):
        place(problem, plan, last if index else first, first if index else after)


@kernel
def swap(problem: Problem, plan: Plan, rng: Rng) -> None:
    """Exchange two tasks of different routes."""
    first, second = below(rng, problem.tasks), below(rng, problem.tasks)
    if plan.nodes[first].route == plan.nodes[second].route:
        return
    for task in (first, second):
        unlink(problem, plan, task)
    for task, after in ((first, plan.nodes[second].previous), (second, plan.nodes[first].previous)):
        place(problem, plan, task, after)


@kernel
def two_opt(problem: Problem, plan: Plan, rng: Rng) -> None:
    """Reverse a stretch of one route, or cut two routes and join the pieces another way."""
    first, second = below(rng, problem.tasks), below(rng, problem.tasks)
    route, other = plan.nodes[first].route, plan.nodes[second].route
    end = read_route(problem, plan, route, 0, False)
    if route == other or below(rng, 2):
        other, cut, other_cut = route, plan.nodes[first].position, 1 + below(rng, end - 1)
        reverse_stretch(problem, plan, min(cut, other_cut), max(cut, other_cut))
    else:
        last = read_route(problem, plan, other, end + 1, below(rng, 2) == 1)
        cut = plan.nodes[first].position - below(rng, 2)
        other_cut = plan.nodes[second].position - below(rng, 2)
        swap_stretches(plan, (cut, end - 1, other_cut, last - 1))
    write_draft(problem, plan, route, other)
