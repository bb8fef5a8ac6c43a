"""The cells of a record by their roles, as text and as numbers."""

import re
from collections.abc import Mapping

from islands.formats.text import excerpt
from islands.model.errors import InputError
from islands.streets.readers.columns.numbers import BLANKS, evident_mark, read_number
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.record import Record

_NUMERIC_ROLES = (
    *("length", "demand", "drive-speed", "serve-speed", "width", "point-demand", "point-time"),
    *("from-lat", "from-lon", "to-lat", "to-lon", "lat", "lon"),
)
_LARGEST = 1e9
"""No length, demand or coordinate is larger, in any unit that people use."""

_PLAIN = re.compile(r"[0-9]{1,9}(\.[0-9]{1,20})?")


class Cells:
    """`mark` is the decimal mark, or `likely_mark` if no cell proves one. None assumes neither."""

    def __init__(self, columns: Columns, mark: str | None, likely_mark: str | None) -> None:
        self._source = columns.source
        self._roles = roles = columns.roles
        numeric = [roles[role] for role in _NUMERIC_ROLES if role in roles]
        numbers = (cell for heading in numeric for cell in columns.values(heading))
        self._mark = mark or evident_mark(numbers) or likely_mark

    def text(self, record: Record, role: str) -> str:
        return record.cells.get(self._roles[role], "") if role in self._roles else ""

    def number(
        self, record: Record, role: str, sizes: Mapping[str, float] | None = None, plain: float = 1
    ) -> float | None:
        """A cell's number, times the size of its unit or else times `plain`. None if blank."""
        cell = self.text(record, role)
        if self._mark == "." and _PLAIN.fullmatch(cell):  # As nearly all of 100,000 addresses are.
            return float(cell) * plain
        if cell.casefold() in BLANKS:
            return None
        read = read_number(cell, self._mark or ".")
        if self._mark is None and read != read_number(cell, ","):
            raise self.fault(record, role, "can be read two ways. Give --decimal point or comma")
        if read is None or (read.unit and read.unit not in (sizes or {})):
            other = read is None and evident_mark([cell])
            cause = "has another decimal mark than other cells" if other else "is not a number"
            option = f"--{role} COLUMN" if role.startswith("point-") else f"--column {role}=NAME"
            remedy = "" if role in ("lat", "lon") else f", or give {option}"
            raise self.fault(record, role, f"{cause}. Correct it{remedy}")
        if read.number < 0 and not role.endswith(("lat", "lon")):
            raise self.fault(record, role, "cannot be negative. Correct it")
        if abs(read.number) > _LARGEST:
            raise self.fault(record, role, "is too large. Correct it, or use a coarser unit")
        return read.number * (sizes[read.unit] if sizes and read.unit else plain)

    def fault(self, record: Record, role: str, cause: str) -> InputError:
        return cell_fault(self._source, record, self._roles[role], cause)


def cell_fault(source: str, record: Record, heading: str, cause: str) -> InputError:
    cell = excerpt(record.cells.get(heading, ""))
    return InputError(f"{source}, {record.place}: {heading} is {cell}, which {cause}.")
