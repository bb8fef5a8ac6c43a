"""A table of streets, as a spreadsheet saves it: between named junctions, or each with its line."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from islands.formats.foreign import WHAT_WE_READ
from islands.formats.text import choices
from islands.model.errors import InputError
from islands.streets import geometry, units
from islands.streets.geometry import Line, Point
from islands.streets.options import Options
from islands.streets.readers import cross_streets
from islands.streets.readers.columns.dialects import OSMNX, PGROUTING
from islands.streets.readers.columns.headings import check_named, suggested_roles
from islands.streets.readers.columns.records import Records
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.layers import Layer, heads_shapes, layer_in_column
from islands.streets.readers.files.record import Record
from islands.streets.readers.files.sheets import Sheet, Table, find_table, read_sheets
from islands.streets.readers.files.source import Source
from islands.streets.readers.files.wkt import is_geometry
from islands.streets.readers.junction_list import Located, find_junctions
from islands.streets.readers.lines import read_lines
from islands.streets.readers.sketch import Link, pair_up, place
from islands.streets.roads import Roads, Street

_COORDINATES = ("from-lat", "from-lon", "to-lat", "to-lon")
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totaal)\b", re.IGNORECASE)

_ONE_JUNCTION = 25
"""Metres within which lines that name the same junction must end."""


def read_table(source: Source, options: Options) -> Roads:
    sheets = read_sheets(source)
    table = find_table(source, sheets, partial(_merit, options.column))
    sheet = table.sheet
    if sheet.name:
        source.account.note("Format", f"workbook, sheet {sheet.name}")
    else:
        source.account.note("Format", f"text with {_SEPARATORS[sheet.separator]}")
    columns = _columns(table, options)
    layer = None
    if heading := columns.roles.get("geometry"):
        layer = layer_in_column(source, columns.records, heading)
        if not _names_its_ends(columns, layer):
            columns.roles = {"geometry": heading}
            columns.cast(["length"] if "length" in options.column else [])
            records = Records(columns, options, source.account, table.likely_mark(columns.records))
            return read_lines(source, layer, options, records)
    columns.cast(["length", *(() if layer else _COORDINATES)])
    records = Records(columns, options, source.account, table.likely_mark(columns.records))
    others = [each for each in sheets if each.name != sheet.name]
    return _between_junctions(source, records, layer, others, options)


def _merit(named: Mapping[str, str], header: list[str], below: list[str]) -> tuple[int, int]:
    """Whether a row can place the streets below it, and for how many roles it has a heading."""
    roles = suggested_roles(header, named)
    return _ends(roles) is not None or heads_shapes(header, below), len(roles)


def _ends(roles: Mapping[str, str]) -> tuple[str, str] | None:
    pairs = (("from", "to"), ("from-street", "to-street"))
    return next(((roles[a], roles[b]) for a, b in pairs if a in roles and b in roles), None)


def _columns(table: Table, options: Options) -> Columns:
    """The rows that are streets, with the roles cast that say where each is."""
    header, where = table.header.cells, f"{table.source}, line {table.header.line}"
    check_named(table.source, header, options.column)
    suggested = suggested_roles(header, options.column)
    for role, heading in suggested.items():
        if header.count(heading) > 1 and role != "id":
            raise InputError(f"{where}: two columns are {heading!r}. Rename one.")
    shapes = suggested.get("geometry") if "geometry" in options.column else _shape_column(table)
    needed = _ends(suggested) if shapes is None else [shapes]
    if not needed:
        hint = f" {WHAT_WE_READ}" if len(header) == 1 else ""  # It may be no table at all.
        raise InputError(
            f"{where}: a table of streets needs the columns 'from' and 'to', or one of shapes. "
            f"{choices('', header)} Name them with --column from=NAME --column to=NAME.{hint}"
        )
    rows = [row for row in table.records() if _is_street(table, row, needed, shapes is not None)]
    if not rows:
        raise InputError(f"{where}: there is a header, but no streets below it.")
    columns = Columns(table.source, rows, options)
    columns.cast(["from", "to", "from-street", "to-street"])
    if shapes is not None:
        columns.roles["geometry"] = shapes
    return columns


def _shape_column(table: Table) -> str | None:
    """The first heading that has a shape in the row below it."""
    below = next((row.cells for row in table.sheet.head if row.line > table.header.line), [])
    cells = zip(table.header.cells, below, strict=False)
    return next((heading for heading, cell in cells if is_geometry(cell)), None)


def _is_street(table: Table, row: Record, needed: Sequence[str], drawn: bool) -> bool:
    """Whether a row is a street, and not a total or a note. A street fills the `needed` columns."""
    if not (lacking := [heading for heading in needed if not row.cells[heading]]):
        heading, label = next(iter(row.cells.items()))  # A total may add up the junctions too.
        return heading in needed or not _TOTAL.fullmatch(label)
    first, *others = [cell for cell in row.cells.values() if cell] or [""]
    nowhere = len(lacking) == len(needed)
    only_numbers = nowhere and all(map(units.quantity, [first, *others]))
    is_note = first.startswith("#") or (not others and (nowhere or " " in first))
    if _TOTAL.match(first) or only_numbers or is_note:
        return False
    if drawn:
        return True  # Those without a line are named later, as in any layer.
    raise InputError(
        f"{table.source}, {row.place}: {lacking[0]} is empty. Name the junction, or remove the row."
    )


def _names_its_ends(columns: Columns, layer: Layer) -> bool:
    """Whether from and to are junctions where the lines end, and not, say, house numbers."""
    roles = columns.roles
    whole = len(layer.features) == len(columns.records) and not layer.skipped
    if not whole or not {"from", "to"} <= roles.keys():
        return False
    points: dict[str, Point] = {}
    for record, [line] in layer.features:
        for role, point in (("from", line[0]), ("to", line[-1])):
            name = record.cells[roles[role]]
            if not name or geometry.distance(points.setdefault(name, point), point) > _ONE_JUNCTION:
                return False
    return len(points) <= len(set(points.values()))


def _between_junctions(
    source: Source, records: Records, layer: Layer | None, others: Sequence[Sheet], options: Options
) -> Roads:
    rows, ends = records.columns.records, _junctions(records, options)
    located, listed = _in_rows(records, ends), None
    if not layer and (options.junctions or not located.points):
        names = dict.fromkeys(end for pair in ends for end in pair)
        listed = find_junctions(source, others, names, options)
        located = listed or located
    points = located.points
    lines: list[Line] = [
        (points[u], points[v]) if u in points and v in points else () for u, v in ends
    ]
    if layer:
        lines = [geometry.without_repeats(line) for _, [line] in layer.features]
        lines = [line if len(line) > 1 else line * 2 for line in lines]
    links = [
        Link(row, records.describe(row), *pair, line)
        for row, pair, line in zip(rows, ends, lines, strict=True)
    ]
    crs, in_degrees = (None, True) if layer else (options.crs, located.in_degrees)
    roads = records.roads(place(_once_each(links, records), records, crs, in_degrees=in_degrees))
    for warning in _look_alikes(roads.streets):
        source.account.warn(warning)
    return replace(roads, newly_located=bool(layer or listed))


def _junctions(records: Records, options: Options) -> list[tuple[str, str]]:
    """The two junctions of each row."""
    roles, rows = records.columns.roles, records.columns.records
    is_settled = "from-street" in options.column
    has_junctions = {"from", "to"} <= roles.keys()
    if {"from-street", "to-street"} <= roles.keys() and (is_settled or not has_junctions):
        roles["from"], roles["to"] = roles["from-street"], roles["to-street"]
        by_streets = True
    else:
        by_streets = not is_settled and cross_streets.lists_cross_streets(records, rows)
    for role in ("from-street", "to-street"):
        roles.pop(role, None)
    if by_streets:
        return cross_streets.junctions_of(records, rows)
    return [(records.cells.text(row, "from"), records.cells.text(row, "to")) for row in rows]


def _in_rows(records: Records, ends: Sequence[tuple[str, str]]) -> Located:
    """Where each junction is, by the table's own columns. One row that says so is enough."""
    points: dict[str, Point] = {}
    for row, pair in zip(records.columns.records, ends, strict=True):
        for end, junction in zip(("from", "to"), pair, strict=True):
            x, y = records.cells.number(row, f"{end}-lon"), records.cells.number(row, f"{end}-lat")
            if x is not None and y is not None:
                points.setdefault(junction, (x, y))
    return Located(points, "lat" in records.columns.roles.get("from-lat", "").lower())


