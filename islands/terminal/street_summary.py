"""A map and its routes for the terminal, in kilometres or miles."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from islands.formats.text import counted, printable, some_of
from islands.model.edges import ANYWHERE
from islands.model.solution import Solution
from islands.model.workload import least_vehicles
from islands.streets import StreetMap
from islands.streets.driving.journey import Journey
from islands.streets.driving.territories import territories_in_words
from islands.streets.geometry import format_point
from islands.streets.replanning.comparison import Comparison
from islands.streets.roads import Street
from islands.streets.units import format_time

_NAMES_SHOWN, _CAUSES_SHOWN = 8, 25
_HEADING_WIDTH = 17
_ROOMY_COLUMNS = 6
_PLURALS = {"is": "are", "has": "have"}


def describe(street_map: StreetMap) -> RenderableType:
    """What would be served and left out, and how the map was read."""
    facts = _listed([*_facts(street_map), *street_map.account.items()])
    return Group(facts, *_left_out(street_map), *_credit(street_map))


def account(street_map: StreetMap) -> RenderableType:
    """How the map was read, as `describe` has it too."""
    return _listed(street_map.account.items())


def _listed(facts: Iterable[tuple[str, str]]) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True, min_width=_HEADING_WIDTH)
    table.add_column(overflow="fold")
    for name, value in facts:
        table.add_row(name, _plain(value))
    return table


def summarise(street_map: StreetMap, solution: Solution) -> RenderableType:
    """Each route's figures, and what was left out."""
    journeys = street_map.journeys(solution)
    total = _figures(street_map, Journey.total(journeys))
    table = Table(box=box.SIMPLE, show_edge=False, pad_edge=False, show_footer=len(journeys) > 1)
    table.collapse_padding = len(total) > _ROOMY_COLUMNS
    for heading, footer in {"Route": "All", **total}.items():
        table.add_column(heading, footer, justify="right")
    for number, journey in zip(solution.numbers, journeys, strict=True):
        table.add_row(
            _plain(f"{number} {journey.name}".strip()), *_figures(street_map, journey).values()
        )
    shape = [Text(f"Territories: {words}")] if (words := territories_in_words(journeys)) else []
    if points := sum(journey.pickups for journey in journeys):
        shape.append(Text(f"Served: {counted(points, 'point')}."))
    deadlines = [
        _plain(f"Priority {standing}", "bold red" if standing.missed_by else "")
        for standing in street_map.standings(solution)
    ]
    return Group(
        table,
        *_vehicles_used(street_map, solution),
        *deadlines,
        *shape,
        *_left_out(street_map),
        *_credit(street_map),
    )


def changes(comparison: Comparison) -> RenderableType:
    """What is saved, and what each driver is to be told."""
    rows = Table.grid(padding=(0, 1))
    rows.add_column(no_wrap=True, max_width=24)
    rows.add_column(overflow="fold")
    remarks = list(comparison.remarks().items())
    for name, remark in remarks[:_CAUSES_SHOWN]:
        rows.add_row(_plain(f"  Route {name}:"), _plain(remark))
    parts: list[RenderableType] = [_plain(comparison.headline, "bold"), rows]
    if len(remarks) > _CAUSES_SHOWN:
        parts.append(f"  The page and the JSON of the plan have all {len(remarks):,} routes.")
    return Group(*parts)


def _vehicles_used(street_map: StreetMap, solution: Solution) -> Iterator[Text]:
    routes = defaultdict(list)
    for number, journey in zip(solution.numbers, street_map.journeys(solution), strict=True):
        routes[replace(journey, name="").crew].append(str(number))
    for crew in filter(None, routes):
        yield _plain(f"Route{'s' * (len(routes[crew]) > 1)} {', '.join(routes[crew])}: {crew}.")
    if fleet := street_map.instance.fleet:
        used = Counter(route.vehicle for route in solution.routes)
        counts = []
        for kind in fleet:
            out_of = f" of {kind.count}" if kind.count else ""
            counts.append(f"{used[kind.name]}{out_of} {kind.name}")
        fixed = sum(route.fixed_cost for route in solution.routes)
        worth = f", at fixed costs worth {street_map.format_cost(fixed)}" if fixed else ""
        yield _plain(f"Vehicles: {', '.join(counts)}{worth}.")


def _figures(street_map: StreetMap, journey: Journey) -> dict[str, str]:
    figures = {
        "Distance": street_map.units.length(journey.distance),
        "Served": street_map.units.length(journey.served),
        "Time": format_time(journey.seconds),
    }
    if street_map.loads.column:
        figures["Load"] = street_map.format_load(journey.load)
    if street_map.instance.dump_sites:
        figures["Trips"] = str(journey.trips)
    return figures | {"U-turns": str(journey.u_turns), "Dead ends": str(journey.dead_ends)}


