"""An instance while it is being read, which remembers the line that each part came from."""

import logging
import re
from collections import Counter
from pathlib import PurePath
from typing import Any, NamedTuple

from islands.formats import keywords
from islands.formats.keywords import Statement
from islands.formats.text import excerpt
from islands.model import limits
from islands.model.edges import Edge, vertices_of
from islands.model.errors import InputError, InstanceError
from islands.model.instance import Instance

KINDS = ("required edges", "other edges", "required arcs", "other arcs", "required junctions")

_MAX_REMARKS = 1000
"""Lines. Each unknown keyword is tried as a misspelling, which is slow on a huge foreign file."""

_MOST = {
    "vertices": 2 * limits.MAX_EDGES,
    "required edges": limits.MAX_TASKS,
    "required arcs": limits.MAX_TASKS,
    "required junctions": limits.MAX_TASKS,
    "other edges": limits.MAX_EDGES,
    "other arcs": limits.MAX_EDGES,
}

# Not "1.000", which is a thousand in much of the world.
_WHOLE = re.compile(r"([+-]?[0-9]{1,30})(?:\.(?!000$)0*)?")
_NUMERIC = re.compile(r"[+-]?[0-9.,]*[0-9][0-9.,]*([eE][+-]?[0-9]+)?")
_EXTENSION = re.compile(r"(\.(dat|txt))?(\.gz)?$", re.IGNORECASE)


class Line(NamedTuple):
    """A line that says something, stripped, with its number in the file."""

    number: int
    text: str


