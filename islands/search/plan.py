"""A plan under search: routes as circular linked lists, with a journal to undo a step.

Node `t` is task `t`. After the tasks come the *stops*: one depot node for each route, then a pool
of visits to dump sites. A route goes by its depot node, and a trip by the stop that opens it.
Last come the routes' clocks, if there are deadlines: as nodes, the journal keeps them too.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from islands.search.jit import kernel, view
from islands.search.problem import Problem, Records

Record: TypeAlias = Any

ABSENT = 2**32 - 1
"""The route of a node that is in none."""

POOL = 2
"""Nodes for visits to dump sites, for each task. One would not do, as a route may get its new
visits while another still has its old."""

NODE = np.dtype(
    [
        ("previous", np.uint32),
        ("next", np.uint32),
        ("route", np.uint32),
        ("trip", np.uint32),
        ("mode", np.uint32),
        ("start", np.uint32),
        ("end", np.uint32),
        ("deadhead", np.int32),  # From this node to the next.
        ("load", np.int64),  # Of the trip that a stop opens.
        ("cost", np.int64),  # Of the route that a depot node opens.
        ("size", np.uint16),  # Tasks in that route.
        ("base", np.uint8),  # That route's.
        ("phase", np.uint8),  # The least urgency of this node and those after it in its route.
        ("changed", np.bool_),  # Whether that route differs from the one in the best plan.
        ("saved", np.bool_),  # Whether this step's journal has the node.
        ("breaks", np.uint16),  # In that route, as the rule of continuity counts them.
        ("number", np.uint32),  # Its own index, so that a copy can find its way back.
        ("position", np.uint32),  # In the draft, when its route was last read into that.
    ],
    align=True,
)

LINK = np.dtype([("next", np.uint32), ("mode", np.uint32)], align=True)

TALLY = np.dtype(
    [
        ("cost", np.int64),
        ("committed_cost", np.int64),
        ("best_lateness", np.int64),  # These three are the rank of the best plan.
        ("best_longest", np.int64),
        ("best_total", np.int64),
        ("routes", np.int64),  # Depot nodes in play. The last is empty while there are spares.
        ("most_routes", np.int64),
        ("saved", np.int64),  # The length of the journal.
        ("sweep", np.int64),  # The task at which the last ruin began.
        ("next_visit", np.int64),  # Where to look for a free node in the pool.
        ("credit", np.int64),  # Nodes that moves on whole routes may still walk.
        ("luck", np.float64),  # Drawn for each step, for kernels that have no random state.
    ],
    align=True,
)

ACCOUNT = np.dtype(
    [
        ("excess", np.int64),  # What a rule counts against the plan, in a unit of its own.
        ("committed_excess", np.int64),
        ("price", np.float64),  # Of one unit. Zero if the problem does not have the rule.
        ("least_price", np.float64),
        ("most_price", np.float64),
    ],
    align=True,
)

HOME = np.dtype(
    [
        ("route", np.uint32),  # In whose home the task was when the plan was loaded, or ABSENT.
        ("fine", np.int64),  # What it pays on a route whose home it did not touch.
        ("team", np.int64),  # Of the route that a depot node opens.
    ],
    align=True,
)

REMOVED = np.dtype([("task", np.uint32), ("key", np.int64)], align=True)

DRAFT = np.dtype(
    [
        ("mode", np.uint32),
        ("visit", np.uint32),  # The mode of a visit to a dump site before this task, or 0.
        ("deadhead", np.int32),  # Behind this position, as it was when the route was read.
        ("phase", np.uint8),  # That of the node behind that deadhead.
        ("carried", np.int64),  # The demand of the route up to here.
        # The rest is working space for rearranging and for dynamic programming.
        ("spare", np.uint32),
        ("came_from", np.uint32),
        ("window", np.uint32),
        ("leap", np.uint32),
        ("cheapest", np.float64),
    ],
    align=True,
)


class Plan(NamedTuple):
    nodes: Records
    best: Records
    """The links of the best feasible plan that this one has been."""
    tally: Record
    accounts: Records
    """One for each rule."""
    homes: Records
    """One for each task and route. None unless the problem has a shape."""
    counts: NDArray[np.int64] | Any
    """The vehicles of each kind that it may use. None unless the problem has a fleet."""
    journal: Records
    """The nodes that this step has changed, as they were before."""
    removed: Records
    """The tasks that a ruin has taken out."""
    draft: Records
    """One or two routes, copied out for a move to rearrange: see `kernels/drafts.py`."""


class Population(NamedTuple):
    """Plans side by side, a row for each, and the working space that they share."""

    nodes: Records
    best: Records
    tallies: Records
    accounts: Records
    homes: Records
    counts: NDArray[np.int64] | Any
    journal: Records
    removed: Records
    draft: Records


def empty_population(problem: Problem, size: int, most_routes: int, rules: int) -> Population:
    nodes = problem.tasks * (1 + POOL * bool(problem.dump_sites)) + most_routes
    nodes += most_routes * len(problem.fleet.deadlines) if problem.fleet else 0

    def records(layout: np.dtype[np.void], *shape: int) -> Records:
        return np.zeros(shape, layout).view(np.recarray)

    population = Population(
        nodes=records(NODE, size, nodes),
        best=records(LINK, size, nodes),
        tallies=records(TALLY, size),
        accounts=records(ACCOUNT, size, rules),
        homes=records(HOME, size, problem.tasks + most_routes) if problem.shape else None,
        counts=problem.fleet.counts.copy() if problem.fleet else None,
        journal=records(NODE, nodes),
        removed=records(REMOVED, problem.tasks),
        draft=records(DRAFT, problem.tasks + 4),
    )
    population.nodes.number = np.arange(nodes)
    population.tallies.most_routes = most_routes
    return population


@kernel
def _row(table: Records, index: int) -> Records:
    if table is None:
        return None
    return table[index]


@view
def member(population: Population, index: int) -> Plan:
    nodes, best, tallies, accounts, homes, counts, journal, removed, draft = population
    return Plan(
        nodes[index],
        best[index],
        tallies[index],
        accounts[index],
        _row(homes, index),
        counts,
        journal,
        removed,
        draft,
    )


@kernel
def save(plan: Plan, node: int) -> None:
    record = plan.nodes[node]
    if not record.saved:
        plan.journal[np.uint32(plan.tally.saved)] = record
        plan.tally.saved += 1
        record.saved = True


@view
def edit(plan: Plan, node: int) -> Record:
    """The record of `node`, with its present state kept for `roll_back`."""
    save(plan, node)
    return plan.nodes[node]


@kernel
def seen_from(problem: Problem, plan: Plan, node: int) -> Problem:
    """The problem as it is for the base of the route that `node` is in."""
    if problem.fleet is None:
        return problem
    number = plan.nodes[plan.nodes[node].route].base
    base = problem.fleet.bases[number]
    return Problem(
        problem.distance,
        problem.fleet.modes[number],
        problem.neighbours,
        problem.shape,
        problem.fleet,
        problem.tasks,
        problem.dump_sites,
        base.capacity,
        problem.tolerance,
        base.shift,
        problem.vehicles,
        problem.balance,
        problem.symmetric,
    )
