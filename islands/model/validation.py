"""The rules that an instance must keep for a search to be worth starting."""

import math
from collections import Counter
from functools import reduce
from numbers import Integral, Real
from typing import Any

import numpy as np

from islands.model import limits
from islands.model.base import Base
from islands.model.edges import ANYWHERE, Edge, Vertex, vertices_of
from islands.model.errors import InstanceError
from islands.model.paths import NO_WAY
from islands.model.unchecked import UncheckedInstance
from islands.model.vehicle import Vehicle
from islands.model.workload import (
    deadlines_of,
    least_of,
    least_vehicles,
    lone_routes,
    nearest_to_a_shift,
)

_LARGEST = limits.MAX_DEMAND * limits.MAX_TASKS
_RANGES = {
    **dict.fromkeys(["capacity", "shift", "vehicles", "count"], (1, _LARGEST)),
    **dict.fromkeys(["dump_cost", "fixed_cost"], (0, limits.MAX_COST)),
}


def as_edge(row: Edge | tuple[Any, ...], index: int) -> Edge:
    """Make an `Edge` of a row, whose numbers may be NumPy's or whole floats."""
    if isinstance(row, Edge):
        return row
    if len(row) not in (3, 4):
        raise InstanceError(
            f"edges[{index}] is {row!r}, but a row is (u, v, cost) or (u, v, cost, demand).",
            edge=index,
        )
    return Edge(*map(_int_if_whole, row))


def _int_if_whole(value: Any) -> Any:
    is_whole = isinstance(value, Real) and value % 1 == 0
    return int(value) if is_whole else value


def validate(instance: UncheckedInstance) -> None:
    """Raise `InstanceError` for the first rule that `instance` breaks."""
    _check_fields(instance)
    _check_kinds(instance)
    capacity = max(kind.capacity or math.inf for kind in instance.kinds)
    for index, edge in enumerate(instance.edges):
        _check_edge(index, edge, capacity)
    _check_turns(instance)
    _check_size(instance)
    _check_stops(instance)
    _check_reach(instance)
    _check_fleet(instance)


def _number_fault(value: object, least: int, most: int) -> str | None:
    if type(value) is int and least <= value <= most:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral):
        return "is not a whole number. Scale the values, say from kilometres to metres"
    if int(value) < least:
        return "cannot be negative" if least == 0 else f"must be at least {least}"
    if int(value) > most:
        return f"is over the limit of {most:,}. Use a coarser unit"
    return None


def _check_numbers(holder: UncheckedInstance | Vehicle, whose: str = "") -> None:
    for name, (least, most) in _RANGES.items():
        value = getattr(holder, name, None)
        if value is not None and (fault := _number_fault(value, least, most)):
            raise InstanceError(
                f"{name.replace('_', ' ')}{whose} is {value}, which {fault}.", field=name
            )


def _check_fields(instance: UncheckedInstance) -> None:
    _check_numbers(instance)
    strictness = 1 if instance.compactness == "auto" else instance.compactness
    if not (isinstance(strictness, Real) and 0 <= float(strictness) <= limits.MAX_COMPACTNESS):
        raise InstanceError(
            f"compactness is {strictness!r}, and must be from 0 to {limits.MAX_COMPACTNESS}.",
            field="compactness",
        )


def _check_kinds(instance: UncheckedInstance) -> None:
    for name, times in Counter(kind.name for kind in instance.fleet).items():
        if times > 1 or not name or not isinstance(name, str):
            raise InstanceError(
                f"each kind of vehicle needs a name of its own, and {name!r} is none.",
                field="fleet",
            )
    for kind in instance.fleet:
        _check_numbers(kind, f" of {kind.name!r}")
        for arc, cost in (*kind.costs.items(), *kind.service_costs.items()):
            if not 0 <= arc < 2 * len(instance.edges):
                raise InstanceError(f"{kind.name!r} has a cost for arc {arc}, and there is none.")
            if cost is not None and (fault := _number_fault(cost, 0, limits.MAX_COST)):
                raise InstanceError(f"arc {arc} costs {kind.name!r} {cost}, which {fault}.")
    if instance.balance and instance.most_routes is None:
        raise InstanceError(
            "balancing shares the work among a fleet. Give the number of vehicles.", field="balance"
        )


def _check_edge(index: int, edge: Edge, capacity: float) -> None:
    for name, value, most in (
        ("cost", edge.cost, limits.MAX_COST),
        ("service cost", edge.service, limits.MAX_COST),
        ("demand", edge.demand, limits.MAX_DEMAND),
        ("reverse cost", edge.reverse_cost or 0, limits.MAX_COST),
        ("deadline", edge.deadline or 0, _LARGEST),
    ):
        if fault := _number_fault(value, 0, most):
            raise InstanceError(f"{edge} has {name} {value}, which {fault}.", edge=index)
    if edge.at_junction and (edge.u != edge.v or edge.cost):
        raise InstanceError(f"{edge!r} is not at one junction. Use Edge.junction.", edge=index)
    if edge.demand > capacity:
        raise InstanceError(
            f"{edge} has demand {edge.demand}, but a vehicle holds {capacity}. "
            "Raise the capacity or split the edge.",
            edge=index,
        )


