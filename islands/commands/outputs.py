"""The files that `-o` writes, each in the format that its extension names."""

import os
from collections.abc import Sequence
from pathlib import Path

from islands.commands.subject import Subject
from islands.formats import answer_json, answer_lines, answer_table
from islands.formats.files import check_writable
from islands.model.errors import InputError
from islands.model.result import Result

EXTENSIONS = (".txt", ".json", ".html", ".csv", ".geojson", ".gpx")
GEOGRAPHIC = (".geojson", ".gpx")


def check_paths(outputs: Sequence[Path], precious: Sequence[Path]) -> None:
    """Refuse now what could not be written later, or would overwrite one of `precious`."""
    for path in outputs:
        if path.suffix.lower() not in EXTENSIONS:
            raise InputError(
                f"{path}: the extension picks the format. Use {', '.join(EXTENSIONS)}."
            )
        if os.path.realpath(path) in map(os.path.realpath, precious):
            raise InputError(f"{path} is also an input of this run. Write to another file.")
        check_writable(path)


def check_formats(outputs: Sequence[Path], subject: Subject) -> None:
    on_earth = subject.street_map is not None and subject.street_map.has_coordinates
    for path in outputs:
        if path.suffix.lower() in GEOGRAPHIC and not on_earth:
            raise InputError(f"{path} needs coordinates, and {subject.instance.name} has none.")


def render(extension: str, subject: Subject, result: Result) -> str:
    street_map, solution = subject.street_map, result.solution
    if extension == ".txt":
        return answer_lines.dumps(solution)
    if extension == ".json":
        extra = street_map.json_fields(solution) if street_map else None
        return answer_json.dumps(subject.instance, result, extra)
    if extension == ".html":
        from islands.report import page

        return page.dumps(street_map or subject.instance, result)
    if street_map is None:
        return answer_table.dumps(subject.instance, solution)
    from islands.streets import cue_sheet, geojson, gpx

    writers = {".csv": cue_sheet.dumps, ".geojson": geojson.dumps, ".gpx": gpx.dumps}
    return writers[extension](street_map, solution)
