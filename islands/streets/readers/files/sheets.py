"""Tables as people save them: text with any separator, or the sheets of a workbook."""

import csv
import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from islands.formats.text import MAX_BYTES
from islands.model import limits
from islands.model.errors import InputError
from islands.streets.readers.files.gdal import MAX_FEATURES, gdal
from islands.streets.readers.files.record import Record, as_text, record_of
from islands.streets.readers.files.source import Source, choose_layer

_LIKELY_MARKS = {",": ".", ";": ",", "\t": None, "|": None}
"""For each separator, the decimal mark that goes with it."""

_ROWS_ABOVE_HEADER = 50
_HEAD_LETTERS = 300_000
"""The header is sought in so many rows and letters, since each separator is tried on them."""


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet(NamedTuple):
    """One way to see a file as rows. Blank rows are left out.

    Attributes:
        name: Of a workbook's sheet, and empty for text.
        head: The first rows, among which a header may be.
    """

    name: str
    separator: str
    head: list[Row]
    rows: Callable[[], Iterator[Row]]


class Table(NamedTuple):
    """A sheet with its header. `source` names both the file and the sheet, for messages."""

    source: str
    sheet: Sheet
    header: Row

    def records(self) -> list[Record]:
        headings, records = self.header.cells, []
        unit = "row" if self.sheet.name else "line"
        for line, cells in self.sheet.rows():
            if line <= self.header.line or cells == headings:
                continue
            if any(cells[len(headings) :]):
                raise InputError(
                    f"{self.source}, line {line} has {len(cells)} cells, but the header has "
                    f"{len(headings)}. Put quotation marks around any cell that holds "
                    f"{self.sheet.separator!r}."
                )
            values = dict.fromkeys(headings, "") | dict(zip(headings, cells, strict=False))
            records.append(record_of(f"{unit} {line}", values))
            if len(records) > limits.MAX_EDGES:
                raise InputError(f"{self.source} has over {limits.MAX_EDGES:,} rows, the limit.")
        return records

    def likely_mark(self, records: Sequence[Record]) -> str | None:
        """A semicolon speaks for a decimal comma, but does not prove that "1.250" is 1250."""
        mark = _LIKELY_MARKS[self.sheet.separator]
        grouped = re.compile(rf"\d{{1,3}}[{',' if mark == '.' else '.'}]\d{{3}}\b")
        doubtful = any(grouped.match(cell) for row in records for cell in row.cells.values())
        return None if doubtful else mark


def read_sheets(source: Source) -> list[Sheet]:
    """The sheets of a workbook, or a text as each separator would divide it."""
    if source.kind == "workbook":
        return _workbook(source)
    text, path = source.text(), str(source.path)
    return [
        Sheet(
            "",
            separator,
            list(islice(_text_rows(path, text[:_HEAD_LETTERS], separator), _ROWS_ABOVE_HEADER)),
            partial(_text_rows, path, text, separator),
        )
        for separator in _LIKELY_MARKS
    ]


def find_table(
    source: Source,
    sheets: Sequence[Sheet],
    merit: Callable[[list[str], list[str]], tuple[int, ...]],
) -> Table:
    """The table below the row that makes the best header.

    `merit` scores a row by its cells and those below it. The score begins with 0 if it is unfit.
    """
    found = [
        (merit(row.cells, below.cells), sheet, row)
        for sheet in sheets
        for row, below in pairwise([*sheet.head, Row(0, [])])
    ]
    if not found:
        raise InputError(f"{source.path}: the file is empty.")
    if source.kind == "workbook":
        fit = [sheet.name for score, sheet, _ in found if score[0] or source.layer]
        if fit:
            name = choose_layer(source.path, list(dict.fromkeys(fit)), source.layer, source.shape)
            found = [each for each in found if each[1].name == name]
    _, sheet, header = max(found, key=lambda each: (each[0], len(each[2].cells)))
    called = f"{source.path}, sheet {sheet.name}" if sheet.name else str(source.path)
    return Table(called, sheet, header)


def _text_rows(path: str, text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        with _long_cells():
            for cells in reader:
                if any(cleaned := [as_text(cell) for cell in cells]):
                    yield Row(line, cleaned)
                line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}. Is a quotation mark missing?") from None


@contextmanager
def _long_cells() -> Iterator[None]:
    """The shape of a district is far longer than csv allows a cell to be."""
    usual = csv.field_size_limit(MAX_BYTES)
    try:
        yield
    finally:
        csv.field_size_limit(usual)


def _workbook(source: Source) -> list[Sheet]:
    """GDAL knows a workbook by its ending, so it gets a copy that has the right one."""
    sheets = []
    with gdal(source.path) as pyogrio, _with_its_ending(source.path) as path:
        for name, _ in pyogrio.list_layers(path):
            _, lines, _, columns = pyogrio.raw.read(
                path,
                layer=name,
                return_fids=True,
                max_features=MAX_FEATURES,
                HEADERS="DISABLE",
                FIELD_TYPES="STRING",
            )
            rows = _sheet_rows(lines.tolist(), columns)
            sheets.append(Sheet(str(name), ",", rows[:_ROWS_ABOVE_HEADER], rows.__iter__))
    return sheets


def _sheet_rows(lines: list[int], columns: Sequence[Any]) -> list[Row]:
    rows = zip(lines, *(column.tolist() for column in columns), strict=True)
    return [Row(line, cells) for line, *values in rows if any(cells := list(map(as_text, values)))]


@contextmanager
def _with_its_ending(path: Path) -> Iterator[Path]:
    with zipfile.ZipFile(path) as archive:
        ending = ".ods" if "content.xml" in archive.namelist() else ".xlsx"
    with tempfile.TemporaryDirectory(prefix="islands-") as folder:
        yield Path(shutil.copyfile(path, Path(folder, f"workbook{ending}")))
