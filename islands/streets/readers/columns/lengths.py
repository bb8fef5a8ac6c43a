"""A street's length as it is listed, and whether that agrees with how the street is drawn."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from islands.formats.text import counted
from islands.model.errors import InputError
from islands.streets import geometry, units
from islands.streets.account import Account
from islands.streets.geometry import Line
from islands.streets.options import Options
from islands.streets.readers.columns.cells import Cells
from islands.streets.readers.columns.dialects import OSMNX, PGROUTING, Dialect, open_costs
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.record import Record

_SLACK, _SLACK_METRES = 1.25, 15
"""By this factor and this much more, a listed length may differ from the line unremarked."""

_WINDING = 2.5
"""A street may be this many times as long as the straight line between its ends."""


class Lengths:
    """The column of lengths. `unit` is the one that its heading or --length-unit names, if any."""

    def __init__(
        self, columns: Columns, cells: Cells, dialects: Sequence[Dialect], options: Options
    ) -> None:
        self.heading = columns.roles.get("length")
        self.unit = options.length_unit or units.unit_in(self.heading or "", units.LENGTHS)
        if OSMNX in dialects:
            self.unit = self.unit or "m"
        self._columns = columns
        self._cells = cells
        self._is_cost = PGROUTING in dialects and (self.heading or "").lower() == "cost"

    def listed(self, record: Record) -> float | None:
        """In metres."""
        if self._is_cost and self.heading:
            row = {heading.lower(): cell for heading, cell in record.cells.items()}
            cost = next((row[heading] for heading in open_costs(row) if heading), "0")
            record = record._replace(cells={self.heading: cost})
        return self._cells.number(record, "length", units.LENGTHS, units.LENGTHS[self.unit or "m"])

    def measure(self, rows: Sequence[tuple[Record, Line]], account: Account) -> list[float]:
        """Each row's length: as it is listed, or else as it is drawn."""
        listed = [self.listed(record) for record, _ in rows]
        if self._are_degrees(listed, [line for _, line in rows]):
            account.warn(f"{self.heading} is in degrees, so lengths are measured on the map.")
            del self._columns.roles["length"]
            listed = [None] * len(rows)
        elif not self.question(rows, account, winding=True) and self._assumes_metres():
            account.warn(f"{self.heading} is taken as metres. If not, give --length-unit.")
        for (record, line), length in zip(rows, listed, strict=True):
            if length is None and not line:
                raise InputError(
                    f"{self._columns.source}, {record.place}: the street has no length and no "
                    "coordinates. Fill it in, or name its column with --column length=NAME."
                )
        return [
            geometry.length(line) if length is None else length
            for (_, line), length in zip(rows, listed, strict=True)
        ]

    def question(
        self, rows: Sequence[tuple[Record, Line]], account: Account, *, winding: bool
    ) -> bool:
        """Warn of listed lengths that their lines belie. Returns whether any could be compared.

        Streets may be `winding` if only their ends are known.
        """
        compared = [
            (record, listed, geometry.length(line), _WINDING if winding and len(line) == 2 else 1)
            for record, line in rows
            if line and (listed := self.listed(record)) is not None
        ]
        odd = [
            (record, listed, drawn)
            for record, listed, drawn, bends in compared
            if listed * _SLACK + _SLACK_METRES < drawn
            or listed > drawn * _SLACK * bends + _SLACK_METRES
        ]
        if odd:
            record, listed, drawn = odd[0]
            account.warn(
                f"{self.heading} disagrees with the map for {counted(len(odd), 'street')}: "
                f"{record.place} has {listed:,.4g} m, and is drawn {drawn:,.0f} m long. "
                f"{self._other_unit(odd) if 2 * len(odd) > len(compared) else ''}"
                "It is used all the same."
            )
        return bool(compared)

    def _other_unit(self, odd: Sequence[tuple[Record, float, float]]) -> str:
        size = units.LENGTHS[self.unit or "m"]
        # The window is lopsided, since a winding street is longer than it is drawn.
        implied = median(size * drawn / listed if listed else 0 for _, listed, drawn in odd)
        fitting = (
            name for name in ("m", "km", "mi", "ft") if 0.7 < implied / units.LENGTHS[name] < 1.2
        )
        return next((f"It would agree with --length-unit {name}. " for name in fitting), "")

    def _are_degrees(self, listed: Sequence[float | None], lines: Sequence[Line]) -> bool:
        """Whether the lengths are those of the lines in degrees, as a GIS gives them unasked."""
        ratios = [
            length / span
            for length, line in zip(listed, lines, strict=True)
            if length and (span := sum(math.dist(*step) for step in pairwise(line)))
        ]
        return self.unit is None and bool(ratios) and 0.9 < median(ratios) < _WINDING

    def _assumes_metres(self) -> bool:
        if self.heading is None or self.unit:
            return False
        return not all(cell[-1:].isalpha() for cell in self._columns.values(self.heading))
