"""Find the instances of an experiment, and know each by its content."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from glob import glob
from pathlib import Path

from islands.archipelago.checkpoint import fingerprint
from islands.bench.experiment import MapJob
from islands.formats.instances import read
from islands.model.edges import Edge
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.streets import read_streets

_EXTENSION = re.compile(r"(\.(dat|txt)(\.gz)?|\.gz)$", re.IGNORECASE)


@dataclass(frozen=True)
class Subject:
    """An instance as reports know it. Its set is its folder, and its name that of its file."""

    set: str
    name: str
    digest: str


def digest(instance: Instance) -> str:
    """A fingerprint of a benchmark problem, whatever its name, format and order of rows."""

    def row(edge: Edge) -> tuple[object, ...]:
        # A two-way edge is read from its lower vertex, whichever way the file has it.
        arc = int(not edge.one_way and [edge.u, edge.v] != sorted([edge.u, edge.v]))
        ends = (edge.v, edge.u) if arc else (edge.u, edge.v)
        cost = edge.cost_along(arc)
        back = [] if edge.reverse_cost is None else [edge.cost_along(arc ^ 1)]
        return *ends, edge.one_way, cost, edge.is_task, edge.service_along(arc), edge.demand, *back

    rules = instance.depot, instance.capacity, instance.dump_cost, instance.shift
    # Digests are stored with results, so what few instances have counts only where they do.
    rare = filter(None, [sorted(instance.other_depots), instance.vehicles])
    content = rules, sorted(instance.dump_sites), sorted(map(row, instance.edges)), *rare
    return hashlib.sha256(repr(content).encode()).hexdigest()[:12]


def find_files(patterns: Iterable[str], folders: Sequence[Path]) -> list[Path]:
    """Expand files, folders and wildcards, each in the first of `folders` that has it."""
    files = (file for pattern in patterns for file in _expand(pattern, folders))
    return list({file.resolve(): file for file in files}.values())


def load(files: Iterable[Path]) -> dict[Subject, Instance]:
    instances = {}
    for file in files:
        instance = read(file)
        folder, name = file.resolve().parent.name, _EXTENSION.sub("", file.name)
        instances[Subject(folder, name, digest(instance))] = instance
    return instances


def load_maps(maps: Iterable[MapJob]) -> dict[Subject, Instance]:
    instances = {}
    for file, options in maps:
        instance = read_streets(file, **options).instance
        folder, name = file.resolve().parent.name, file.name.partition(".")[0]
        instances[Subject(folder, name, fingerprint(instance)[:12])] = instance
    return instances


def natural_order(text: str) -> list[str | int]:
    """A sort key that puts gdb2 before gdb10."""
    return [
        int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", text))
    ]


def _expand(pattern: str, folders: Sequence[Path]) -> list[Path]:
    for folder in folders:
        # Path.glob takes no absolute pattern, and a real name may have brackets in it.
        names = [pattern] if (folder / pattern).exists() else glob(pattern, root_dir=folder)  # noqa: PTH207
        if files := [file for name in names for file in _files_under(folder / name)]:
            return sorted(files, key=lambda file: natural_order(str(file)))
    places = " or ".join(str(folder.absolute()) for folder in folders)
    raise InputError(
        f"{pattern}: no instance (.dat or .txt) is there, looking from {places}. "
        "--data or ISLANDS_DATA names the folder that has the instances."
    )


def _files_under(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    visible = (file for file in path.rglob("*") if not file.name.startswith("."))
    return [file for file in visible if _EXTENSION.search(file.name) and file.is_file()]
