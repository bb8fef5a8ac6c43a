"""What a saved answer remembers of its map, so that both can be moved and still go together."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from islands.formats.text import read_text
from islands.streets.options import FILE_OPTIONS


def saved_answer(path: str | PathLike[str]) -> dict[str, Any]:
    """An answer to a map as its JSON has it. Empty for anything else."""
    try:
        document = json.loads(read_text(Path(path)))
        return document if isinstance(document["map"]["options"], dict) else {}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return {}  # Whoever reads the routes will say what is wrong with the file.


def saved_options(answer: str | PathLike[str], map_path: Path) -> dict[str, Any]:
    """The options that an answer's map was read with. Files are sought where the map is now."""
    saved = saved_answer(answer).get("map", {})
    options, files = dict(saved.get("options", {})), saved.get("files")
    if saved and "territories" not in saved:  # It was planned for its cost alone.
        options["compactness"] = 0
    for name, path in _files_among(options):
        relative = files.get(name) if isinstance(files, dict) else None
        moved = [map_path.parent / relative] if isinstance(relative, str) else []
        # An answer of release 0.1.0 has only the whole path, of which the end may still hold.
        ends = [Path(*path.parts[start:]) for start in range(1, len(path.parts))]
        beside = [folder / end for end in ends for folder in (map_path.parent, Path(answer).parent)]
        options[name] = str(next(filter(os.path.exists, [*moved, path, *beside]), path).absolute())
    return options


def remembered(options: Mapping[str, Any], inputs: Sequence[Path]) -> dict[str, Any]:
    """`options`, and for each that names a file, the way to it from the folder of the map."""
    files = {
        name: Path(os.path.relpath(path, inputs[0].parent)).as_posix()
        for name, path in _files_among(options)
        if inputs
    }
    return {"options": dict(options), "files": files}


def _files_among(options: Mapping[str, Any]) -> Iterator[tuple[str, Path]]:
    for name in FILE_OPTIONS:
        if isinstance(value := options.get(name), str) and Path(value).is_absolute():
            yield name, Path(value)
