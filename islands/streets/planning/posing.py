"""From roads and the planner's options to an instance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import starmap
from pathlib import Path
from typing import Any

from islands.model.edges import Edge
from islands.model.errors import InstanceError
from islands.model.instance import Instance
from islands.model.unchecked import UncheckedInstance
from islands.streets.account import Account
from islands.streets.costs import Tariff, display_units
from islands.streets.kerbs import Pass
from islands.streets.loads import Loads
from islands.streets.options import Options
from islands.streets.planning import refusals
from islands.streets.planning.causes import cut_off_streets
from islands.streets.planning.choice import choose
from islands.streets.planning.doubts import doubts, fleet_doubts
from islands.streets.planning.edits.allotting import allotment
from islands.streets.planning.edits.banned_turns import banned_turns
from islands.streets.planning.edits.roadworks import with_roadworks
from islands.streets.planning.edits.today import districts_of, with_districts
from islands.streets.planning.fleet import fleet_fields, unservable
from islands.streets.planning.lanes import Lane, Layout
from islands.streets.planning.moves import Moves
from islands.streets.planning.splitting import Splitter
from islands.streets.planning.turning import turning_of
from islands.streets.planning.work import work_on
from islands.streets.readers.points import Points
from islands.streets.replanning.tasks import Tasks
from islands.streets.roads import LeftOut, Roads, Stray, Street
from islands.streets.street_map import StreetMap


def pose(roads: Roads, points: Points | None, options: Options, account: Account) -> StreetMap:
    """Edit the roads, choose the work, lay it out as lanes, and say what is left out."""
    if points or options.rate:
        roads = replace(roads, demand_column=None)
    tariff = Tariff.of(roads, options)
    loads = Loads.of(roads, points.demand_column if points else roads.demand_column, options)
    units, splitter = display_units(roads, options), Splitter(_splittable(roads, options))

    roads = with_roadworks(roads, splitter, options, account)
    roads = with_districts(roads, options, account) if options.today else roads
    roads, idle, unasked = choose(roads, options, account)
    work = work_on(roads, points, splitter, tariff, loads, units, options, account)
    streets, sites = work.streets, work.sites

    moves = Moves(streets, roads.restrictions, banned_turns(streets, options, account))
    circuits = moves.circuits_from(sites.depots)
    circuit = sorted(state for each in circuits for state in each)
    layout = Layout(moves, circuit, options)
    refusals.check_size(roads.source, layout.lanes)
    turning = turning_of(roads, moves, circuits, layout, tariff, options, account)

    lane_loads = {
        index: loads.of_pass(layout.street(index), lane.work)
        for index, lane in enumerate(layout.lanes)
        if lane.to_serve
    }
    demands, capacities, load_scale = loads.as_integers(list(lane_loads.values()))
    edges = _edges(moves, layout, dict(zip(lane_loads, demands, strict=True)), tariff, options)
    fields: dict[str, Any] = {
        "name": Path(roads.source).name.split(".")[0] or "map",
        "dump_sites": sites.dumps,
        "dump_cost": tariff.dump_cost if sites.dumps else 0,
        "refills": bool(options.refill),
        "balance": options.balance,
        "compactness": options.compactness,
        "turns": turning.turns,
        "zones": turning.zones,
        "new_prices": turning.new_prices,
        **fleet_fields(
            moves, layout, edges, sites, capacities, tariff, options, has_turns=bool(turning.turns)
        ),
    }
    unserved = dict(unservable(UncheckedInstance(tuple(edges), **fields), layout))
    for index in unserved:
        edges[index] = replace(edges[index], demand=0, required=False)
        del lane_loads[index]
    no_vehicle = list({LeftOut(layout.street(at), why): None for at, why in unserved.items()})
    tasks = [layout.street(index) for index in lane_loads]
    refusals.check_served(tasks, no_vehicle)
    passes = [layout.lanes[index].work for index in lane_loads]
    today = districts_of(tasks, streets, account) if options.today else []
    as_tasks = Tasks([edges[index] for index in lane_loads], tasks, [one.kerb for one in passes])
    allotted = allotment(as_tasks, streets, () if options.redraw else today, options, account)
    if any(allotted.values()) and not options.vehicles:
        fields["vehicles"] = None
    try:
        instance = Instance(tuple(edges), **fields, **allotted)
    except InstanceError as error:
        refused = UncheckedInstance(tuple(edges), **fields)
        case = refusals.Case(refused, tasks, [*lane_loads.values()], tariff, loads, units, options)
        raise case.explain(error) from None

    whole, shut = replace(roads, streets=sites.streets), [*roads.closed, *unasked]
    cut_off = cut_off_streets(whole, shut, moves, circuit, options)
    closed = [each for each in roads.closed if each.street.to_serve and not points]
    too_small = [each for each in closed if "a limit" in each.reason]
    strays = work.strays + _not_picked_up(streets, passes)
    for doubt in (
        *doubts(tasks, cut_off, strays, options),
        *fleet_doubts(instance, [*no_vehicle, *too_small], sites.names, tariff, options),
    ):
        account.warn(doubt)
    return StreetMap(
        instance=instance,
        streets=streets,
        left_out=[*no_vehicle, *cut_off, *closed, *idle],
        closed=len(roads.closed),
        stops=work.stops,
        credit=roads.credit,
        warnings=tuple(account.warnings),
        options=options.given,
        units=units,
        tariff=tariff,
        loads=loads,
        courses=layout.courses,
        manoeuvres=turning.manoeuvres,
        task_loads=list(lane_loads.values()),
        load_scale=load_scale,
        account=account.in_order(),
        inputs=tuple(path.absolute() for path in account.files),
        unusable=[*shut, *roads.others],
        task_passes=passes,
        stop_names=sites.names,
        tariffs={kind.name: tariff.at_speeds_of(kind.options) for kind in options.vehicle},
        priorities=options.priority,
        strays=strays,
        task_districts=today,
    )


def _splittable(roads: Roads, options: Options) -> Sequence[Street]:
    """The streets whose junctions' numbers are taken. Closed ones count if they may be opened."""
    shut = (*roads.closed, *roads.others) if options.open else ()
    return [*roads.streets, *(each.street for each in shut)]


def _edges(
    moves: Moves, layout: Layout, demands: Mapping[int, int], tariff: Tariff, options: Options
) -> list[Edge]:
    deadlines = [math.floor(priority.within * tariff.scale) for priority in options.priority]

    def edge(index: int, lane: Lane) -> Edge:
        street, state = layout.street(index), lane.states[0]
        ends = moves.tail(state), moves.head(state)
        cost = tariff.street_cost(street, serving=False)
        if not lane.to_serve:
            return Edge(*ends, cost, one_way=len(lane.states) == 1)
        return Edge(
            *ends,
            cost,
            demands[index],
            service_cost=tariff.street_cost(street, serving=True, stopped=lane.stopped),
            one_way=len(lane.states) == 1,
            required=True,
            street=street.name,
            deadline=None if street.priority is None else deadlines[street.priority],
        )

    return list(starmap(edge, enumerate(layout.lanes)))


def _not_picked_up(streets: Sequence[Street], passes: Sequence[Pass]) -> list[Stray]:
    served = {id(pickup) for one in passes for pickup in one.pickups}
    return [
        Stray(pickup, f"is on a kerb of {street.label} that cannot be served")
        for street in streets
        for pickup in street.pickups
        if id(pickup) not in served
    ]
