"""How long a span, an island's work between two reports, lasts.

It is brief, unless the tables of distances that the island must first fill take long.
"""

import math

from islands.archipelago.budget import Budget
from islands.archipelago.ledger import Ledger
from islands.search.orders import Span
from islands.search.schedule import Schedule

SPAN_SECONDS, SPAN_STEPS = 0.4, 100_000
"""The longest usual span: what a crash can cost, and how stale the best answer can be."""

DIVISIONS = 150
"""Two districts are redrawn this often in a run, so that every route meets all its neighbours."""

DIVISION_SECONDS, DIVISION_STEPS = 0.25, 400
"""But they last this long at least, so that redrawing them costs little."""

MOST_HASTE = 4
"""More districts have more borders, and are redrawn more often: up to so many times."""

LEAST_TABLE_SHARE, MOST_TABLE_SHARE = 0.08, 0.3
"""Of a span, what its tables take: as little as leaves enough `DIVISIONS`, within these limits.

The most is much, but borders that last cost more than the steps would gain.
"""

LATENESS = 0.1
"""By this share of its length a span with tables may overrun, since a long one is more to lose."""

FIRST_SPEED, LEAST_SPEED = 50_000, 10_000
"""Steps a second: what is expected until an island has reported, and what is borne with."""

ENTRY_SECONDS, ENTRIES_PER_STEP = 12e-9, 1_000
"""What an entry of a table is thought to take, and how many take as long as a step."""


class Spans:
    """Cuts spans from the schedule, for one of so many `districts` or, with 0, for a whole plan."""

    def __init__(self, ledger: Ledger, budget: Budget, schedule: Schedule, crowding: float) -> None:
        """Islands that share a CPU, `crowding` of them, take turns down to a quarter as long."""
        self._crowding = crowding
        self._ledger = ledger
        self._budget = budget
        self._schedule = schedule

    def generation(self) -> int:
        """That of the next span."""
        steps = self._budget.iterations
        point = self._ledger.steps / steps if steps else self._budget.point()
        return self._schedule.leg(point).generation

    def allowance(self, span: Span) -> float:
        """The seconds that an island may well take over `span`, and be in good health."""
        if not self._schedule.is_broad:
            return span.seconds
        tables = self._schedule.table_entries(0) * ENTRY_SECONDS
        return span.seconds + tables + (span.steps or 0) / LEAST_SPEED

    def by_the_clock(self, districts: int, most: float = math.inf) -> Span:
        """The next span under a time limit, of `most` seconds at most."""
        budget = self._budget
        point, haste = budget.point(), _haste(districts)
        usual = (budget.time_limit or 0) / DIVISIONS / haste
        if districts:
            seconds = min(max(DIVISION_SECONDS / haste, usual), SPAN_SECONDS)
        else:
            turn = SPAN_SECONDS / min(self._crowding, 4)
            seconds = min(budget.seconds_until(self._schedule.leg(point).end), turn)
        if entries := self._schedule.table_entries(districts):
            measured = max(record.table_seconds for record in self._ledger.islands)
            tables = measured or entries * ENTRY_SECONDS
            seconds = _for_tables(tables, seconds, usual, budget.left())
            seconds = min(seconds, budget.left() / (1 + LATENESS))
        seconds = max(0.005, min(seconds, most, budget.left()))
        speed = max(record.steps_per_second for record in self._ledger.islands) or FIRST_SPEED
        effort = speed * seconds * max(1, districts)
        return self._schedule.span(point, budget.point(seconds), None, seconds, effort)

    def in_lock_step(self, districts: int) -> Span:
        """The next span under a number of iterations. No clock has a say in it."""
        done, total = self._ledger.steps, self._budget.iterations or 0
        usual = total // DIVISIONS // _haste(districts)
        if districts:
            steps = max(DIVISION_STEPS // _haste(districts), usual)
        else:
            steps = math.ceil(self._schedule.leg(done / total).end * total - 1e-6) - done
        steps = max(1, min(steps, SPAN_STEPS, total - done))
        if entries := self._schedule.table_entries(districts):
            steps = math.ceil(_for_tables(entries / ENTRIES_PER_STEP, steps, usual, total - done))
        effort = steps * max(1, districts)
        return self._schedule.span(done / total, (done + steps) / total, steps, 0.0, effort)


def _haste(districts: int) -> int:
    return min(max(1, districts // 2), MOST_HASTE)


def _for_tables(tables: float, length: float, usual: float, left: float) -> float:
    """`length`, or more if the `tables` call for it. Such spans just fill what is `left`."""
    length = max(length, tables / MOST_TABLE_SHARE, min(usual, tables / LEAST_TABLE_SHARE))
    return left / max(1, round(left / length))
