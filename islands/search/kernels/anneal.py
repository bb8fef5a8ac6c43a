"""The annealing loop, which both configurations share."""

import math
from collections.abc import Callable
from typing import TypeAlias

from islands.search.jit import entry_point, kernel, view
from islands.search.kernels.dispatch import call_up_spare, draft_dispatch
from islands.search.kernels.drafts import read_route, write_draft
from islands.search.kernels.leaps import draft_leap_move
from islands.search.kernels.links import commit, keep_if_best, roll_back
from islands.search.kernels.orientation import orient
from islands.search.kernels.paper_moves import paper_move
from islands.search.kernels.reconnect import draft_reconnection
from islands.search.kernels.recreate import recreate
from islands.search.kernels.rng import Rng, below, uniform
from islands.search.kernels.ruin import next_centre, ruin
from islands.search.kernels.settings import Cooling, Moves
from islands.search.plan import ABSENT, Plan, Population, member, seen_from
from islands.search.problem import Problem
from islands.search.rules.accounts import adapt_prices, breach, energy

CREDIT = 120
"""Nodes of whole routes that a step may walk, on average. It keeps long routes from slowing it."""

LONG_ROUTE, LEAP_MOVES = 40, 0.1
"""In a route of this many tasks, this share of steps also tries to move whole villages."""

ORIENTATION = 0.1
"""The share of steps that choose all the directions in a route anew."""

SPARES, DISPATCHES = 0.3, 0.5
"""The share of steps that move an empty route, and how often in a sweep each other route tries."""

Step: TypeAlias = Callable[[Problem, Plan, Moves, float, Rng], None]


@view
def anneal(
    step: Step, problem: Problem, population: Population, moves: Moves, cooling: Cooling, rng: Rng
) -> None:
    """Take Metropolis steps, each on an individual drawn at random."""
    temperature, taken = cooling.temperature, cooling.taken
    for first in range(0, cooling.steps, moves.stint):
        plan = member(population, below(rng, len(population.tallies)))
        for _ in range(min(moves.stint, cooling.steps - first)):
            step(problem, plan, moves, temperature, rng)
            taken += 1
            if taken == cooling.inner_steps:
                temperature, taken = temperature * cooling.factor, 0


# One entry point for each kind of step, so that a run compiles only the one that it takes.
@entry_point
def anneal_by_paper(
    problem: Problem, population: Population, moves: Moves, cooling: Cooling, rng: Rng
) -> None:
    anneal(paper_step, problem, population, moves, cooling, rng)


@entry_point
def anneal_by_ruin(
    problem: Problem, population: Population, moves: Moves, cooling: Cooling, rng: Rng
) -> None:
    anneal(ruin_step, problem, population, moves, cooling, rng)


@kernel
def ruin_step(problem: Problem, plan: Plan, moves: Moves, temperature: float, rng: Rng) -> None:
    centre = next_centre(problem, plan, rng)
    if problem.fleet is not None:
        plan.tally.luck = uniform(rng)
    ruin_and_recreate(problem, plan, moves, centre, temperature, rng)
    reconnect(problem, plan, moves, centre, temperature, rng)
    if plan.nodes[plan.nodes[centre].route].size >= LONG_ROUTE and uniform(rng) < LEAP_MOVES:
        move_leaps(problem, plan, centre, temperature, rng)
    if problem.fleet is not None:
        dispatch(problem, plan, centre, temperature, rng)
    adapt_prices(plan, moves.price_factors)


@kernel
def allowance(temperature: float, rng: Rng) -> float:
    """A rise in energy is accepted with probability exp(-rise / temperature)."""
    return -temperature * math.log(uniform(rng))


@kernel
def settle(problem: Problem, plan: Plan, threshold: float) -> None:
    """Keep the change that is under way if it leaves the energy below `threshold`."""
    if energy(plan) < threshold:
        commit(problem, plan)
        keep_if_best(problem, plan)
    else:
        roll_back(plan)


