"""Costs to measure ours against: the best that we know of, the user's own, and the paper's."""

import csv
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from islands.bench.instances import Subject
from islands.formats.text import excerpt, read_text, visible_lines
from islands.model.errors import InputError

_NAME_COLUMNS = ("instance", "name")
_COST_COLUMNS = ("cost", "reference", "best_known", "best")
_COST = re.compile(r"([0-9]{1,30})(?:[.,]0{1,2})?")
_UNKNOWN = ("", "-", "n/a", "na")


class PaperFigure(NamedTuple):
    best: int
    mean: float | None = None


@dataclass(frozen=True)
class References:
    """`own` holds the user's costs by lower-case name. They come before those that we ship."""

    own: Mapping[str, int] = field(default_factory=dict)

    def cost(self, subject: Subject) -> int | None:
        return self._find(subject)[0]

    def kind(self, subject: Subject) -> str | None:
        """What the cost is, such as "published" or "stated optimum"."""
        return self._find(subject)[1]

    def bound(self, subject: Subject) -> int | None:
        """The best published lower bound."""
        bound: int | None = _known().get(subject.digest, {}).get("bound")
        return bound

    def _find(self, subject: Subject) -> tuple[int | None, str | None]:
        if (own := self.own.get(subject.name.lower())) is not None:
            return own, "yours"
        # Ours go by content, so an edited file that kept its name has none.
        entry = _known().get(subject.digest, {})
        return entry.get("cost"), entry.get("kind")


def read_references(path: Path) -> References:
    """Read a CSV file with an `instance` and a `cost` column."""
    lines = visible_lines(read_text(path))
    header, delimiter, name_column, cost_column = _find_header(path, lines)
    width = len(_cells(lines[header - 1], delimiter))
    own: dict[str, int] = {}
    for number, line in enumerate(lines[header:], header + 1):
        cells = _cells(line, delimiter) + [""] * width
        if any(cells[width:]):
            raise InputError(f"{path}, line {number}: the row has more cells than the header.")
        name, text = re.sub(r"\.(dat|txt)$", "", cells[name_column].lower()), cells[cost_column]
        if not name or name.startswith("#") or text.lower() in _UNKNOWN:
            continue
        place = f"{path}, line {number}: the cost of {cells[name_column]}"
        if not (cost := _COST.fullmatch(text)):
            raise InputError(f"{place} is {excerpt(text)}. Write a whole number in digits alone.")
        if own.setdefault(name, int(cost[1])) != int(cost[1]):
            raise InputError(f"{place} is {text}, but an earlier line says {own[name]}.")
    return References(own)


@cache
def paper_figures() -> dict[str, dict[str, PaperFigure]]:
    """The paper's results, by experiment and then by the instance's name."""
    return {
        experiment: {name: PaperFigure(*figure) for name, figure in figures.items()}
        for experiment, figures in _shipped("paper.toml").items()
    }


@cache
def _known() -> dict[str, dict[str, Any]]:
    return {
        entry["digest"]: entry | {"kind": group.get("kind", "published")}
        for group in _shipped("references.toml")["group"]
        for entry in group["instances"].values()
    }


def _shipped(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "data" / name).read_text(encoding="utf-8"))


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, int, int]:
    """The header's line number, its delimiter, and the columns of the name and the cost."""
    for number, line in enumerate(lines[:100], 1):
        for delimiter in ",;\t|":
            titles = [re.sub("[ -]", "_", cell.lower()) for cell in _cells(line, delimiter)]
            names = [titles.index(title) for title in _NAME_COLUMNS if title in titles]
            costs = [titles.index(title) for title in _COST_COLUMNS if title in titles]
            if names and costs:
                return number, delimiter, names[0], costs[0]
    raise InputError(f"{path}: no header row has the columns `instance` and `cost`.")


def _cells(line: str, delimiter: str) -> list[str]:
    row = csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(row)]
