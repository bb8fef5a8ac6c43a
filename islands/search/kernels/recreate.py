"""Put removed tasks back, each in the cheapest place that it can find."""

import math
from typing import NamedTuple

from islands.search.jit import kernel
from islands.search.kernels.clocks import price_of_coming_last
from islands.search.kernels.links import link
from islands.search.kernels.rng import Rng, below, bits, uniform
from islands.search.kernels.settings import Moves
from islands.search.plan import ABSENT, Plan, Record, seen_from
from islands.search.problem import Problem
from islands.search.rules.accounts import detour_price, energy, joining_price
from islands.search.rules.continuity import breaks_added
from islands.search.rules.fixed_cost import instalments
from islands.search.rules.rule import change_of

OTHER_ROUTES = 4
"""How many routes that a step has not touched are asked to take a task at one of their ends."""


class Offer(NamedTuple):
    """A place for a task: in `mode`, behind node `after`."""

    price: float
    after: int
    mode: int


class Request(NamedTuple):
    """A task that needs a place, in its two modes, which are equal if it is one-way."""

    mode: int
    forward: Record
    backward: Record
    blink: float


@kernel
def recreate(
    problem: Problem, plan: Plan, moves: Moves, removed: int, threshold: float, rng: Rng
) -> bool:
    """Insert the first `removed` tasks of `plan.removed`.

    Gives up, and returns False, once the energy can no longer end below `threshold`.
    """
    still_to_pay = order_removed(problem, plan, removed, rng)
    for index in range(removed):
        task = plan.removed[index].task
        forward = problem.modes[2 * task]
        backward = problem.modes[forward.opposite]
        request = Request(2 * task, forward, backward, moves.blink)
        still_to_pay -= forward.premium
        affordable = threshold - energy(plan) - still_to_pay
        offer = Offer(affordable, ABSENT, 0)
        offer = search_nearby(problem, plan, request, offer, moves.neighbours, rng)
        if offer.after == ABSENT:
            return False
        link(problem, plan, task, offer.mode, offer.after)
    return True


@kernel
def order_removed(problem: Problem, plan: Plan, removed: int, rng: Rng) -> int:
    """Sort the removed tasks by a rule drawn at random. Returns the sum of their premiums.

    The odds are 4 : 4 : 2 : 1 for any order, the heaviest first, the farthest, and the nearest.
    """
    queue = plan.removed
    rule, premiums = below(rng, 11), 0
    for index in range(removed):
        task = queue[index].task
        way = problem.modes[2 * task]
        premiums += way.premium
        if rule < 4:
            key = bits(rng)
        elif rule < 8:
            key = -way.demand
        else:
            key = -way.remoteness if rule < 10 else way.remoteness
        at = index
        while at and queue[at - 1].key > key:
            queue[at] = queue[at - 1]
            at -= 1
        queue[at].task, queue[at].key = task, key
    return premiums


@kernel
def admission(problem: Problem, plan: Plan, request: Request, after: int) -> float:
    """What the rules ask for letting the task into the trip of node `after`."""
    node = plan.nodes[after]
    return joining_price(problem, plan, node.route, node.trip, request.forward.demand)


@kernel
def price_of_place(problem: Problem, plan: Plan, mode: int, after: int, cost: int) -> float:
    """What the rules ask beyond `admission` for `mode` behind `after`, where it adds `cost`."""
    node, demand, breaks = plan.nodes[after], problem.modes[mode].demand, 0
    if problem.shape is not None:
        breaks = breaks_added(problem, node.mode, mode, plan.nodes[node.next].mode)
    route = node.route
    change = change_of(route, node.trip, cost, demand, breaks, mode >> 1, route, node.next)
    return detour_price(problem, plan, change)


@kernel
def consider(
    problem: Problem,
    plan: Plan,
    request: Request,
    after: int,
    penalty: float,
    best: Offer,
    rng: Rng,
) -> Offer:
    """The better of `best` and the place behind `after`, whose trip asks `penalty`."""
    distance, node = problem.distance, plan.nodes[after]
    here, there = node.end, plan.nodes[node.next].start
    forward, backward = request.forward, request.backward
    if problem.fleet is not None:
        problem = seen_from(problem, plan, after)
        forward, backward = problem.modes[request.mode], problem.modes[forward.opposite]
    if problem.symmetric:
        # The same figures, but all from the task's own rows, which stay in the cache.
        along = distance[forward.start, here] + distance[forward.end, there]
        against = distance[backward.start, here] + distance[backward.end, there]
    else:
        along = distance[here, forward.start] + distance[forward.end, there]
        against = distance[here, backward.start] + distance[backward.end, there]
    along, against = along + forward.service, against + backward.service
    cost = min(along, against) - node.deadhead
    price = cost + penalty
    if price >= best.price:
        return best
    mode = forward.opposite if against < along else request.mode
    price += price_of_place(problem, plan, mode, after, cost)
    if problem.fleet is not None and price < best.price:
        price += price_of_coming_last(problem, plan, mode, after, best.price - price)
    if price >= best.price or (best.price < math.inf and uniform(rng) < request.blink):
        return best
    turn = against < along or (against == along and below(rng, 2) == 1)
    # Within the `return`, Python 3.12 would make two returns of this, and of different types.
    mode = forward.opposite if turn else request.mode
    return Offer(price, after, mode)


@kernel
def search_beside(
    problem: Problem, plan: Plan, request: Request, node: int, best: Offer, rng: Rng
) -> Offer:
    """Look behind `node` and before it."""
    for side in range(2):
        after = plan.nodes[node].previous if side else node
        penalty = admission(problem, plan, request, after)
        if request.forward.premium + penalty < best.price:
            best = consider(problem, plan, request, after, penalty, best, rng)
    return best


@kernel
def is_least_for_its_route(problem: Problem, plan: Plan, offer: Offer, least: int) -> bool:
    """Whether `offer` is above the `least` of all only by what its vehicle asks anywhere."""
    if offer.after == ABSENT:
        return False
    way = seen_from(problem, plan, offer.after).modes[offer.mode]
    depot = plan.nodes[plan.nodes[offer.after].route]
    own = way.premium - problem.modes[offer.mode].premium
    return bool(offer.price <= least + own + instalments(problem, depot, way.demand, way.premium))


@kernel
def search_nearby(
    problem: Problem, plan: Plan, request: Request, best: Offer, neighbours: int, rng: Rng
) -> Offer:
    """Look beside near tasks, where this step has cut, and at the ends of a few routes."""
    least = request.forward.premium + 0
    if problem.shape is not None:
        least += problem.shape.break_price  # What it pays even to carry on a street.
    for rank in range(1, problem.neighbours.shape[1]):
        task = problem.neighbours[request.mode >> 1, rank]
        if plan.nodes[task].route != ABSENT:
            best = search_beside(problem, plan, request, task, best, rng)
            neighbours -= 1
            if best.price <= least:
                return best
            if problem.fleet is not None and is_least_for_its_route(problem, plan, best, least):
                return best
            if not neighbours:
                break
    for entry in range(plan.tally.saved):
        node = plan.journal[entry].number
        if plan.nodes[node].route != ABSENT and plan.nodes[node].deadhead:
            penalty = admission(problem, plan, request, node)
            best = consider(problem, plan, request, node, penalty, best, rng)
    route = plan.tally.routes - 1
    for _ in range(1 + OTHER_ROUTES):
        best = search_beside(problem, plan, request, problem.tasks + route, best, rng)
        route = below(rng, plan.tally.routes)
    return best
