"""Addresses or bins, from a GIS layer or a table: where each is, its demand and its time."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from islands.formats.text import choices, counted, some_of
from islands.model.errors import InputError
from islands.streets import units
from islands.streets.account import Account
from islands.streets.geometry import Point
from islands.streets.options import Options
from islands.streets.readers.columns.axes import axes_in
from islands.streets.readers.columns.cells import Cells
from islands.streets.readers.columns.headings import heading_called, key
from islands.streets.readers.columns.numbers import BLANKS, rough_number
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.layers import heads_shapes, read_layer
from islands.streets.readers.files.projection import to_wgs84
from islands.streets.readers.files.record import Record
from islands.streets.readers.files.sheets import find_table, read_sheets
from islands.streets.readers.files.source import Source, opened
from islands.streets.roads import Pickup
from islands.streets.units import Quantity

_HEADINGS = {
    "point-demand": ["demand", "load|waste|weight|volume|amount|quantity|qty|bins|kg|litres"],
    "point-time": [
        "(service|stop|dwell)?(time|duration)(s|secs?|seconds|mins?|minutes)?|seconds|minutes"
    ],
    "name": ["(full|site|street)?addr(ess)?", "name|label", "(object|asset|site|point|f)?id|uprn"],
}
"""For each role, patterns for the `key` of its heading, the likeliest first."""

_TOTAL = re.compile(r"((grand )?total|sum):?", re.IGNORECASE)


class Points(NamedTuple):
    """`demand_column` is what their demands are called. It names their unit, if they have one."""

    source: str
    pickups: list[Pickup]
    demand_column: str


def read_points(path: Path, options: Options, account: Account) -> Points:
    own = Account()
    try:
        with opened(path, "Point", own, options.encoding, crs=options.point_crs) as source:
            records, points, mark = _located(source, options)
    except InputError as error:
        raise InputError(str(error).replace("--crs", "--point-crs")) from None
    columns = Columns(str(path), records, Options())
    _cast(columns, options)
    cells = Cells(columns, options.decimal, mark)
    each = options.point_demand if isinstance(options.point_demand, Quantity) else Quantity(1, "")
    demands = _numbers(columns, cells, "point-demand", each.number, own)
    usual_time = options.point_time if isinstance(options.point_time, float) else 0
    times = _numbers(columns, cells, "point-time", usual_time, own)
    names = [cells.text(one, "name") or f"Point ({one.place})" for one in records]

    roles = columns.roles
    demand = roles.get("point-demand") or f"{each.number:g}{each.unit} each"
    time = roles.get("point-time") or (f"{usual_time:g} s each" if usual_time else "none")
    account.note("Points", f"{len(records):,} in {path.name}; demand = {demand}; time = {time}")
    account.files += own.files
    account.warnings += own.warnings
    column = roles.get("point-demand") or (f"points ({each.unit})" if each.unit else "points")
    return Points(str(path), list(map(Pickup, names, points, demands, times)), column)


def _located(
    source: Source, options: Options
) -> tuple[list[Record], list[Point | None], str | None]:
    """The records, where each is if it says, and the decimal mark that is likely."""
    if source.kind in ("table", "workbook"):
        table = find_table(
            source,
            read_sheets(source),
            lambda header, below: (bool(axes_in(header)) or heads_shapes(header, below),),
        )
        records, header = [row for row in table.records() if not _is_total(row)], table.header.cells
        if axes := axes_in(header):
            columns = Columns(table.source, records, Options())
            columns.roles |= axes
            return *_by_axes(source, columns, options), table.likely_mark(records)
        if not any(heads_shapes([], list(record.cells.values())) for record in records[:1]):
            raise InputError(
                f"{table.source}: a table of points needs the columns lat and lon, or x and y. "
                f"{choices('', header)} Addresses alone must be geocoded first."
            )
    layer = read_layer(source)
    records = [*(feature.record for feature in layer.features), *layer.skipped]
    points: list[Point | None] = [feature.lines[0][0] for feature in layer.features]
    return records, points + [None] * len(layer.skipped), "."


def _is_total(row: Record) -> bool:
    return _TOTAL.fullmatch(next(filter(None, row.cells.values()), "")) is not None


def _by_axes(
    source: Source, columns: Columns, options: Options
) -> tuple[list[Record], list[Point | None]]:
    cells = Cells(columns, options.decimal, ".")
    rows = [(row, cells.number(row, "lon"), cells.number(row, "lat")) for row in columns.records]
    placed = [(row, (x, y)) for row, x, y in rows if x is not None and y is not None]
    lines = to_wgs84(columns.source, [(at,) for _, at in placed], source.crs, source.account)
    unplaced = [row for row, x, y in rows if None in (x, y)]
    if not placed:
        raise InputError(f"{columns.source} has a header, but no row with coordinates.")
    points: list[Point | None] = [line[0] for line in lines]
    return [*(row for row, _ in placed), *unplaced], points + [None] * len(unplaced)


def _cast(columns: Columns, options: Options) -> None:
    """Find the columns of demand, time and name. An amount that is given beats any column."""
    asked = {"point-demand": options.point_demand, "point-time": options.point_time, "name": None}
    for role, wanted in asked.items():
        if isinstance(wanted, str):
            if (heading := heading_called(wanted, columns.headings)) is None:
                others = choices(wanted, columns.headings)
                raise InputError(f"{columns.source} has no column {wanted!r}. {others}")
            columns.roles[role] = heading
        elif wanted is None and (found := _likeliest(columns, role)):
            if len(found) > 1 and role != "name":
                raise InputError(
                    f"{columns.source}: any of {some_of(map(repr, found))} could be a point's "
                    f"{role.removeprefix('point-')}. Name one with --{role}."
                )
            columns.roles[role] = found[0]


def _likeliest(columns: Columns, role: str) -> Sequence[str]:
    def fits(heading: str) -> bool:
        filled = [value for value in columns.values(heading) if value.casefold() not in BLANKS]
        return any(role == "name" or rough_number(value) is not None for value in filled)

    for pattern in _HEADINGS[role]:
        alike = (heading for heading in columns.headings if re.fullmatch(pattern, key(heading)))
        if found := list(filter(fits, alike)):
            return found
    return ()


def _numbers(
    columns: Columns, cells: Cells, role: str, usual: float, account: Account
) -> list[float]:
    """Each record's demand or seconds, or the `usual` for all if no column has them."""
    if (heading := columns.roles.get(role)) is None:
        return [usual] * len(columns.records)
    sizes: Mapping[str, float] = units.TIMES
    if role == "point-demand":  # A cell may name another unit of the heading's kind.
        kinds = ((units.unit_in(heading, kind), kind) for kind in (units.WEIGHTS, units.VOLUMES))
        sizes = {
            name: size / kind[own] for own, kind in kinds if own for name, size in kind.items()
        }
    unit = units.unit_in(heading, sizes)
    if sizes and unit is None and any(cell[-1:].isdigit() for cell in columns.values(heading)):
        account.warn(f"{heading} is taken as seconds. If it is minutes, say so in its heading.")
    numbers = [cells.number(one, role, sizes, sizes.get(unit or "", 1)) for one in columns.records]
    if blanks := numbers.count(None):
        account.warn(f"{heading} is blank for {counted(blanks, 'point')}, and is taken as 0 there.")
    return [number or 0 for number in numbers]
