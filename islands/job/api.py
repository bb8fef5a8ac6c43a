"""`islands.Job`, `read_job` and `write_job`."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from islands.formats.files import write_atomically
from islands.job.file import PATHS, SETTINGS, VERSION, JobFile
from islands.job.toml import assignment
from islands.streets.options import TABLE_KEYS
from islands.streets.parsers import plain, several

_BLANKS: tuple[object, ...] = (None, [], "")


@dataclass(frozen=True)
class Job:
    """What a job file holds. Numbers are text, as they would be on a command line.

    Attributes:
        options: For `read_streets`.
        settings: The keys that say how to search and what to write, such as `time_limit`.
    """

    map: str
    options: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)


def read_job(path: str | os.PathLike[str]) -> Job:
    """Read a job file, and none of the files that it names. Their paths are made absolute."""
    file = JobFile(Path(path).absolute())
    settings = {key: value for key, value in file.values.items() if key in SETTINGS}
    options = {key: value for key, value in file.values.items() if key not in SETTINGS}
    return Job(file.map, options, settings)


def write_job(path: str | os.PathLike[str], job: Job) -> None:
    """Save `job` for `islands solve`. Absolute paths become relative to the file."""
    path = Path(path).absolute()
    write_atomically(path, "\n".join(_lines(job, path.parent)) + "\n")


def _lines(job: Job, folder: Path) -> Iterator[str]:
    def relative(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(relative, value))
        is_path = isinstance(value, str) and Path(value).is_absolute()
        return Path(os.path.relpath(value, folder)).as_posix() if is_path else value

    values = plain({"version": VERSION, "map": job.map, **job.options, **job.settings})
    values = {key: value for key, value in values.items() if value not in _BLANKS}
    tables = {
        key: several(values.pop(key))
        for key in TABLE_KEYS
        if key in values and isinstance(several(values[key])[0], dict)
    }
    for key, value in values.items():
        yield assignment(key, relative(value) if key in PATHS else value)
    for key, each in tables.items():
        for table in each:
            yield from ("", f"[[{key}]]")
            yield from (assignment(*item) for item in table.items() if item[1] not in _BLANKS)
