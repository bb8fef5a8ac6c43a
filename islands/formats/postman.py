"""The postman format: CARPLIB with a cost for each direction, and no demands. It is one tour."""

import re
from collections.abc import Sequence
from functools import partial

from islands.formats.carplib import RowLayout, read_lists
from islands.formats.draft import Draft, Line
from islands.model.edges import Edge
from islands.model.instance import Instance

_TWO_COSTS = re.compile(r"\(.*\)\s*coste?\s*[^\s]+\s+[-+\d][^\s]*", re.IGNORECASE)

_FORBIDDEN = 9999
"""This cost or more closes a direction, unless the other has it too."""


def _edge(u: int, v: int, along: int, against: int, *, required: bool) -> Edge:
    if against < _FORBIDDEN <= along:
        return Edge(v, u, against, one_way=True, required=required)
    if along < _FORBIDDEN <= against:
        return Edge(u, v, along, one_way=True, required=required)
    return Edge(u, v, along, required=required, reverse_cost=None if against == along else against)


_LISTS = {
    "list of required edges": RowLayout(("cost", ""), partial(_edge, required=True)),
    "list of other edges": RowLayout(("cost", ""), partial(_edge, required=False)),
}


def recognises(meanings: set[str | None], first_row: str) -> bool:
    return "capacity" not in meanings and _TWO_COSTS.fullmatch(first_row) is not None


def read(draft: Draft, lines: Sequence[Line]) -> Instance:
    read_lists(draft, lines, _LISTS, has_depot=False)
    if not (draft.states("required edges") and draft.states("other edges")):
        raise draft.error(
            lines[0].number,
            "the header must count the rows, in ARISTAS_REQ and ARISTAS_NOREQ. "
            "Nothing else in this format shows that the file is whole.",
        )
    draft.check_counts()
    return draft.instance(depot=1, capacity=None, vehicles=1)
