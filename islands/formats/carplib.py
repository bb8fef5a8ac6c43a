"""CARPLIB, in Spanish or English: a header, lists of `(u, v) cost C demand D`, and the depot."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from islands.formats import keywords
from islands.formats.draft import Draft, Line
from islands.formats.text import excerpt
from islands.model.edges import Edge
from islands.model.instance import Instance

_ROW = re.compile(r"\(([^(),]*),([^(),]*)\)(.*)")
_SPANISH = {"cost": "coste", "demand": "demanda"}


class RowLayout(NamedTuple):
    """The numbers that follow `(u, v)` in one list, and the edge that they all make.

    Each has a label before it, unless that is empty.
    """

    labels: tuple[str, ...]
    edge: Callable[..., Edge]


LISTS = {
    "list of required edges": RowLayout(
        ("cost", "demand"), lambda u, v, cost, demand: Edge(u, v, cost, demand, required=True)
    ),
    "list of other edges": RowLayout(("cost",), Edge),
}


def recognises(meanings: set[str | None]) -> bool:
    return not meanings.isdisjoint(LISTS)


def read(draft: Draft, lines: Sequence[Line]) -> Instance:
    read_lists(draft, lines, LISTS)
    draft.check_counts()
    return draft.instance()


def read_lists(
    draft: Draft, lines: Sequence[Line], lists: Mapping[str, RowLayout], *, has_depot: bool = True
) -> None:
    """Fill `draft` from a file that has CARPLIB's structure and these kinds of list."""
    layout, plain_row, closed = None, None, False
    for line in lines:
        if layout and plain_row and (row := plain_row.fullmatch(line.text)):
            draft.add(line.number, layout.edge(*map(int, row.groups())))
        elif statement := keywords.statement(line.text):
            if statement.meaning and statement.meaning in lists:
                layout = lists[statement.meaning]
                plain_row, closed = _plain_row(layout), False
            else:
                draft.state(line.number, statement)
                closed |= statement.meaning in ("depot", "depots") and layout is not None
        elif line is lines[-1] and has_depot and not draft.states("depot"):
            break
        elif not closed or _ROW.match(line.text):  # Prose may follow the depot.
            draft.add(line.number, _odd_row(draft, line, layout))
    if has_depot and not draft.states("depot"):
        raise draft.cut_short(lines[-1], "DEPOT or DEPOSITO")


def _plain_row(layout: RowLayout) -> re.Pattern[str]:
    """Matches a well-formed row of plain integers, as nearly all are."""
    number = r"\s*(-?[0-9]{1,30})\s*"
    values = "".join(
        (f"(?:{'|'.join(_spellings(label))})" if label else r"(?<=\s)") + number
        for label in layout.labels
    )
    return re.compile(rf"\({number},{number}\)\s*{values}", re.IGNORECASE)


def _spellings(label: str) -> tuple[str, str]:
    return label, _SPANISH.get(label, label)


def _odd_row(draft: Draft, line: Line, layout: RowLayout | None) -> Edge:
    """Read a row whose numbers are not plain integers, or say what is wrong with it."""
    if layout is None:
        raise draft.error(
            line.number,
            f"{excerpt(line.text)} is neither `KEYWORD : value` nor in a list of edges.",
        )
    row = _ROW.fullmatch(line.text)
    words = row[3].split() if row else []
    for at in (2 * index for index, label in enumerate(layout.labels) if not label):
        words.insert(at, "")
    labels, values = words[::2], words[1::2]
    if (
        row is None
        or len(words) != 2 * len(layout.labels)
        or any(
            found.lower() not in _spellings(label)
            for found, label in zip(labels, layout.labels, strict=True)
        )
    ):
        form = " ".join(f"{label} N".strip() for label in layout.labels)
        raise draft.error(
            line.number, f"a row of this list is `(u, v) {form}`, not {excerpt(line.text)}."
        )
    names = ["first vertex", "second vertex", *(label or "last number" for label in layout.labels)]
    fields = zip(names, [row[1].strip(), row[2].strip(), *values], strict=True)
    return layout.edge(*(draft.number(line.number, f"the {name}", word) for name, word in fields))