def _check_turns(instance: UncheckedInstance) -> None:
    for turn, cost in instance.turns.items():
        if cost is not None and (fault := _number_fault(cost, 0, limits.MAX_COST)):
            raise InstanceError(f"the turn {turn} has cost {cost}, which {fault}.", field="turns")
    for arc in (arc for kind in instance.kinds for arc in kind.zones or ()):
        if not 0 <= arc < 2 * len(instance.edges):
            raise InstanceError(f"a zone has the arc {arc}, and there is none.", field="zones")


def _check_size(instance: UncheckedInstance) -> None:
    bases = sum(len(kind.depots) for kind in instance.kinds)
    for count, most, things in (
        (len(instance.edges), limits.MAX_EDGES, "edges"),
        (len(instance.tasks), limits.MAX_TASKS, "tasks"),
        (len(instance.dump_sites), limits.MAX_DUMP_SITES, "dump sites"),
        (bases, limits.MAX_BASES, "pairs of a depot and a kind of vehicle"),
        (
            bases * len(instance.tasks),
            limits.MAX_BASE_TASKS,
            "tasks, if each counts for each depot and kind",
        ),
        (len(instance.deadlines), limits.MAX_DEADLINES, "different deadlines"),
    ):
        if count > most:
            raise InstanceError(
                f"there are {count:,} {things}, and the limit is {most:,}. Solve it in parts.",
                field="size",
            )


def _check_stops(instance: UncheckedInstance) -> None:
    vertices = set(vertices_of(instance.edges))
    for base in instance.bases:
        if base.depot not in vertices:
            raise InstanceError(f"no edge touches the depot, {base.depot!r}.", field="depot")
        if base.end != ANYWHERE and base.end not in vertices:
            raise InstanceError(f"no edge touches the end, {base.end!r}.", field="end")
    for kind in instance.kinds:
        if not any(base.can_finish() for base in instance.bases if base.vehicle is kind):
            who = f" for {kind.name!r}" if kind.name else ""
            raise InstanceError(
                f"there is no way{who} from the depot to the end, {kind.end!r}, and back.",
                field="end",
            )
    for site in instance.dump_sites:
        if not (trips := [_trip_to(site, base) for base in instance.bases if site in base.sites]):
            raise InstanceError(
                f"there is no way from the depot to dump site {site!r} and back.",
                field="dump_sites",
            )
        if max(trips) > limits.MAX_COST:
            raise InstanceError(
                f"the way to dump site {site!r} and back is over the limit of "
                f"{limits.MAX_COST:,}. Use a coarser unit.",
                field="dump_sites",
            )


def _trip_to(site: Vertex, base: Base) -> int:
    start, end = base.sites[site]
    return int(base.way_out[start] + base.dump_cost + base.network.into(base.finish).cost[end])


def _check_reach(instance: UncheckedInstance) -> None:
    """Each task must be within the shift and its deadline on a route that serves nothing else."""
    costs = (np.where(each.cost < NO_WAY, each.cost, 0) for each in lone_routes(instance))
    dearest = reduce(np.maximum, costs).max(axis=1)
    soonest = least_of(routes.done_within_shift for routes in lone_routes(instance))
    faulty = (soonest == NO_WAY) | (dearest > limits.MAX_COST) | (soonest > deadlines_of(instance))
    if not faulty.any():
        return
    task = int(faulty.argmax())
    edge, index = instance.tasks[task], instance.task_edges[task]
    cheapest, overtime = nearest_to_a_shift(instance)
    if cheapest[task] == NO_WAY:
        raise InstanceError(f"{edge} must be served, but {_why_not(instance, index)}", edge=index)
    if dearest[task] > limits.MAX_COST:
        raise InstanceError(
            f"a route to {edge} and back costs {dearest[task]:,}, over the limit of "
            f"{limits.MAX_COST:,}. Use a coarser unit.",
            edge=index,
        )
    if overtime[task] > 0:
        raise InstanceError(
            f"to reach {edge}, serve it and return takes {cheapest[task]}, but a shift is "
            f"{cheapest[task] - overtime[task]}. Lengthen the shift.",
            edge=index,
            field="shift",
        )
    raise InstanceError(
        f"to reach {edge} and serve it takes {soonest[task]}, but its deadline is "
        f"{edge.deadline}. Make that later.",
        edge=index,
        field="deadline",
    )


def _why_not(instance: UncheckedInstance, index: int) -> str:
    if any(base.reaches(index) for base in instance.bases):
        return (
            "no vehicle that can serve it holds its demand. Raise the capacity or split the edge."
        )
    arcs = [2 * index] if instance.edges[index].one_way else [2 * index, 2 * index + 1]
    able = [base for base in instance.bases if any(base.service(arc) is not None for arc in arcs)]
    if not able:
        return "no kind of vehicle fits it and may serve it. Add one that does."
    reached = any(base.way_out[base.network.ends(2 * index).start] < NO_WAY for base in able)
    cause = "has no way back to" if reached else "cannot be reached from"
    depots = f"the depot, {instance.depots[0]!r}" if len(instance.bases) == 1 else "any depot"
    by_whom = " by a vehicle that may serve it" if instance.fleet else ""
    return f"{cause} {depots}{by_whom}. Add the edges that connect them."


def _check_fleet(instance: UncheckedInstance) -> None:
    if (most := instance.most_routes) and most < (least := least_vehicles(instance)):
        raise InstanceError(
            f"the work needs at least {least} vehicles, and the fleet has {most}.",
            field="vehicles",
        )
