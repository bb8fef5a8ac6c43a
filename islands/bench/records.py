"""The results file: one line of JSON for each finished run."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from islands.bench.instances import Subject
from islands.formats.files import check_writable, refuse_newer, write_atomically
from islands.formats.text import read_text, visible_lines
from islands.model.errors import InputError
from islands.model.result import Improvement

FORMAT = "islands-run"
VERSION = 1

_OPENING = json.dumps({"format": FORMAT})[:-1]


@dataclass(frozen=True)
class Conditions:
    """All that decides how a run goes, apart from its instance, its seed and the machine."""

    islands_version: str
    config: dict[str, Any] = field(hash=False)
    workers: int
    time_limit: float | None
    iterations: int | None
    stop_at_reference: bool


@dataclass(frozen=True)
class Record:
    """One run. If it failed it has an `error` and no `cost`."""

    instance: Subject
    setting: str
    seed: int
    conditions: Conditions
    target: int | None = None
    published: str | None = None
    cost: int | None = None
    error: str | None = None
    seconds: float = 0.0
    iterations: int = 0
    ending: str | None = None
    history: tuple[Improvement, ...] = ()
    warnings: tuple[str, ...] = ()
    hardware: dict[str, str | int] = field(default_factory=dict)
    finished: str | None = None
    bound: int | None = None

    @property
    def work(self) -> tuple[object, ...]:
        """What was computed. Runs that agree in this stand in for each other."""
        return self.instance.digest, self.conditions, self.seed, self.target

    @property
    def seconds_to_best(self) -> float:
        return self.history[-1].seconds if self.history else self.seconds


def read_records(path: Path) -> list[Record]:
    """Read a results file, without its last line if a crash tore that."""
    lines = visible_lines(read_text(path))
    records = []
    for number, line in enumerate(lines, 1):
        try:
            if line:
                records.append(_record(json.loads(line)))
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            is_ours = _OPENING.startswith(line[: len(_OPENING)])
            if is_ours and isinstance(error, json.JSONDecodeError) and number == len(lines):
                break
            raise InputError(
                f"{path}, line {number}: this is not the record of a run. "
                "Delete the line, or name another results file."
            ) from None
    return records


def resume(path: Path) -> list[Record]:
    """Read what a results file has so far, if anything, and make it fit to be appended to."""
    check_writable(path)
    if not path.is_file():
        return []
    records = read_records(path)
    if path.read_bytes() != (tidy := _lines(records)):
        write_atomically(path, tidy)
    return records


def append(path: Path, records: Iterable[Record]) -> None:
    with path.open("ab") as file:
        file.write(_lines(records))
        file.flush()
        if path.is_file():
            os.fsync(file.fileno())


def _lines(records: Iterable[Record]) -> bytes:
    return "".join(json.dumps(_row(record)) + "\n" for record in records).encode()


def _row(record: Record) -> dict[str, Any]:
    row = {"format": FORMAT, "version": VERSION} | asdict(record)
    if record.bound is None:  # Then it is written as the first release wrote it.
        del row["bound"]
    return row


def _record(row: Any) -> Record:
    fields = dict(row)
    if fields.pop("format") != FORMAT:
        raise ValueError
    refuse_newer(FORMAT, fields.pop("version"), VERSION)
    fields |= {
        "instance": Subject(**fields["instance"]),
        "conditions": Conditions(**fields["conditions"]),
        "history": tuple(Improvement(float(at), int(cost)) for at, cost in fields["history"]),
        "warnings": tuple(fields["warnings"]),
    }
    record = Record(**fields)
    _check_types(record)
    return record


def _check_types(record: Record) -> None:
    conditions = record.conditions
    texts = [record.setting, record.published or "", conditions.islands_version]
    texts += asdict(record.instance).values()
    counts = [record.seed, record.cost or 0, record.target or 0, record.bound or 0]
    counts += [conditions.workers, conditions.iterations or 0]
    times = [record.seconds, conditions.time_limit or 0]
    if not (
        all(isinstance(text, str) for text in texts)
        and all(isinstance(count, int) for count in counts)
        and all(isinstance(seconds, int | float) for seconds in times)
        and all(isinstance(table, dict) for table in (record.hardware, conditions.config))
    ):
        raise TypeError