class Draft:
    """What a file has said so far."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.edges: list[Edge] = []
        self._edge_lines: list[int] = []
        self._numbers: dict[str, int] = {}
        self._stated: dict[str, tuple[int, Statement]] = {}
        self._places: dict[str, tuple[int, ...]] = {}
        self._remarks = 0

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(self.locate(line, cause))

    def locate(self, line: int | None, cause: str) -> str:
        return f"{self.source}: {cause}" if line is None else f"{self.source}, line {line}: {cause}"

    def number(self, line: int, what: str, word: str) -> int:
        if match := _WHOLE.fullmatch(word.replace("\N{MINUS SIGN}", "-")):
            return int(match[1])
        if not word:
            raise self.error(line, f"{what} is missing.")
        if word.isdecimal():
            cause = "which is too large. Use a coarser unit"
        elif _NUMERIC.fullmatch(word):
            cause = "which is not a plain whole number. Use digits alone, in a finer unit if needed"
        else:
            cause = "where a whole number belongs"
        raise self.error(line, f"{what} is {excerpt(word)}, {cause}.")

    def states(self, meaning: str) -> bool:
        return meaning in self._stated

    def stated(self, meaning: str) -> int | None:
        return self._numbers.get(meaning)

    def state(self, line: int, statement: Statement) -> None:
        """Take in a `KEYWORD : value` line. One that means nothing to us is a remark."""
        keyword, meaning, value = statement
        if meaning is None and (intended := keywords.misspelling_of(keyword)):
            raise self.error(line, f"{keyword} is not a keyword. Did you mean {intended}?")
        if meaning is None or meaning == "remark":
            self._remarks += 1
            if self._remarks > _MAX_REMARKS:
                raise self.error(line, f"over {_MAX_REMARKS:,} lines have no keyword that we use.")
            return
        if keywords.normalised(keyword) == keywords.SAID_TWICE and self.states(meaning):
            meaning = "other edges"
        if meaning == "depots":
            meaning, self._places["depots"] = "depot", self._vertices_in(line, "a depot", value)
        if meaning != "name" and meaning in self._stated:
            earlier, _ = self._stated[meaning]
            raise self.error(line, f"{keyword} was already given on line {earlier}. Keep one.")
        self._stated[meaning] = line, statement
        if meaning == "dump_sites":
            is_none = value.lower() == "none"
            self._places[meaning] = () if is_none else self._vertices_in(line, "a dump site", value)
        elif statement.meaning == "depots":
            self._numbers[meaning] = self._places["depots"][0]
        elif meaning != "name":
            self._numbers[meaning] = count = self.number(line, keyword, value)
            if count > _MOST.get(meaning, count):
                limit = f"the limit is {_MOST[meaning]:,}"
                raise self.error(line, f"{keyword} is {count:,}, and {limit}. Solve it in parts.")

    def add(self, line: int, edge: Edge) -> None:
        if len(self.edges) == limits.MAX_EDGES:
            raise self.error(
                line,
                f"there are more edges than the limit of {limits.MAX_EDGES:,}. Solve it in parts.",
            )
        self.edges.append(edge)
        self._edge_lines.append(line)

    def rows(self) -> Counter[str]:
        """How many rows there are of each of `KINDS`."""
        return Counter(map(_kind_of, self.edges))

    def missing_rows(self) -> dict[str, int]:
        """By how many rows each wrong count of the header is too high, or if negative too low."""
        rows = self.rows()
        if not self.states("required arcs") and not self.states("other arcs"):  # All are edges.
            rows["required edges"] += rows.pop("required arcs", 0)
            rows["other edges"] += rows.pop("other arcs", 0)
        stated = {kind: self._numbers[kind] for kind in KINDS if kind in self._numbers}
        return {kind: count - rows[kind] for kind, count in stated.items() if count != rows[kind]}

    def unused_vertices(self) -> int | None:
        """How many of the vertices that the header counts are in no row, if it counts them."""
        return self._numbers["vertices"] - self._vertices() if self.states("vertices") else None

    def miscount(self, kind: str) -> str:
        """Say that the header's count of `kind` is not what the rows have."""
        line, statement = self._stated[kind]
        found = self._vertices() if kind == "vertices" else self.rows()[kind]
        things = kind.replace("other", "non-required")
        return self.locate(
            line,
            f"{statement.keyword} is {self._numbers[kind]}, but the rows have {found} {things}.",
        )

    def check_counts(self) -> None:
        """A wrong count of rows may mean a lost street, and a vertex too many a mistyped one."""
        wrong = list(self.missing_rows())
        if not wrong and (self.unused_vertices() or 0) < 0:
            if self._has_stray_vertex():
                wrong.append("vertices")
            else:
                logging.getLogger(__name__).warning(
                    "%s The rows are used.", self.miscount("vertices")
                )
        if wrong:
            raise InputError(f"{self.miscount(wrong[0])} Correct the count or the rows.")

    def cut_short(self, last: Line, expected: str) -> InputError:
        return self.error(last.number, f"the file ends here, with no {expected}. Is it cut short?")

    def instance(self, **implied: int | None) -> Instance:
        """Finish, with the rules that the format has `implied`. An error names its line."""
        rules: dict[str, Any] = implied | self._numbers
        for meaning in ("capacity", "depot"):
            if meaning not in rules:
                keyword = keywords.usual_spelling(meaning)
                first_row = self._edge_lines[0] if self.edges else None
                raise self.error(first_row, f"the header has no {keyword}. Add `{keyword} : N`.")
        try:
            return Instance(
                tuple(self.edges),
                name=self._name(),
                depot=rules["depot"],
                other_depots=self._places.get("depots", ())[1:],
                capacity=rules["capacity"],
                vehicles=rules.get("vehicles"),
                dump_sites=self._places.get("dump_sites", ()),
                dump_cost=self._numbers.get("dump_cost", 0),
                shift=self._numbers.get("shift"),
            )
        except InstanceError as error:
            raise self.error(self._line_of(error), str(error)) from None

    def _vertices_in(self, line: int, what: str, value: str) -> tuple[int, ...]:
        return tuple(self.number(line, what, word) for word in re.split(r"[\s,;]+", value))

    def _vertices(self) -> int:
        return len(vertices_of(self.edges))

    def _has_stray_vertex(self) -> bool:
        """Whether a vertex that only one row names is numbered apart from all the others."""
        uses = Counter(int(end) for edge in self.edges for end in (edge.u, edge.v))
        return any(
            times == 1 and vertex - 1 not in uses and vertex + 1 not in uses
            for vertex, times in uses.items()
        )

    def _name(self) -> str:
        stated = self._stated["name"][1].value if self.states("name") else ""
        return _EXTENSION.sub("", stated or PurePath(self.source).name)

    def _line_of(self, error: InstanceError) -> int | None:
        if error.edge is not None:
            return self._edge_lines[error.edge]
        return self._stated[error.field][0] if error.field in self._stated else None


def _kind_of(edge: Edge) -> str:
    """Which of `KINDS` it is."""
    if edge.at_junction:
        return "required junctions"
    return f"{'required' if edge.is_task else 'other'} {'arcs' if edge.one_way else 'edges'}"
