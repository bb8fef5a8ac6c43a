"""The general format (MCGRP, also NEARP): tasks at junctions, on edges and on arcs.

A row's label says what it is: `N4` is a task at junction 4, `E1` and `A1` are a required edge and
arc, and `NrE1` and `NrA1` others. Published costs leave the last column, `S. COST`, out.
"""

import re
from collections.abc import Iterator

from islands.formats import keywords
from islands.formats.draft import Draft, Line
from islands.formats.keywords import Statement
from islands.formats.text import excerpt, is_comment, visible_lines
from islands.model.edges import Edge
from islands.model.instance import Instance

_MARK = re.compile(r"^[^\w\n]*#\s*Required\s+N\s*:", re.IGNORECASE | re.MULTILINE)
_LABEL = re.compile(r"(N|(?:NR)?[EA])([0-9]+)", re.IGNORECASE)
_LIST_HEADING = re.compile(r"(Re[NEA]\.?|EDGE|ARC)\s", re.IGNORECASE)

# The name and the optimal value are wrong in some published files.
_MEANINGS = {
    "NAME": "remark",
    "OPTIMAL_VALUE": "remark",
    "VEHICLES": "vehicles",
    "CAPACITY": "capacity",
    "DEPOT_NODE": "depot",
    "NODES": "remark",
    "EDGES": "all edges",
    "ARCS": "all arcs",
    "REQUIRED_N": "required junctions",
    "REQUIRED_E": "required edges",
    "REQUIRED_A": "required arcs",
}
_STREET = ("first vertex", "second vertex", "cost")
_COLUMNS = {
    "N": ("demand", "service cost"),
    **dict.fromkeys(["E", "A"], (*_STREET, "demand", "service cost")),
    **dict.fromkeys(["NRE", "NRA"], _STREET),
}


def recognises(text: str) -> bool:
    return _MARK.search(text[:100_000].replace("\r", "\n")) is not None


def read(draft: Draft, text: str) -> Instance:
    lines, prose = list(_first_instance(text)), None
    for line in lines:
        label, *cells = line.text.split()
        if kind := _LABEL.fullmatch(label):
            if prose:
                raise draft.error(prose.number, f"{excerpt(prose.text)} is no row. Correct it.")
            draft.add(line.number, _row(draft, line, kind[1].upper(), kind[2], cells))
        elif not draft.edges and (statement := _statement(line)):
            draft.state(line.number, statement)
        elif draft.edges and not (_LIST_HEADING.match(line.text) or is_comment(line.text)):
            prose = prose or line
    _check_whole(draft, lines)
    return draft.instance()


def _first_instance(text: str) -> Iterator[Line]:
    """Its lines, with spaces between the cells. Some files go on with a second instance."""
    names, by_commas = 0, re.search(r"(?im)^N[0-9]+,|^ReN\.?,", text)
    separators = re.compile(r'[\s,"]+' if by_commas else r'[\s;"]+')
    for number, raw in enumerate(visible_lines(text), 1):
        line = " ".join(separators.split(raw)).strip()
        names += bool(re.match(r"name\s*:", line, re.IGNORECASE))
        if names > 1:
            return
        if line:
            yield Line(number, line)


def _statement(line: Line) -> Statement | None:
    keyword, colon, value = (part.strip() for part in line.text.partition(":"))
    meaning = _MEANINGS.get(keywords.normalised(keyword.lstrip("#")))
    if meaning == "vehicles" and value == "-1":
        meaning = "remark"
    return Statement(keyword, meaning, value) if colon and meaning else None


def _row(draft: Draft, line: Line, kind: str, number: str, cells: list[str]) -> Edge:
    if len(cells) != len(columns := _COLUMNS[kind]):
        raise draft.error(
            line.number,
            f"{excerpt(line.text)} must have {len(columns)} numbers: {', '.join(columns)}.",
        )
    values = [
        draft.number(line.number, f"the {column}", cell)
        for column, cell in zip(columns, cells, strict=True)
        if column != "service cost"
    ]
    if kind == "N":
        return Edge.junction(draft.number(line.number, "the junction", number), values[0])
    is_required = kind in ("E", "A")
    u, v, cost, demand = values if is_required else [*values, 0]
    return Edge(u, v, cost, demand, one_way=kind.endswith("A"), required=is_required)


def _check_whole(draft: Draft, lines: list[Line]) -> None:
    """No last line closes a file of this format, so only its counts show that it is whole."""
    for keyword, meaning in _MEANINGS.items():
        if meaning not in ("remark", "vehicles") and not draft.states(meaning):
            spelling = keyword.replace("_", " ").title()
            raise draft.error(lines[0].number, f"the header has no {spelling}. Add it.")
    draft.check_counts()
    rows = draft.rows()
    for things in ("edges", "arcs"):
        found = rows[f"required {things}"] + rows[f"other {things}"]
        stated = draft.stated(f"all {things}")
        if found != stated:
            raise draft.error(
                lines[-1].number,
                f"the header counts {stated} {things}, but the rows have {found}. "
                "Is the file cut short? If not, correct the count or the rows.",
            )