def _once_each(links: list[Link], records: Records) -> list[Link]:
    """OSMnx lists a two-way street once for each direction, and so do some other tools."""
    paired = pair_up(links, records, lambda link: not link.template.street.one_way)
    if OSMNX in records.dialects:
        return paired
    twins = len(links) - len(paired)
    if not twins or PGROUTING in records.dialects:
        return links
    two_way = sum(not link.template.street.one_way for link in links)
    if 2 * twins == two_way and twins > 1:
        records.account.warn(
            "every street is listed once in each direction, and is taken as one. To serve it both "
            "ways, give --both-sides."
        )
        return paired
    records.account.warn(
        f"some rows are the reverse of another ({twins:,}), and both are served as two-way "
        "streets. If each row is a direction, add a column one_way that says yes."
    )
    return links


def _look_alikes(streets: Sequence[Street]) -> list[str]:
    """A warning if two junctions may be one that was typed in two ways."""
    spellings = defaultdict(set)
    for name in {str(end) for street in streets for end in (street.u, street.v)}:
        spellings[unicodedata.normalize("NFKC", name).casefold().rstrip(".")].add(name)
    alike = sorted(sorted(names) for names in spellings.values() if len(names) > 1)
    return [f"{a!r} and {b!r} are taken as different junctions." for a, b, *_ in alike[:3]]
