"""A table of edges, as a spreadsheet saves it."""

import csv
import io
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from islands.formats.text import read_text
from islands.model import limits
from islands.model.errors import InputError
from islands.streets import units
from islands.streets.geometry import Point
from islands.streets.options import Options
from islands.streets.readers.columns import check_named, choices, find_columns
from islands.streets.readers.records import Record, Records, as_text
from islands.streets.readers.sketch import Link, place
from islands.streets.roads import Roads, Street

_LIKELY_MARKS = {",": ".", ";": ",", "\t": None, "|": None}
"""For each separator, the decimal mark that goes with it."""

_ROWS_ABOVE_HEADER = 50
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totaal)\b", re.IGNORECASE)


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_table(path: Path, options: Options) -> Roads:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path} is a workbook. Save its sheet of streets as CSV.")
    text, doubts = _decoded(path, options.encoding)
    separator, header = _find_header(path, text, options)
    rows = _records(path, text, separator, header, options)
    records = Records(str(path), rows, options, _likely_mark(separator, rows))

    points = _junction_points(records, rows)
    links = []
    for row in rows:
        u, v = records.text(row, "from"), records.text(row, "to")
        if template := records.describe(row):
            line = (points[u], points[v]) if u in points and v in points else ()
            links.append(Link(row, template, u, v, line))
    in_degrees = "lat" in records.columns.get("from-lat", "").lower()
    streets, warnings = place(links, records, options.crs, in_degrees=in_degrees)
    if records.assumes_metres and not all(
        records.text(row, "length")[-1:].isalpha() for row in rows
    ):
        warnings.append(f"lengths in {path.name} are taken as metres. If not, give --length-unit.")
    return records.roads(streets, [*doubts, *warnings, *_look_alikes(streets)], lengths_listed=True)


def _decoded(path: Path, encoding: str | None) -> tuple[str, list[str]]:
    """The file's text, and a warning if its code page had to be guessed."""
    text = read_text(path)
    raw = path.read_bytes()
    if encoding is not None:
        try:
            return raw.decode(encoding).removeprefix("\ufeff"), []
        except UnicodeError:
            raise InputError(f"{path} is not in {encoding}. Check --encoding.") from None
    if text.isascii() or text != raw.decode("cp1252", errors="backslashreplace"):
        return text, []
    return text, [f"{path.name} is read as Windows-1252. If names look wrong, give --encoding."]


def _look_alikes(streets: Sequence[Street]) -> list[str]:
    """A warning if two junctions may be one that was typed in two ways."""
    spellings = defaultdict(set)
    for name in {str(end) for street in streets for end in (street.u, street.v)}:
        spellings[unicodedata.normalize("NFKC", name).casefold().rstrip(".")].add(name)
    alike = sorted(sorted(names) for names in spellings.values() if len(names) > 1)
    return [f"{a!r} and {b!r} are taken as different junctions." for a, b, *_ in alike[:3]]


def _rows(path: Path, text: str, separator: str) -> Iterator[_Row]:
    """The rows that are not blank."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cleaned := [as_text(cell) for cell in cells]):
                yield _Row(line, cleaned)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}. Is a quotation mark missing?") from None


def _find_header(path: Path, text: str, options: Options) -> tuple[str, _Row]:
    """The separator and the row that name the most columns, the two junctions among them."""
    candidates = [
        (separator, row, find_columns(row.cells, options.column))
        for separator in _LIKELY_MARKS
        for row in islice(_rows(path, text[:100_000], separator), _ROWS_ABOVE_HEADER)
    ]
    if not candidates:
        raise InputError(f"{path}: the file is empty.")
    separator, header, columns = max(
        candidates,
        key=lambda each: ({"from", "to"} <= each[2].keys(), len(each[2]), len(each[1].cells)),
    )
    check_named(str(path), header.cells, options.column)
    if not {"from", "to"} <= columns.keys():
        raise InputError(
            f"{path}, line {header.line}: a table of streets needs the columns 'from' and 'to'. "
            f"{choices('', header.cells)} Name them with --column from=NAME --column to=NAME."
        )
    for heading in columns.values():
        if header.cells.count(heading) > 1:
            raise InputError(
                f"{path}, line {header.line}: two columns are {heading!r}. Rename one."
            )
    return separator, header


def _records(path: Path, text: str, separator: str, header: _Row, options: Options) -> list[Record]:
    columns = find_columns(header.cells, options.column)
    records = []
    for line, cells in _rows(path, text, separator):
        if line <= header.line or cells == header.cells:
            continue
        where = f"{path}, line {line}"
        if any(cells[len(header.cells) :]):
            raise InputError(
                f"{where} has {len(cells)} cells, but the header has {len(header.cells)}. "
                f"Put quotation marks around any cell that holds {separator!r}."
            )
        named = dict.fromkeys(header.cells, "") | dict(zip(header.cells, cells, strict=False))
        if lacking := [columns[role] for role in ("from", "to") if not named[columns[role]]]:
            if _is_remark(cells, named, columns):
                continue
            raise InputError(
                f"{where}: {lacking[0]} is empty. Name the junction, or remove the row."
            )
        records.append(Record(f"line {line}", named))
        if len(records) > limits.MAX_EDGES:
            raise InputError(f"{path} has over {limits.MAX_EDGES:,} streets, which is the limit.")
    if not records:
        raise InputError(f"{path} has a header, on line {header.line}, but no streets below it.")
    return records


def _is_remark(cells: list[str], named: dict[str, str], columns: dict[str, str]) -> bool:
    """Whether a row without its junctions is a total or a note, and no street."""
    first, *others = filter(None, cells)
    if _TOTAL.match(first) or first.startswith("#"):
        return True
    no_junctions = not (named[columns["from"]] or named[columns["to"]])
    only_numbers = no_junctions and all(map(units.quantity, [first, *others]))
    return only_numbers or (not others and (no_junctions or " " in first))


def _likely_mark(separator: str, rows: Sequence[Record]) -> str | None:
    """A semicolon speaks for a decimal comma, but does not prove that "1.250" is 1250."""
    mark = _LIKELY_MARKS[separator]
    grouped = re.compile(rf"\d{{1,3}}[{',' if mark == '.' else '.'}]\d{{3}}\b")
    doubtful = any(grouped.match(cell) for row in rows for cell in row.cells.values())
    return None if doubtful else mark


def _junction_points(records: Records, rows: Sequence[Record]) -> dict[str, Point]:
    """Where each junction is. One row that says so is enough."""
    points: dict[str, Point] = {}
    for row in rows:
        for end in ("from", "to"):
            x, y = records.number(row, f"{end}-lon"), records.number(row, f"{end}-lat")
            if x is not None and y is not None:
                points.setdefault(records.text(row, end), (x, y))
    return points
