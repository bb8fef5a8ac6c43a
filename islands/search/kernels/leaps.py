"""Moves between *leaps*: the long deadheads that join the villages of a long route.

A village is too large for a ruin to move, and the two ends of a leap are not neighbours, so no
other move can change the order in which villages are visited, or by whom.
"""

import math

from islands.search.jit import kernel
from islands.search.kernels.drafts import deadhead, read_route, reverse_stretch, swap_stretches
from islands.search.kernels.reconnect import is_hopeless, swap_penalty
from islands.search.kernels.rng import Rng, below, uniform
from islands.search.plan import ABSENT, Plan, seen_from
from islands.search.problem import Problem

TRIALS = 8
"""The leaps for which one move looks for a partner to swap stretches with."""

LONGEST_RUN = 4
"""A moved stretch spans fewer leaps than this, or else is all the rest of its route."""

REVERSALS = TRIALS * LONGEST_RUN**2
"""About as many as the swaps that the trials weigh."""


@kernel
def draft_leap_move(
    problem: Problem, plan: Plan, task: int, allowance: float, rng: Rng
) -> tuple[int, int]:
    """Draft a change to the route of `task` that may cost less than `allowance`.

    Returns the one or two routes that the draft replaces, or ABSENT if there is no such change.
    """
    route = other = plan.nodes[task].route
    if problem.fleet is not None:
        problem = seen_from(problem, plan, route)
    if below(rng, 3):
        other = plan.nodes[fairly_near_task(problem, plan, task, rng)].route
    end = read_route(problem, plan, route, 0, problem.symmetric and below(rng, 2) == 1)
    own = leaps = list_leaps(plan, 0, end, 0, rng)
    if other != route:
        last = read_route(problem, plan, other, end + 1, problem.symmetric and below(rng, 2) == 1)
        leaps = list_leaps(plan, end + 1, last, own, rng)
        if problem.fleet is not None:  # That route's vehicle may go at other speeds.
            for leap in range(own, leaps):
                cut = plan.draft[leap].leap
                take_off, landing = plan.draft[cut], plan.draft[cut + 1]
                take_off.deadhead = deadhead(problem, take_off.mode, landing.mode)
    elif problem.symmetric and below(rng, 3) == 0:
        found = reverse_between_leaps(problem, plan, own, allowance, rng)
        return (route, other) if found else (ABSENT, ABSENT)

    best, swap = allowance, (0, 0, 0, 0)
    for _ in range(TRIALS):
        leap = below(rng, own)
        partner = best_partner(problem, plan, leap, own if other != route else 0, leaps, rng)
        for run in range(LONGEST_RUN + 1):
            for other_run in range(run == 0, LONGEST_RUN + 1):
                first, second = stretch(plan, leap, run, own)
                third, fourth = stretch(plan, partner, other_run, leaps)
                cuts = (
                    (first, second, third, fourth)
                    if first < third
                    else (third, fourth, first, second)
                )
                if cuts[1] > cuts[2] or (
                    cuts[1] == cuts[2] and (first == second or third == fourth)
                ):
                    continue
                if problem.fleet is not None and is_hopeless(problem, plan, (route, other), cuts):
                    continue
                change = float(swap_change(problem, plan, cuts))
                if other != route:
                    change += swap_penalty(problem, plan, (route, other), cuts)
                if change < best and change != 0:
                    best, swap = change, cuts
    if best == allowance:
        return ABSENT, ABSENT
    swap_stretches(plan, swap)
    return route, other


@kernel
def fairly_near_task(problem: Problem, plan: Plan, task: int, rng: Rng) -> int:
    """The nearest of a few tasks of other routes, drawn from the whole plan."""
    nearest, least = task, 2**62
    for _ in range(6):
        other = below(rng, problem.tasks)
        cost = deadhead(problem, 2 * task, 2 * other)
        if cost < least and plan.nodes[other].route != plan.nodes[task].route:
            nearest, least = other, cost
    return nearest


@kernel
def list_leaps(plan: Plan, begin: int, end: int, count: int, rng: Rng) -> int:
    """Add a drafted route's leaps, its first and last cut among them, to the `count` listed."""
    draft, total = plan.draft, 0
    for cut in range(begin + 1, end - 1):
        total += draft[cut].deadhead
    threshold = total / (end - begin) * (1 + 5 * uniform(rng))
    for cut in range(begin, end):
        if draft[cut].deadhead > threshold or cut == begin or cut == end - 1:
            draft[count].leap = cut
            count += 1
    return count


@kernel
def stretch(plan: Plan, leap: int, run: int, leaps: int) -> tuple[int, int]:
    """The cuts at `leap`, and `run` leaps later in a route whose leaps end at `leaps`."""
    later = leaps - 1 if run == LONGEST_RUN else min(leap + run, leaps - 1)
    return plan.draft[leap].leap + 0, plan.draft[later].leap + 0


@kernel
def best_partner(problem: Problem, plan: Plan, leap: int, first: int, leaps: int, rng: Rng) -> int:
    """Of a random half of the leaps, the one that gains most by landing where `leap` does."""
    landing = plan.draft[plan.draft[leap].leap + 1].mode
    partner, least = first, 2**62
    for other in range(first, leaps):
        take_off = plan.draft[plan.draft[other].leap]
        change = deadhead(problem, take_off.mode, landing) - take_off.deadhead
        if change < least and other != leap and below(rng, 2):
            partner, least = other, change
    return partner


@kernel
def swap_change(problem: Problem, plan: Plan, cuts: tuple[int, int, int, int]) -> int:
    """What `swap_stretches` would add to the deadheading. Any of the pieces may be empty."""
    draft, (first, second, third, fourth) = plan.draft, cuts
    last = draft[first].mode
    change: int = -draft[fourth].deadhead
    for begin, end in ((third, fourth), (second, third), (first, second)):
        if begin < end:
            change += deadhead(problem, last, draft[begin + 1].mode) - draft[begin].deadhead
            last = draft[end].mode
    return change + deadhead(problem, last, draft[fourth + 1].mode)


@kernel
def reverse_between_leaps(
    problem: Problem, plan: Plan, leaps: int, allowance: float, rng: Rng
) -> bool:
    """Draft the best of some reversals, if it costs less than `allowance`. Returns whether so."""
    draft, modes = plan.draft, problem.modes
    best, first, last = math.inf, 0, 0
    for _ in range(REVERSALS):
        cut, later = draft[below(rng, leaps)].leap, draft[below(rng, leaps)].leap
        if cut < later:
            change = deadhead(problem, draft[cut].mode, modes[draft[later].mode].opposite)
            change += deadhead(problem, modes[draft[cut + 1].mode].opposite, draft[later + 1].mode)
            change -= draft[cut].deadhead + draft[later].deadhead
            if change < best and change != 0:
                best, first, last = change, cut + 1, later
    if best < allowance:
        reverse_stretch(problem, plan, first, last)
    return best < allowance
