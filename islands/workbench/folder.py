"""The project folder. Every path that the workbench opens comes from here."""

import filecmp
import os
import re
import shutil
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

from islands import InputError

_MB = 2**20
MOST_BYTES = {
    **dict.fromkeys([".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".ods", ".graphml"], 256 * _MB),
    **dict.fromkeys([".geojson", ".json", ".topojson", ".kml", ".kmz", ".gz", ".bz2"], 256 * _MB),
    **dict.fromkeys([".zip", ".gpkg", ".fgb", ".shp", ".dbf", ".shx"], 500 * _MB),
    **dict.fromkeys([".toml", ".prj", ".cpg"], 4 * _MB),
    ".pbf": 100 * _MB,
    ".osm": 1000 * _MB,
}
"""The kinds of file that may be uploaded, each with what its reader would take."""

SIDECARS = (".dbf", ".shx", ".prj", ".cpg")
FILE_OPTIONS = ("area", "junctions", "points", "today")

_PLAIN_NAME = re.compile(r'(?!\.|(?i:con|prn|aux|nul|com\d|lpt\d)\.)[^\\/:*?"<>|\x00-\x1f]{1,120}')
_SHAPE = re.compile(r"[-+\d.,;\s]+|(?i:(multi)?polygon\s*z?\s*\(.*)", re.DOTALL)


class Folder:
    """Its own files are in `store`, and those that need not last in `scratch`."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.store = self.inside(".islands")
        self.scratch = self.inside(".islands/scratch")

    def inside(self, name: str | Path) -> Path:
        """The file of this name, with links followed. It is an `InputError` if that leads out."""
        try:
            path = (self.root / name).resolve()
        except (OSError, ValueError, RuntimeError):
            raise InputError(f"{str(name)!r} is no name of a file.") from None
        if not path.is_relative_to(self.root):
            raise InputError(
                f"{Path(name).name} is outside the project folder, {self.root}. Drop it in here."
            )
        return path

    def name_of(self, path: Path) -> str:
        return self.inside(path).relative_to(self.root).as_posix()

    def located(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """`options` for `read_streets`, in which each file is one of ours."""
        located = dict(options)
        for key in filter(options.__contains__, FILE_OPTIONS):
            try:
                if names_a_file(key, options[key]):
                    located[key] = str(self.inside(options[key]))
            except InputError as error:
                error.option = (key,)
                raise
        return located

    def files(self) -> list[str]:
        """The maps and jobs at its top."""
        found = (path for path in self.root.iterdir() if path.is_file() and not path.is_symlink())
        kinds = MOST_BYTES.keys() - {*SIDECARS, ".txt"}
        return sorted(path.name for path in found if path.suffix.lower() in kinds)[:200]

    def place_for(self, batch: str, name: str) -> tuple[Path, int]:
        """Where an upload waits for the rest of its `batch`, and how large it may be."""
        if not _PLAIN_NAME.fullmatch(name):
            raise InputError(f"{name!r} is no plain name of a file. Rename it.")
        if (most := MOST_BYTES.get(Path(name).suffix.lower())) is None:
            raise InputError(f"{name} is no map or job. Those end in {', '.join(MOST_BYTES)}.")
        self._waiting(batch).mkdir(parents=True, exist_ok=True)
        return self._waiting(batch) / name, most

    def admit(self, batch: str) -> list[Path]:
        """Move a batch in. If it would replace a file, all of it goes to a folder of its own."""
        waiting = self._waiting(batch)
        files = sorted(waiting.iterdir()) if waiting.is_dir() else []
        if not files:
            raise InputError("no file has arrived. Drop it again.")
        homes = (self.root / (f"upload-{number}" if number > 1 else "") for number in count(1))
        home = next(home for home in homes if _has_room(home, files))
        home.mkdir(exist_ok=True)
        admitted = [file.replace(home / file.name) for file in files]
        shutil.rmtree(waiting)
        return admitted

    def _waiting(self, batch: str) -> Path:
        if not re.fullmatch("[a-z0-9]{1,32}", batch):
            raise InputError(f"{batch!r} is no name of a batch of files.")
        return self.scratch / f"upload-{batch}"


def names_a_file(key: str, value: object) -> bool:
    """An area may be corners instead, and today's routes a column."""
    if not isinstance(value, str):
        raise InputError(f"{key} is {value!r}, but must be text.")
    if key == "today":
        return re.search(r"[./\\]", value) is not None
    return not (key == "area" and _SHAPE.fullmatch(value))


def write_safely(path: Path, text: str) -> None:
    """Once this returns the text is on disk, and until then the earlier one is."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.urandom(4).hex()}.tmp")
    with draft.open("x", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def _has_room(home: Path, files: list[Path]) -> bool:
    def is_free(file: Path) -> bool:
        there = home / file.name
        is_copy = there.is_file() and filecmp.cmp(file, there, shallow=False)
        return not there.is_symlink() and (is_copy or not there.exists())

    return not (home.is_symlink() or home.is_file()) and all(map(is_free, files))
