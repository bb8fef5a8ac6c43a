"""A list of junctions and their coordinates, beside a table of streets."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from islands.formats.text import choices, some_of
from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.geometry import Point
from islands.streets.options import Options
from islands.streets.readers.columns.axes import axes_in
from islands.streets.readers.columns.cells import Cells
from islands.streets.readers.columns.headings import key
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.sheets import Sheet, Table, find_table, read_sheets
from islands.streets.readers.files.source import Source, opened

_STREETS = re.compile("edges|links|streets|roads|ways|segments", re.IGNORECASE)
_JUNCTIONS = ("nodes", "junctions", "vertices", "intersections")


class Located(NamedTuple):
    """Where each junction is, and whether the headings say that this is `in_degrees`."""

    points: dict[str, Point]
    in_degrees: bool


def find_junctions(
    source: Source, others: Sequence[Sheet], names: Collection[str], options: Options
) -> Located | None:
    """From --junctions, or the `others` among a workbook's sheets, or a file named for them."""
    if options.junctions:
        return _from_file(Path(options.junctions), names, source.account, options)
    if any(axes_in(row.cells) for sheet in others for row in sheet.head):
        return _read(replace(source, layer=None), others, names, options)
    path = source.path
    beside = (path.with_stem(_STREETS.sub(word, path.stem)) for word in _JUNCTIONS)
    if sibling := next((each for each in beside if each != path and each.is_file()), None):
        try:
            return _from_file(sibling, names, source.account, options)
        except InputError as error:
            source.account.warn(f"{sibling.name} is not used for coordinates. {error}")
    return None


def _from_file(path: Path, names: Collection[str], account: Account, options: Options) -> Located:
    with opened(path, "LineString", account, options.encoding) as source:
        if source.kind not in ("table", "workbook"):
            raise InputError(
                f"--junctions {path} must be a table, with a name and two coordinates."
            )
        return _read(source, read_sheets(source), names, options)


def _read(
    source: Source, sheets: Sequence[Sheet], names: Collection[str], options: Options
) -> Located:
    table = find_table(source, sheets, lambda header, _: (len(axes_in(header)),))
    if not (axes := axes_in(table.header.cells)):
        raise InputError(
            f"{table.source}: a list of junctions needs the columns lat and lon, or x and y. "
            f"{choices('', table.header.cells)}"
        )
    rows = table.records()
    columns = Columns(table.source, rows, Options())
    columns.roles |= axes | {"junction": _naming_column(table, columns, names)}
    cells = Cells(columns, options.decimal, table.likely_mark(rows))
    points: dict[str, Point] = {}
    for row in (row for row in rows if cells.text(row, "junction") in names):
        x, y = cells.number(row, "lon"), cells.number(row, "lat")
        if x is None or y is None:
            continue
        if points.setdefault(cells.text(row, "junction"), (x, y)) != (x, y):
            raise cells.fault(row, "junction", "is listed before, elsewhere. Keep one row")
    if missing := [name for name in names if name not in points]:
        raise InputError(f"{table.source} has no coordinates for {some_of(map(repr, missing))}.")
    roles = ", ".join(f"{role} = {heading}" for role, heading in columns.roles.items())
    source.account.note("Junctions", f"{table.sheet.name or source.path.name} ({roles})")
    return Located(points, key(axes["lat"]).startswith("lat"))


def _naming_column(table: Table, columns: Columns, names: Collection[str]) -> str:
    """The column that has most of the junctions' names, whatever its heading."""
    return max(
        table.header.cells,
        key=lambda heading: sum(name in columns.values(heading) for name in names),
    )
