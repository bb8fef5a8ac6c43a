"""Moves that keep long stretches whole: cut routes where they pass close by, and join them anew.

A *cut* is a position in the draft, and severs the deadhead behind that position.
"""

import math

from islands.search.jit import kernel
from islands.search.kernels.drafts import deadhead, leg, read_route, reverse_stretch, swap_stretches
from islands.search.kernels.rng import Rng, below
from islands.search.plan import ABSENT, Plan, seen_from
from islands.search.problem import Problem
from islands.search.rules.accounts import joining_price

NEAREST = 12
"""How far down a task's neighbours a partner is looked for."""

SECOND_CUTS = 24
"""How many second pairs of cuts are tried for a promising first pair, at most."""


@kernel
def near_task(problem: Problem, task: int, rng: Rng) -> int:
    near: int = problem.neighbours[task, below(rng, min(NEAREST, problem.neighbours.shape[1]))]
    return near


@kernel
def draft_reconnection(
    problem: Problem, plan: Plan, task: int, allowance: float, rng: Rng
) -> tuple[int, int]:
    """Draft a change near `task` that may cost less than `allowance`.

    Returns the one or two routes that the draft replaces, or ABSENT if there is no such change.
    """
    other = near_task(problem, task, rng)
    route, other_route = plan.nodes[task].route, plan.nodes[other].route
    if other == task or other_route == ABSENT:
        return ABSENT, ABSENT
    if problem.fleet is not None:
        problem = seen_from(problem, plan, route)
    sides = below(rng, 4)
    before, mirrored = sides & 1, sides >= 2
    other_before = before if mirrored else 1 - before
    left = plan.nodes[task].previous if before else task
    right = plan.nodes[other].previous if other_before else other
    if left == right or first_estimate(problem, plan, left, right, mirrored) >= allowance:
        return ABSENT, ABSENT

    end = last = read_route(problem, plan, route, 0, False)
    if route != other_route:
        last = read_route(problem, plan, other_route, end + 1, mirrored)
        other_before ^= mirrored
    cut = plan.nodes[task].position - before
    other_cut = plan.nodes[other].position - other_before
    if route == other_route and mirrored:
        if problem.fleet is not None and plan.draft[cut].phase != plan.draft[other_cut].phase:
            return ABSENT, ABSENT
        reverse_stretch(problem, plan, min(cut, other_cut) + 1, max(cut, other_cut))
        change = -math.inf if problem.dump_sites else -plan.nodes[route].cost
        for at in range(end):
            change += leg(problem, plan.draft[at].mode, plan.draft[at + 1].mode)
    else:
        cuts = (min(cut, other_cut), max(cut, other_cut))
        change, swap = best_swap(problem, plan, (route, other_route), cuts, (end, last), rng)
        if change < allowance:
            swap_stretches(plan, swap)
    return (route, other_route) if change < allowance else (ABSENT, ABSENT)


@kernel
def first_estimate(problem: Problem, plan: Plan, left: int, right: int, mirrored: bool) -> int:
    """What it costs to cut behind two nodes and join the four ends another way."""
    first, second = plan.nodes[left], plan.nodes[right]
    first_next, second_next = plan.nodes[first.next], plan.nodes[second.next]
    if mirrored:
        joined = deadhead(problem, first.mode, problem.modes[second.mode].opposite)
        joined += deadhead(problem, problem.modes[first_next.mode].opposite, second_next.mode)
    else:
        joined = deadhead(problem, first.mode, second_next.mode)
        joined += deadhead(problem, second.mode, first_next.mode)
    change: int = joined - first.deadhead - second.deadhead
    return change


@kernel
def crossing(problem: Problem, plan: Plan, cut: int, other_cut: int) -> int:
    """What it costs to go on from each of two cuts with what followed the other."""
    left, left_next = plan.draft[cut].mode, plan.draft[cut + 1].mode
    right, right_next = plan.draft[other_cut].mode, plan.draft[other_cut + 1].mode
    joined = deadhead(problem, left, right_next) + deadhead(problem, right, left_next)
    return joined - deadhead(problem, left, left_next) - deadhead(problem, right, right_next)


@kernel
def best_swap(
    problem: Problem,
    plan: Plan,
    routes: tuple[int, int],
    cuts: tuple[int, int],
    ends: tuple[int, int],
    rng: Rng,
) -> tuple[float, tuple[int, int, int, int]]:
    """Find a second crossing to go with the one at `cuts`, so that two stretches change places.

    Two routes can also cross just once, and swap their tails. In one route a first crossing
    alone would cut off a loop.
    """
    (cut, other_cut), (end, last) = cuts, ends
    apart = routes[0] != routes[1]
    best, swap = math.inf, (cut, end - 1, other_cut, last - 1)
    if apart:
        best = swap_penalty(problem, plan, routes, swap)
        if problem.fleet is not None and is_hopeless(problem, plan, routes, swap):
            best = math.inf
    first, span = (1, end - 1) if apart else (cut + 1, other_cut - cut)
    for _ in range(min(SECOND_CUTS, 2 * span)):
        at = first + below(rng, span)
        partner = near_task(problem, plan.draft[at].mode // 2, rng)
        if plan.nodes[partner].route != routes[1]:
            continue
        before = below(rng, 2)
        second, other_second = at - before, plan.nodes[partner].position - 1 + before
        if cut < second < other_cut < other_second:
            candidate = (cut, second, other_cut, other_second)
        elif second < cut < other_second < other_cut:
            candidate = (second, cut, other_second, other_cut)
        elif other_second < cut < second < other_cut:
            candidate = (other_second, cut, second, other_cut)
        else:
            continue
        if problem.fleet is not None and is_hopeless(problem, plan, routes, candidate):
            continue
        change = float(crossing(problem, plan, second, other_second))
        if apart:
            change += swap_penalty(problem, plan, routes, candidate)
        if change < best:
            best, swap = change, candidate
    return best + crossing(problem, plan, cut, other_cut), swap


@kernel
def swap_penalty(
    problem: Problem, plan: Plan, routes: tuple[int, int], cuts: tuple[int, int, int, int]
) -> float:
    """What the rules ask, whatever the cost, when two routes swap the stretches between `cuts`."""
    if problem.dump_sites:
        return 0.0  # Their visits will be placed anew.
    gain = plan.draft[cuts[3]].carried - plan.draft[cuts[2]].carried
    gain -= plan.draft[cuts[1]].carried - plan.draft[cuts[0]].carried
    route, other = routes
    penalty = joining_price(problem, plan, route, route, gain)
    return penalty + joining_price(problem, plan, other, other, -gain)


@kernel
def is_hopeless(
    problem: Problem, plan: Plan, routes: tuple[int, int], cuts: tuple[int, int, int, int]
) -> bool:
    """Whether a swap would fail by what its estimate cannot see: a deadline, or another depot."""
    draft, (first, second, third, fourth) = plan.draft, cuts
    if draft[first].phase != draft[third].phase or draft[second].phase != draft[fourth].phase:
        return True
    own, other = plan.nodes[routes[0]], plan.nodes[routes[1]]
    if problem.fleet.bases[own.base].ends == problem.fleet.bases[other.base].ends:
        return False
    return bool(max(draft[third].mode, draft[fourth + 1].mode) >= 2 * problem.tasks)
