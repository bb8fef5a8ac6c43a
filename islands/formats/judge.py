"""The judge's format: a header, one table of `u v cost demand`, and END or the depots."""

import re
from collections.abc import Sequence

from islands.formats import keywords
from islands.formats.draft import Draft, Line
from islands.formats.text import excerpt
from islands.model.edges import Edge
from islands.model.instance import Instance

_COLUMNS = ("the first vertex", "the second vertex", "the cost", "the demand")
_HEADING = re.compile(r"nodes\W+cost\W+demand|nodos\W+custo\W+procura", re.IGNORECASE)
_PLAIN_ROW = re.compile(r"\s+".join([r"(-?[0-9]{1,30})"] * len(_COLUMNS)))


def read(draft: Draft, lines: Sequence[Line], *, has_end: bool) -> Instance:
    if (last := keywords.statement(lines[-1].text)) and last.meaning == "depots":
        has_end = True
    for line in lines:
        if row := _PLAIN_ROW.fullmatch(line.text):
            u, v, cost, demand = map(int, row.groups())
            draft.add(line.number, Edge(u, v, cost, demand))
        elif statement := keywords.statement(line.text):
            draft.state(line.number, statement)
        elif line is lines[-1] and not has_end:
            break
        elif not _HEADING.fullmatch(line.text):
            draft.add(line.number, _odd_row(draft, line))
    if not has_end:
        raise draft.cut_short(lines[-1], "END")
    draft.check_counts()
    return draft.instance()


def _odd_row(draft: Draft, line: Line) -> Edge:
    """Read a row that is not just four integers, or say what is wrong with it."""
    words = line.text.split()
    if len(words) != len(_COLUMNS):
        raise draft.error(
            line.number,
            f"{excerpt(line.text)} is neither `KEYWORD : value` nor a row of four numbers: "
            "two vertices, a cost and a demand.",
        )
    u, v, cost, demand = (
        draft.number(line.number, what, word) for what, word in zip(_COLUMNS, words, strict=True)
    )
    return Edge(u, v, cost, demand)