def _facts(street_map: StreetMap) -> Iterator[tuple[str, str]]:
    instance, length, tasks = street_map.instance, street_map.units.length, street_map.task_streets
    one_way = sum(street.one_way for street in tasks)

    def count_and_length(streets: Sequence[Street]) -> str:
        return f"{len(streets):,}, {length(sum(street.length for street in streets))}"

    yield "Map", instance.name
    yield "Streets", count_and_length(street_map.streets)
    if street_map.closed:
        yield "Closed to trucks", f"{street_map.closed:,} more"
    yield "To serve", f"{count_and_length(tasks)} ({one_way:,} one-way)"
    by_class: dict[str, float] = defaultdict(float)
    for street in tasks:
        by_class[street.road_class] += street.length
    if any(by_class):
        ranked = sorted(by_class.items(), key=lambda pair: -pair[1])[:_NAMES_SHOWN]
        classes = (f"{name or 'other'} {length(metres)}" for name, metres in ranked)
        yield "By class", ", ".join(classes)
    if street_map.loads.column:
        demand = street_map.format_load(sum(street_map.task_loads))
        yield "Demand", f"{demand} ({street_map.loads.column})"
    yield from _of_the_fleet(street_map)
    for index, priority in enumerate(street_map.priorities):
        metres = length(sum(street.length for street in tasks if street.priority == index))
        yield "Priority", f"{priority.name}: {metres} within {format_time(priority.within)}"
    least, most = least_vehicles(instance), instance.most_routes
    if least == most:
        yield "Routes", str(least)
    else:
        yield "Routes", f"{least} to {most}" if most else f"{least} or more"


def _of_the_fleet(street_map: StreetMap) -> Iterator[tuple[str, str]]:
    instance, place = street_map.instance, street_map.format_stop
    yield "Depot" + "s" * (len(instance.depots) > 1), "; ".join(map(place, instance.depots))
    if instance.dump_sites:
        sites = "Refill sites" if instance.refills else "Dump sites"
        yield sites, "; ".join(map(place, instance.dump_sites))
    for kind, capacity in zip(instance.kinds, street_map.loads.capacities, strict=True):
        facts = {
            "End": kind.end is not None and (ANYWHERE if kind.end == ANYWHERE else place(kind.end)),
            "Capacity": capacity and street_map.format_load(capacity),
            "Shift": kind.shift and street_map.format_cost(kind.shift),
            "Fixed cost": kind.fixed_cost and street_map.format_cost(kind.fixed_cost),
        }
        given = [(name, str(fact)) for name, fact in facts.items() if fact]
        if not kind.name:
            yield from given
            continue
        bases = [base for base in instance.bases if base.vehicle is kind]
        able = sum(any(base.reaches(edge) for base in bases) for edge in instance.task_edges)
        parts = [
            f"{kind.count or 'any number of'} {kind.name}",
            f"from {' or '.join(map(street_map.depot_name, kind.depots))}",
            *(f"{name.lower()} {fact}" for name, fact in given),
            f"can serve {'all' if able == len(instance.tasks) else f'{able:,}'}",
        ]
        yield "Vehicles", ", ".join(parts)


def _strays(street_map: StreetMap) -> Iterator[RenderableType]:
    if not (strays := street_map.strays):
        return
    yield Text(f"Left out: {counted(len(strays), 'point')}", style="yellow")
    for pickup, reason in strays[:_NAMES_SHOWN]:
        at = f", at {format_point(pickup.point)}," if pickup.point else ""
        yield _plain(f"  {pickup.name}{at} {reason}.")
    if len(strays) > _NAMES_SHOWN:
        yield Text(f"  The page, the CSV and the JSON of a plan list all {len(strays):,}.")


def _left_out(street_map: StreetMap) -> Iterator[RenderableType]:
    yield from _strays(street_map)
    if not street_map.left_out:
        if not street_map.strays:
            yield Text("No street is left out.")
        return
    metres = sum(each.street.length for each in street_map.left_out)
    streets = counted(len(street_map.left_out), "street")
    yield Text(f"Left out: {streets}, {street_map.units.length(metres)}", style="yellow")
    by_reason = defaultdict(list)
    for street, reason in sorted(street_map.left_out, key=lambda each: -each.street.length):
        by_reason[reason].append(street.label)
    causes = Table.grid(padding=(0, 1))
    causes.add_column(justify="right", no_wrap=True, min_width=4)
    causes.add_column(overflow="fold")
    for reason, labels in list(by_reason.items())[:_CAUSES_SHOWN]:
        verb, _, rest = reason.partition(" ")
        verb = _PLURALS.get(verb, verb) if len(labels) > 1 else verb
        causes.add_row(
            f"{len(labels):,}", _plain(f"{verb} {rest}: {some_of(labels, _NAMES_SHOWN)}")
        )
    yield causes
    if len(by_reason) > _CAUSES_SHOWN:
        more = counted(len(by_reason) - _CAUSES_SHOWN, "more cause")
        yield Text(f"  The page and the JSON of a plan have {more}.")


def _credit(street_map: StreetMap) -> list[Text]:
    return [_plain(f"Map data: {street_map.credit}", "dim")] if street_map.credit else []


def _plain(text: str, style: str = "") -> Text:
    """Text from a map, which must be neither markup nor a command to the terminal."""
    return Text(printable(text), style)
