"""An instance described, and a finished run summed up, for the terminal."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from rich.console import Console
from rich.table import Table

from islands.formats.gap import verdict
from islands.formats.text import counted
from islands.model.edges import vertices_of
from islands.model.instance import Instance
from islands.model.result import Result
from islands.model.workload import least_vehicles
from islands.streets import StreetMap
from islands.streets.replanning.plan import StreetPlan
from islands.terminal import street_summary

_ENDINGS = {
    "time": "time is up",
    "iterations": "all steps taken",
    "target": "target reached",
    "interrupt": "interrupted",
}


def print_description(instance: Instance, street_map: StreetMap | None) -> None:
    console = _console(stderr=False)
    console.print(street_summary.describe(street_map) if street_map else _describe(instance))


def print_account(street_map: StreetMap) -> None:
    with suppress(OSError):
        _console(stderr=True).print(street_summary.account(street_map))


def print_summary(
    instance: Instance,
    street_map: StreetMap | None,
    result: Result,
    written: Sequence[Path],
    against: StreetPlan | None = None,
) -> None:
    console = _console(stderr=True)
    search = f"{counted(result.iterations, 'step')} on {counted(len(result.islands), 'island')}"
    if restarts := sum(island.restarts for island in result.islands):
        search += f", {restarts} restarted"
    lines = [f"Searched {result.seconds:.1f} s ({_ENDINGS[result.ending]}): {search}."]
    if how_good := verdict(result, instance, street_map.format_cost if street_map else str):
        lines.insert(0, how_good)
    if written:
        lines.append(f"Wrote {', '.join(map(str, written))}.")
    elif street_map:
        lines.append("Nothing was saved. Add -o routes.html for a map, or -o routes.gpx for a GPS.")
    with suppress(OSError):
        if street_map:
            console.print(street_summary.summarise(street_map, result.solution))
            if against:
                console.print(street_summary.changes(street_map.compare(against, result.solution)))
        else:
            console.print(_headline(instance, result), style="bold", soft_wrap=True)
        console.print("\n".join(lines), soft_wrap=True)


def _console(*, stderr: bool) -> Console:
    """One that prints a name as it is, whatever brackets or colons it has."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def _headline(instance: Instance, result: Result) -> str:
    parts = [f"cost {result.cost} in {counted(len(result.routes), 'route')}"]
    if instance.balance:
        parts.append(f"the longest {result.solution.longest}")
    if result.history:
        parts.append(f"found at {result.history[-1].seconds:.1f} s")
    return f"{instance.name}: {', '.join(parts)}."


def _describe(instance: Instance) -> Table:
    counts = {
        "one-way": sum(task.one_way for task in instance.tasks),
        "at junctions": sum(task.at_junction for task in instance.tasks),
        "with a cost each way": sum(task.reverse_cost is not None for task in instance.tasks),
    }
    of_which = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    sites = ", ".join(map(str, instance.dump_sites))
    facts = {
        "name": instance.name,
        "vertices": len(vertices_of(instance.edges)),
        "edges": sum(not edge.at_junction for edge in instance.edges),
        "tasks": f"{len(instance.tasks)}" + (f" ({of_which})" if of_which else ""),
        "depot" + "s" * (len(instance.depots) > 1): ", ".join(map(str, instance.depots)),
        "end": instance.end,
        "capacity": instance.capacity,
        "total demand": instance.total_demand,
        "cost of serving": sum(task.service for task in instance.tasks),
        "routes at least": least_vehicles(instance),
        "fleet": instance.most_routes,
        "kinds of vehicle": ", ".join(kind.name for kind in instance.fleet) or None,
        "shift": instance.shift,
        "refill sites" if instance.refills else "dump sites": sites or None,
        "cost of emptying": instance.dump_cost or None,
    }
    table = Table.grid(padding=(0, 2))
    table.add_column(style="dim")
    for label, value in facts.items():
        if value is not None:
            table.add_row(label, str(value))
    return table
