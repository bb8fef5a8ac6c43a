"""A plan as a file, in the format that its extension names. Each format has a module here."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from islands.formats.files import check_spares, check_writable, write_atomically
from islands.formats.gap import verdict
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Result
from islands.model.solution import Solution
from islands.model.workload import least_vehicles
from islands.outputs import answer_json, answer_lines, answer_table
from islands.outputs.shown import Shown
from islands.streets import StreetMap
from islands.streets.replanning.comparison import Comparison
from islands.streets.replanning.plan import StreetPlan
from islands.streets.sources import require

GEOGRAPHIC = (".geojson", ".gpx", ".nav.gpx", ".gpkg", ".kml")
EXTENSIONS = (".txt", ".json", ".html", ".csv", *GEOGRAPHIC)

EACH_ROUTE = "{route}"
"""In a file's name, it asks for one file for each route, and stands for the route's number."""

_SECONDS = {
    ".txt": (0.03, 2e-6),
    ".json": (0.03, 30e-6),
    ".html": (0.4, 220e-6),
    ".gpkg": (0.6, 220e-6),
}
_OTHER_SECONDS = (0.03, 100e-6)
"""What writing a file takes: so much, and so much more for each edge."""
_SHARE_FOR_EACH_ROUTE = 0.25
"""Of that, what each route adds when it has a file of its own."""
_SUMMARY_SECONDS_PER_STREET = 150e-6  # Many short routes drive each street several times.


def write(
    path: str | os.PathLike[str],
    source: Instance | StreetMap,
    result: Result | Solution,
    *,
    against: StreetPlan | None = None,
) -> None:
    """Save `result`, which solves `source`, in the format that the extension names.

    That is .txt, .json, .html or .csv, and for a map .geojson, .gpx, .nav.gpx, .gpkg or .kml. With
    "{route}" in the name, each route gets a file. An earlier file is replaced atomically, or
    `OSError` is raised and it stays as it was. The page and the JSON tell what has changed
    `against` an earlier plan.
    """
    path = Path(path)
    check_format(path, source)
    check_spared([path], source.inputs if isinstance(source, StreetMap) else ())
    solution = result if isinstance(result, Solution) else result.solution
    changes = None
    if against and isinstance(source, StreetMap) and _extension(path) in (".html", ".json"):
        changes = source.compare(against, solution)
    for route in solution.numbers if EACH_ROUTE in path.name else [None]:
        content = render(_extension(path), source, result, route, changes)
        write_atomically(path.with_name(path.name.replace(EACH_ROUTE, str(route))), content)


def check_paths(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Refuse now what could not be written later, or would replace one of `inputs`."""
    check_spared(outputs, inputs)
    for path in outputs:
        check_format(path, None)
        check_writable(path)


def check_spared(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """As `check_spares`, and for every file there is that a name with "{route}" could stand for."""
    check_spares(outputs, inputs)
    for path in (path for path in outputs if EACH_ROUTE in path.name and path.parent.is_dir()):
        names = re.compile(r"\d+".join(map(re.escape, path.name.split(EACH_ROUTE))))
        check_spares([each for each in path.parent.iterdir() if names.fullmatch(each.name)], inputs)


def check_format(path: Path, source: Instance | StreetMap | None) -> None:
    """Refuse an extension that we do not know, or that `source`, if given, cannot fill."""
    if (extension := _extension(path)) not in EXTENSIONS:
        raise InputError(f"{path}: the extension picks the format. Use {', '.join(EXTENSIONS)}.")
    if extension in GEOGRAPHIC:
        if isinstance(source, Instance):
            raise InputError(f"{path} needs coordinates, and {source.name} has none.")
        if source:
            source.require_coordinates(str(path))
    if extension == ".gpkg":
        require(f"writing {path.name}", "pyogrio", "shapely")


def writing_seconds(outputs: Sequence[Path], source: Instance | StreetMap) -> float:
    """A generous guess, from the size of the network, at what `outputs` and the summary take."""
    instance = source.instance if isinstance(source, StreetMap) else source
    seconds = 0.0 if source is instance else _SUMMARY_SECONDS_PER_STREET * len(instance.edges)
    for path in outputs:
        fixed, per_edge = _SECONDS.get(_extension(path), _OTHER_SECONDS)
        files = least_vehicles(instance) if EACH_ROUTE in path.name else 0
        seconds += (fixed + per_edge * len(instance.edges)) * (1 + _SHARE_FOR_EACH_ROUTE * files)
    return seconds


def render(
    extension: str,
    source: Instance | StreetMap,
    result: Result | Solution,
    route: int | None = None,
    changes: Comparison | None = None,
) -> str | bytes:
    """The whole plan, or only the `route` with this number."""
    whole, run = (result, None) if isinstance(result, Solution) else (result.solution, result)
    solution = whole if route is None else whole.only(route)
    if run and route:
        run = replace(run, bound=None)  # It is of the whole plan.
    if extension == ".txt":
        return answer_lines.dumps(solution)
    if isinstance(source, Instance):
        return _of_instance(extension, source.priced_for(whole), solution, run, route or 1)
    if extension == ".json":
        fields = source.json_fields(solution)
        if changes and not route:
            fields["map"]["changes"] = changes.as_fields()
        return answer_json.dumps(source.instance, solution, run, fields, source.step_fields)
    return _of_map(extension, Shown.of(source, whole, route)._replace(changes=changes), run)


def _of_instance(
    extension: str, instance: Instance, solution: Solution, run: Result | None, first: int
) -> str:
    if extension == ".html":
        from islands.outputs.page import dumps, graph_scene

        return dumps(graph_scene.scene_of(instance, solution, first), run, verdict(run, instance))
    if extension == ".json":
        return answer_json.dumps(instance, solution, run)
    return answer_table.dumps(instance, solution, first)


def _of_map(extension: str, shown: Shown, run: Result | None) -> str | bytes:
    if extension == ".html":
        from islands.outputs.page import dumps, street_scene

        town = shown.street_map
        return dumps(
            street_scene.scene_of(shown), run, verdict(run, town.instance, town.format_cost)
        )
    if extension == ".gpkg":
        from islands.outputs import geopackage

        return geopackage.dumps(shown)
    from islands.outputs import cue_sheet, geojson, gpx, kml

    writers = {
        ".csv": cue_sheet.dumps,
        ".geojson": geojson.dumps,
        ".gpx": gpx.dumps,
        ".nav.gpx": gpx.dumps_for_navigators,
        ".kml": kml.dumps,
    }
    return writers[extension](shown)


def _extension(path: Path) -> str:
    return ".nav.gpx" if path.name.lower().endswith(".nav.gpx") else path.suffix.lower()
