"""The page's scene for a map, or for a table of streets."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from islands.model.edges import Edge, Vertex
from islands.outputs.page.graph_scene import edge_lines, junction_labels, markers, positions_of
from islands.outputs.page.scene import Deadline, Omission, RouteView, Row, Scene, drive_code, packed
from islands.outputs.shown import Shown
from islands.streets import StreetMap
from islands.streets.driving.cues import Cue
from islands.streets.driving.journey import Journey
from islands.streets.driving.priorities import standings
from islands.streets.driving.signs import name_of
from islands.streets.driving.territories import territories_in_words
from islands.streets.geometry import Plane, Point
from islands.streets.kerbs import KERB_WORDS
from islands.streets.roads import Street
from islands.streets.units import LENGTHS, format_time

_PER_METRE = 5
"""Units of the scene, whose coordinates are whole numbers."""
_SIDES: dict[str | None, int] = {"right": 1, "left": -1}


def scene_of(shown: Shown) -> Scene:
    street_map = shown.street_map
    instance, units, tariff = street_map.instance, street_map.units, street_map.tariff
    journeys = [journey for _, journey in shown.journeys]
    total = Journey.total(journeys)
    on_map = street_map.has_coordinates
    closed = (each.street for each in shown.left_out)
    streets = list({id(street): street for street in (*street_map.streets, *closed)}.values())
    line_of = {id(street): index for index, street in enumerate(streets)}
    lines, positions = (_projected if on_map else _laid_out)(street_map, streets)
    cost_size, cost_name = (3600, "h") if tariff.timed else (LENGTHS[units.long], units.long)
    remarks = shown.changes.remarks() if shown.changes else {}
    return Scene(
        title=instance.name,
        totals={
            "Routes": f"{len(journeys):,}",
            "Served": units.length(total.served),
            "Deadheading": f"{total.deadhead_share:.0%}",
            **_figures(street_map, total),
            "Dead ends": f"{total.dead_ends:,}",
            **({"Points": f"{total.pickups:,}"} if total.pickups else {}),
        },
        territories=territories_in_words(journeys),
        deadlines=[Deadline(text=str(one), missed=one.missed_by > 0) for one in shown.standings],
        credit=street_map.credit and f"Map data: {street_map.credit}",
        lines=lines + _stray_lines(shown),
        names=list(map(name_of, streets)),
        junctions=[] if on_map else junction_labels(positions),
        markers=markers(instance, positions, street_map.stop_names),
        left_out=[
            Omission(
                line=line_of[id(street)],
                name=street.label,
                reason=f"{units.length(street.length)}, {reason}",
            )
            for street, reason in sorted(shown.left_out, key=lambda each: each.street.label)
        ],
        strays=[
            Omission(line=line, name=pickup.name, reason=reason)
            for line, (pickup, reason) in enumerate(shown.strays, len(lines))
        ],
        account=dict(street_map.account),
        warnings=list(street_map.warnings),
        route_headings=list(_figures(street_map, total)),
        cue_headings=["Length", "Load", "Time"],
        changes=_changes(shown),
        routes=[_route(street_map, *numbered, remarks) for numbered in shown.journeys],
        ruler=[(unit, LENGTHS[unit] * _PER_METRE) for unit in (units.long, units.short) if on_map],
        cost_unit=(cost_size * tariff.scale, cost_name),
    )


def _changes(shown: Shown) -> list[str]:
    """Of the whole plan: a headline, and then a line for each driver."""
    is_whole = shown.changes and shown.changes.after.routes == len(shown.journeys)
    return str(shown.changes).split("\n") if is_whole else []


def _flat(street_map: StreetMap, points: Iterable[Point]) -> list[complex]:
    plane = Plane.around(street_map.stops[street_map.instance.depot])
    return [complex(*plane.flatten(point)) * _PER_METRE for point in points]


def _stray_lines(shown: Shown) -> list[list[int]]:
    points = ([pickup.point] if pickup.point else [] for pickup, _ in shown.strays)
    return [packed(_flat(shown.street_map, each)) for each in points]


def _projected(
    street_map: StreetMap, streets: Sequence[Street]
) -> tuple[list[list[int]], dict[Vertex, complex]]:
    flat = partial(_flat, street_map)
    stops = dict(zip(street_map.stops, flat(street_map.stops.values()), strict=True))
    return [packed(flat(street.line)) for street in streets], stops


def _laid_out(
    street_map: StreetMap, streets: Sequence[Street]
) -> tuple[list[list[int]], dict[Vertex, complex]]:
    edges = [Edge(street.u, street.v, round(1000 * street.length)) for street in streets]
    positions = positions_of(edges, street_map.instance.depots)
    return list(edge_lines([(edge.u, edge.v) for edge in edges], positions)), positions


def _figures(street_map: StreetMap, journey: Journey) -> dict[str, str]:
    figures = {
        "Distance": street_map.units.length(journey.distance),
        "Time": format_time(journey.seconds),
        "Load" if street_map.loads.column else "Served": street_map.format_load(journey.load),
    }
    if street_map.instance.dump_sites:
        figures["Trips"] = str(journey.trips)
    return figures | {"U-turns": str(journey.u_turns)}


def _route(
    street_map: StreetMap, number: int, journey: Journey, changes: Mapping[str, str]
) -> RouteView:
    change = changes.get(journey.name or str(number))
    return RouteView(
        number=number,
        crew=journey.crew,
        remarks=[*map(str, standings([journey], street_map.priorities)), *filter(None, [change])],
        figures=list(_figures(street_map, journey).values()),
        drives=[
            drive_code(each.course.street, backward=each.course.backward, serving=each.serving)
            for each in journey.stretches
        ],
        sides=[_SIDES.get(each.kerb, 0) for each in journey.stretches],
        cues=[_row(street_map, cue) for cue in street_map.cues(journey)],
    )


def _row(street_map: StreetMap, cue: Cue) -> Row:
    hours, minutes = divmod(round(cue.seconds / 60), 60)
    at_dump = cue.action == "dump"
    return Row(
        action=cue.action,
        turn=cue.turn,
        title=cue.task,
        kerb=KERB_WORDS[cue.kerb],
        note=f"end of trip {cue.trip}" if at_dump else cue.note,
        cells=[
            "" if at_dump else street_map.units.length(cue.distance),
            street_map.format_load(cue.load),
            f"{hours}:{minutes:02}",
        ],
        drives=len(cue.stretches),
    )
