"""Moves that change who drives a route, from which depot, and where on its round it begins.

Every depot node holds a vehicle, even while its route is empty. So no kind can be overdrawn.
"""

from islands.search.jit import kernel
from islands.search.kernels.drafts import clear_route, deadhead, read_route, swap_stretches
from islands.search.kernels.links import station
from islands.search.kernels.rng import Rng, below, uniform
from islands.search.plan import ABSENT, Plan, seen_from
from islands.search.problem import Problem

OVERLOOKED = 0.25
"""The chance that a depot is passed over in favour of a farther one."""


@kernel
def kind_of(problem: Problem, plan: Plan, route: int) -> int:
    return int(problem.fleet.bases[plan.nodes[route].base].kind)


@kernel
def near_base(problem: Problem, kind: int, task: int, rng: Rng) -> int:
    """A base of this `kind` of vehicle, and most often that nearest to `task`."""
    fleet, nearest, least = problem.fleet, 0, 2**62
    for base in range(len(fleet.bases)):
        if fleet.bases[base].kind == kind:
            remoteness = fleet.modes[base, 2 * task].remoteness + 0
            if uniform(rng) < OVERLOOKED:
                remoteness = 2**32 + below(rng, 100)
            if remoteness < least:
                nearest, least = base, remoteness
    return nearest


@kernel
def lender(problem: Problem, plan: Plan, route: int, kind: int, rng: Rng) -> int:
    """Whose vehicle `route` takes, to be of this `kind`: its own if one is free, or ABSENT."""
    most = plan.tally.most_routes
    if plan.counts[kind] >= most or kind_of(problem, plan, route) == kind:
        return route
    holders, chosen, best = 0, ABSENT, -1.0
    for other in range(problem.tasks, problem.tasks + most):
        if kind_of(problem, plan, other) == kind:
            holders += 1
            merit = uniform(rng) + (0.5 if plan.nodes[other].size == 0 else 0.0)
            if merit > best:
                chosen, best = other, merit
    return route if holders < plan.counts[kind] else chosen


@kernel
def call_up_spare(problem: Problem, plan: Plan, task: int, rng: Rng) -> None:
    """Station an empty route near `task`, in a vehicle of any kind that is idle."""
    route = problem.tasks + plan.tally.routes - 1
    if plan.nodes[route].size:
        route = problem.tasks + below(rng, plan.tally.routes)
    if plan.nodes[route].size:
        return
    kind = below(rng, len(plan.counts))
    other = lender(problem, plan, route, kind, rng)
    if other != ABSENT and not plan.nodes[other].size:
        station(problem, plan, other, plan.nodes[route].base)
        station(problem, plan, route, near_base(problem, kind, task, rng))


@kernel
def draft_dispatch(problem: Problem, plan: Plan, task: int, rng: Rng) -> tuple[int, int]:
    """Give the route of `task` to another base, and its vehicle to whoever had that one.

    Returns the one or two routes, which have been cleared for the draft, or ABSENT.
    """
    route, kind = plan.nodes[task].route, below(rng, len(plan.counts))
    other = lender(problem, plan, route, kind, rng)
    if other == ABSENT:
        return ABSENT, ABSENT
    own_kind, at = kind_of(problem, plan, route), 0
    for index in range(1 if other == route else 2):
        moved = other if index else route
        end = read_route(problem, plan, moved, at, problem.symmetric and below(rng, 2) == 1)
        served = plan.draft[at + 1].mode // 2 if index else task
        clear_route(problem, plan, moved)
        station(problem, plan, moved, near_base(problem, own_kind if index else kind, served, rng))
        if below(rng, 3):
            rotate(seen_from(problem, plan, moved), plan, at, end)
        at = end + 1
    return route, other


@kernel
def rotate(problem: Problem, plan: Plan, begin: int, end: int) -> None:
    """Close the drafted route into a ring, and open that where the depot is the least detour."""
    draft, depot = plan.draft, 2 * problem.tasks
    best, least = begin, 2**62
    for cut in range(begin + 1, end):
        mode, next_mode = draft[cut].mode, draft[cut + 1 if cut + 1 < end else begin + 1].mode
        detour = deadhead(problem, mode, depot) + deadhead(problem, depot, next_mode)
        detour -= deadhead(problem, mode, next_mode)
        if detour < least:
            best, least = cut, detour
    swap_stretches(plan, (begin, best, best, end - 1))
