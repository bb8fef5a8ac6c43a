"""The linear programme in HiGHS, as cuts come and go."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import highspy
import numpy as np

from islands.bounds.columns import Block, Columns
from islands.bounds.effort import Effort
from islands.bounds.graph import TOLERANCE, Cut, Graph, RampCut, Values, sums
from islands.bounds.highs import with_rows
from islands.model.paths import runs
from islands.model.relaxation import Relaxation

SLICE = 3_000
"""Iterations between looks at the effort that is left."""

PATIENCE = 2
"""Rounds for which a cut may be slack. All such are dropped when one has been so twice as long."""

EASE = 0.999
"""The share of its prices that an unfinished dual solution keeps: see `Dual.eased`."""

_Status = highspy.HighsModelStatus
_UNFINISHED = _Status.kIterationLimit, _Status.kTimeLimit


class Side(NamedTuple):
    """A row: the crossings of `cut`, times a `sign` of 1 or -1, are at least something."""

    cut: Cut | RampCut
    sign: int = 1

    @property
    def usual(self) -> float:
        """What the row is at least, unless a split has raised that."""
        return self.cut.need if self.sign > 0 else -np.inf


Case = Mapping[Side, int]
"""The sides that splits have raised."""


class Dual(NamedTuple):
    """What a bound of `value` rests on. `heights` are the prices of the rows of flow."""

    value: float
    tolls: dict[Side, float]
    potentials: Values
    heights: Values

    def eased(self) -> "Dual":
        """A little lower. HiGHS shifts the costs as it works, so an unfinished one overcharges."""
        tolls = {side: EASE * toll for side, toll in self.tolls.items()}
        return Dual(self.value, tolls, EASE * self.potentials, EASE * self.heights)


class Point(NamedTuple):
    """A solution, by link and by column.

    Attributes:
        slack: What a link could carry more.
        margins: What it costs beyond its tolls.
    """

    deadheads: Values
    slack: Values
    margins: Values
    columns: Values


class Programme:
    """It has the rows of `Columns`, and after them one for each `Side` that is in use."""

    def __init__(self, relaxation: Relaxation, graph: Graph, effort: Effort) -> None:
        self.columns = columns = Columns(relaxation, graph)
        self._graph, self._effort = graph, effort
        self._highs = highs = with_rows(*columns.rows())
        highs.setOptionValue("simplex_iteration_limit", SLICE)
        for block in columns.blocks():
            self._add_columns(block)
        # Any ceiling can be broken at this price, so that no case is without a dual solution.
        self._breach = highs.getNumCol()
        highs.addCol(1.0 + float(relaxation.costs.sum()), 0, np.inf, 0, [], [])
        self._by_link = np.argsort(columns.links, kind="stable")
        self._firsts = columns.links[self._by_link].searchsorted(np.arange(graph.links + 1))
        self._first_side: int = highs.getNumRow()
        self._rows: dict[Side, int] = {}
        self._idle = np.zeros(0, np.intp)
        self._case: Case = {}
        self._value = -np.inf
        if columns.has_flow:
            self._begin_from(columns.shortest_ways())

    def add(self, sides: Iterable[Side]) -> None:
        if not (new := [side for side in dict.fromkeys(sides) if side not in self._rows]):
            return
        links = np.concatenate([side.cut.border for side in new])
        owners = np.repeat(np.arange(len(new)), [len(side.cut.border) for side in new])
        weights = np.concatenate([side.sign * side.cut.weights for side in new])
        columns_per_link = np.diff(self._firsts)[links]
        owners, weights = owners.repeat(columns_per_link), weights.repeat(columns_per_link)
        ceilings = np.flatnonzero([side.sign < 0 for side in new])
        rows = np.r_[owners, ceilings]
        entries = np.r_[self._by_link[runs(self._firsts, links)], [self._breach] * len(ceilings)]
        values, order = np.r_[weights, np.ones(len(ceilings))], np.argsort(rows, kind="stable")
        lower, upper = np.array([side.usual for side in new], float), np.full(len(new), np.inf)
        starts = rows[order].searchsorted(np.arange(len(new)))
        self._highs.addRows(
            len(new),
            lower,
            upper,
            len(rows),
            starts,
            entries[order].astype(np.int32),
            values[order],
        )
        self._rows |= {side: row for row, side in enumerate(new, len(self._rows))}
        self._idle = np.r_[self._idle, np.zeros(len(new), np.intp)]

    def assume(self, case: Case) -> None:
        """Put the limits of `case` in place of those of the last one."""
        self.add(case)
        for side in {**self._case, **case}:
            if (least := case.get(side)) != self._case.get(side):
                row = self._first_side + self._rows[side]
                self._highs.changeRowBounds(row, side.usual if least is None else least, np.inf)
        self._case = case

    def solve(self) -> bool:
        """Whether it got to the optimum. Even if not, the `dual` is of some use."""
        highs, status = self._highs, _Status.kIterationLimit
        while status in _UNFINISHED and (left := self._effort.left()):
            if not self._effort.is_repeatable:
                highs.setOptionValue("time_limit", highs.getRunTime() + left)
            highs.run()
            status, size = highs.getModelStatus(), highs.getNumNz() + 10 * highs.getNumRow()
            iterations = max(0, highs.getInfo().simplex_iteration_count)
            self._effort.reckon(2e-4 + iterations * 1e-5 + (iterations + 50) * size * 1e-9)
        return bool(status == _Status.kOptimal)

    def dual(self) -> Dual:
        prices, columns = np.array(self._highs.getSolution().row_dual), self.columns
        potentials, heights, tolls = np.split(prices, [columns.first_flow_row, self._first_side])
        sides, priced = list(self._rows), np.flatnonzero(tolls > 0).tolist()
        return Dual(
            self._highs.getInfo().objective_function_value + columns.offset,
            {sides[row]: tolls.item(row) for row in priced},
            potentials.copy(),
            heights.copy() if heights.max(initial=0) > TOLERANCE else np.empty(0),
        )

    def point(self) -> Point:
        solution, columns = self._highs.getSolution(), self.columns
        values, margins = np.array(solution.col_value), np.full(self._graph.links, np.inf)
        np.minimum.at(margins, columns.links, solution.col_dual[: len(columns.arcs)])
        driven, links = values[: len(columns.arcs)], self._graph.links
        deadheads = sums(columns.links, driven, links)
        flow = sums(columns.links, driven * columns.carries, links)
        flow[columns.loaded] += values[self._breach - len(columns.loaded) : self._breach]
        return Point(deadheads, deadheads + columns.room - np.abs(flow), margins, values)

    def prune(self) -> None:
        """After a solve, drop the rows that have long been idle."""
        value, before = self._highs.getInfo().objective_function_value, self._value
        self._value = value
        if abs(value - before) < TOLERANCE:
            return  # Or the same cuts could come and go for ever.
        # Asking for the basic variables alone would be quicker, but crashes on an empty matrix.
        statuses = self._highs.getBasis().row_status[self._first_side :]
        is_idle = np.array([one.value for one in statuses]) == highspy.HighsBasisStatus.kBasic.value
        is_idle[[self._rows[side] for side in self._case]] = False
        self._idle = (self._idle + 1) * is_idle
        if self._idle.max(initial=0) < 2 * PATIENCE:
            return
        stays = self._idle < PATIENCE
        going = self._first_side + np.flatnonzero(~stays)
        self._highs.deleteRows(len(going), going.astype(np.int32))
        kept = (side for side, row in self._rows.items() if stays[row])
        self._rows, self._idle = {side: row for row, side in enumerate(kept)}, self._idle[stays]

    def _begin_from(self, basics: dict[int, int]) -> None:
        """Make a column basic for each of some rows, which spares most of the first solve."""
        highs, basis, status = self._highs, highspy.HighsBasis(), highspy.HighsBasisStatus
        columns, rows = [status.kLower] * highs.getNumCol(), [status.kBasic] * highs.getNumRow()
        for row, column in basics.items():
            rows[row], columns[column] = status.kLower, status.kBasic
        basis.col_status, basis.row_status = columns, rows
        highs.setBasis(basis)

    def _add_columns(self, block: Block) -> None:
        count = block.rows.shape[1]
        costs, lower, upper = (np.zeros(count) + np.asarray(part) for part in block[:3])
        values = np.broadcast_to(np.asarray(block.values, float), block.rows.shape).T
        is_entry = values != 0
        lengths = is_entry.sum(axis=1)
        entries = block.rows.T[is_entry], values[is_entry]
        starts = lengths.cumsum() - lengths
        self._highs.addCols(count, costs, lower, upper, len(entries[0]), starts, *entries)