@kernel
def paper_step(problem: Problem, plan: Plan, moves: Moves, temperature: float, rng: Rng) -> None:
    threshold = energy(plan) + allowance(temperature, rng)
    breached = breach(plan)
    paper_move(problem, plan, moves, rng)
    if problem.dump_sites:
        replace_dumps(problem, plan)
    if breach(plan) > breached:
        threshold = -math.inf
    settle(problem, plan, threshold)


@kernel
def ruin_and_recreate(
    problem: Problem, plan: Plan, moves: Moves, centre: int, temperature: float, rng: Rng
) -> None:
    threshold = energy(plan) + allowance(temperature, rng)
    removed = ruin(problem, plan, moves, centre, rng)
    if problem.fleet is not None and uniform(rng) < SPARES:
        call_up_spare(problem, plan, centre, rng)
    # Moving the dump visits can save a step that looks lost, so such a step is never given up.
    thorough = False
    if problem.dump_sites:
        thorough = plan.tally.credit > 0 and below(rng, 2) == 1
    if not recreate(problem, plan, moves, removed, math.inf if thorough else threshold, rng):
        threshold = -math.inf
    elif problem.dump_sites and (thorough or has_empty_trip(problem, plan)):
        replace_dumps(problem, plan)
    settle(problem, plan, threshold)


@kernel
def has_empty_trip(problem: Problem, plan: Plan) -> bool:
    """Whether this step has left two stops of a route with no task between them."""
    for entry in range(plan.tally.saved):
        node = plan.journal[entry].number
        if node >= problem.tasks and plan.nodes[node].next >= problem.tasks:  # noqa: SIM102
            if plan.nodes[node].next != node:
                return True
    return False


@kernel
def replace_dumps(problem: Problem, plan: Plan) -> None:
    """Choose the visits to dump sites anew in every route that this step has changed."""
    for entry in range(plan.tally.saved):
        route = plan.journal[entry].number
        if problem.tasks <= route < problem.tasks + plan.tally.routes:
            read_route(problem, plan, route, 0, False)
            write_draft(problem, plan, route, route)


@kernel
def reconnect(
    problem: Problem, plan: Plan, moves: Moves, centre: int, temperature: float, rng: Rng
) -> None:
    """Try moves on whole routes near `centre`, each a Metropolis step, while the credit lasts."""
    plan.tally.credit = min(plan.tally.credit + CREDIT, 4 * CREDIT)
    for attempt in range(moves.reconnections):
        if plan.tally.credit <= 0:
            return
        rise = allowance(temperature, rng)
        if attempt == 0 and uniform(rng) < ORIENTATION:
            route = other = plan.nodes[centre].route
            if problem.fleet is not None:
                problem = seen_from(problem, plan, route)
            if not orient(problem, plan, read_route(problem, plan, route, 0, False)):
                continue
        else:
            task = problem.neighbours[centre, below(rng, problem.neighbours.shape[1])]
            if plan.nodes[task].route == ABSENT:
                continue
            route, other = draft_reconnection(problem, plan, task, rise, rng)
            if route == ABSENT:
                continue
        threshold = energy(plan) + rise
        write_draft(problem, plan, route, other)
        settle(problem, plan, threshold)


@kernel
def move_leaps(problem: Problem, plan: Plan, centre: int, temperature: float, rng: Rng) -> None:
    rise = allowance(temperature, rng)
    route, other = draft_leap_move(problem, plan, centre, rise, rng)
    if route != ABSENT:
        threshold = energy(plan) + rise
        write_draft(problem, plan, route, other)
        settle(problem, plan, threshold)


@kernel
def dispatch(problem: Problem, plan: Plan, centre: int, temperature: float, rng: Rng) -> None:
    if uniform(rng) * plan.nodes[plan.nodes[centre].route].size < DISPATCHES:
        threshold = energy(plan) + allowance(temperature, rng)
        route, other = draft_dispatch(problem, plan, centre, rng)
        if route != ABSENT:
            write_draft(problem, plan, route, other)
            settle(problem, plan, threshold)
