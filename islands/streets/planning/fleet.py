"""The kinds of vehicle on a map: what each can drive and serve, and at what cost."""

from collections.abc import Iterator, Sequence
from itertools import starmap
from typing import Any

from islands.model.edges import Arc, Edge
from islands.model.paths import NO_WAY
from islands.model.unchecked import UncheckedInstance
from islands.model.vehicle import Vehicle
from islands.model.workload import least_of, lone_routes
from islands.streets.costs import Tariff
from islands.streets.options import Kind, Options
from islands.streets.planning.lanes import Layout
from islands.streets.planning.moves import Moves
from islands.streets.planning.sites import Sites
from islands.streets.planning.zones import find_zones, tips_of
from islands.streets.roads import Street


def fleet_fields(
    moves: Moves,
    layout: Layout,
    edges: Sequence[Edge],
    sites: Sites,
    capacities: Sequence[int | None],
    tariff: Tariff,
    options: Options,
    *,
    has_turns: bool,
) -> dict[str, Any]:
    """Those of an `Instance` that say who drives. A job without kinds has no `fleet`."""
    own_fields: list[dict[str, Any]] = [
        {
            "end": sites.end_of[index],
            "capacity": capacities[index],
            "shift": max(1, round(shift * tariff.scale)) if (shift := kind.options.shift) else None,
        }
        for index, kind in enumerate(options.kinds)
    ]
    depot, *other_depots = sites.depots
    fields = {"depot": depot, "other_depots": tuple(other_depots), "vehicles": options.vehicles}
    if not options.vehicle:
        needs_several = options.capacity or options.shift or options.priority or other_depots
        fields["vehicles"] = options.vehicles or (None if needs_several else 1)
        return fields | own_fields[0]

    def vehicle(index: int, kind: Kind) -> Vehicle:
        circuits = moves.circuits_from(sites.depots_of[index], index)
        closed = layout.arcs_outside({state for circuit in circuits for state in circuit})
        costs, service_costs = _costs(layout, edges, tariff.at_speeds_of(kind.options), index)
        zones = find_zones(moves, circuits, tips_of(moves, circuits) if has_turns else set(), index)
        return Vehicle(
            kind.name,
            count=kind.count,
            depots=sites.depots_of[index],
            fixed_cost=tariff.price(kind.fixed_cost) if kind.fixed_cost else 0,
            costs=costs | dict.fromkeys(closed),
            service_costs=service_costs,
            zones=layout.zones(zones),
            **own_fields[index],
        )

    return fields | {"fleet": tuple(starmap(vehicle, enumerate(options.kinds)))}


def _costs(
    layout: Layout, edges: Sequence[Edge], tariff: Tariff, kind: int
) -> tuple[dict[Arc, int | None], dict[Arc, int | None]]:
    """Of driving and of serving, as far as they differ from the edges' own."""
    driving: dict[Arc, int | None] = {}
    serving: dict[Arc, int | None] = {}
    for index, (edge, lane) in enumerate(zip(edges, layout.lanes, strict=True)):
        street, arcs = layout.street(index), range(2 * index, 2 * index + len(lane.states))
        if (cost := tariff.street_cost(street, serving=False)) != edge.cost:
            driving |= dict.fromkeys(arcs, cost)
        if not lane.to_serve:
            continue
        if street.fit.serving >> kind & 1:
            serving |= dict.fromkeys(arcs)
            continue
        cost = tariff.street_cost(street, serving=True, stopped=lane.stopped)
        serving |= dict.fromkeys(arcs if cost != edge.service else (), cost)
    return driving, serving


def unservable(instance: UncheckedInstance, layout: Layout) -> Iterator[tuple[int, str]]:
    """The edges to serve that no kind of vehicle can, each with the reason."""
    cheapest = least_of(routes.cost for routes in lone_routes(instance)) if instance.fleet else ()
    for index, cost in zip(instance.task_edges, cheapest, strict=False):
        if cost == NO_WAY:
            yield index, _reason(instance, layout.street(index), index)


def _reason(instance: UncheckedInstance, street: Street, index: int) -> str:
    fit, kinds = street.fit, list(enumerate(instance.fleet))
    allowed = [(bit, kind.name) for bit, kind in kinds if not fit.serving >> bit & 1]
    closed = fit.along & (-1 if street.one_way else fit.against)
    fitting = [name for bit, name in allowed if not closed >> bit & 1]
    reserved = (
        f"is reserved for {' or '.join(name for _, name in allowed)}, which " if fit.serving else ""
    )
    if any(base.reaches(index) for base in instance.bases):
        return "has more at one point than a vehicle that can serve it holds"
    if not fitting:
        return f"{reserved}does not fit it" if reserved else "is closed to every kind of vehicle"
    return (
        f"{reserved}cannot reach it" if reserved else "cannot be reached by a vehicle that fits it"
    )
