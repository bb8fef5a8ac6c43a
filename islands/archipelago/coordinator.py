"""Hands out the schedule span by span, hears the islands' reports, and keeps to the budget.

A *span* is a short stretch of the schedule. In a *round* all islands get their spans together.
Under a number of iterations every span is part of a round, which is *lock step*.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from islands.archipelago.budget import Budget
from islands.archipelago.ledger import Ledger
from islands.archipelago.spans import LATENESS, Spans
from islands.archipelago.workers.dispatcher import Died, Dropped, News, Reported, Workers
from islands.archipelago.workers.messages import Notice, Prepared
from islands.model.result import Ending
from islands.search.orders import Order, Report, Span
from islands.search.problem import Problem
from islands.search.schedule import Schedule

GRACE = 0.12
"""Seconds past its due time for which a report is awaited."""

TICK = 0.05
"""The longest wait for news, in seconds, and so for a look at the clock and at Ctrl-C."""

FIRST_PATIENCE = 5.0
"""Seconds past its due time after which an island counts as hung. It doubles with each one."""

FOUNDING_SECONDS = 120.0
"""Allowed on top of a span in which an island must first build its population."""


class Scheme(Protocol):
    """How islands cooperate."""

    def in_rounds(self, generation: int) -> bool:
        """Whether all islands' orders must be made together."""

    def orders(self, islands: Sequence[int], span: Span) -> list[Order]: ...

    def accept(self, island: int, report: Report, seconds: float) -> None: ...

    def conclude(self, seconds: float) -> None: ...


class _Errand(NamedTuple):
    order: Order
    due: float


class Coordinator:
    def __init__(
        self,
        ledger: Ledger,
        budget: Budget,
        schedule: Schedule,
        workers: Workers,
        choose_scheme: Callable[[Problem], Scheme],
        warn: Callable[[str], None],
    ) -> None:
        self.first_step_seconds: float | None = None
        self._ledger = ledger
        self._budget = budget
        self._spans = Spans(ledger, budget, schedule, workers.crowding)
        self._workers = workers
        self._choose_scheme = choose_scheme
        self._warn = warn
        self._scheme: Scheme | None = None
        self._idle = dict.fromkeys(range(len(ledger.islands)))
        """Those that have waited longest come first."""
        self._errands: dict[int, _Errand] = {}
        self._patience = [FIRST_PATIENCE] * len(ledger.islands)
        self._next_inspection = 0.0
        self._round: set[int] = set()
        self._round_due = 0.0
        self._unstarted: dict[int, Order] = {}
        self._round_reports: dict[int, Report] = {}

    def run(self, on_tick: Callable[[], bool]) -> Ending:
        """Search until the budget is spent, or `on_tick`, which is called often, returns True."""
        while (ending := self._ending()) is None:
            if self._scheme and self._budget.left() > 0:
                if self._budget.iterations is None:
                    self._order_by_the_clock(self._scheme)
                else:
                    self._order_in_lock_step(self._scheme)
            for news in self._workers.wait(min(TICK, self._budget.left() + GRACE)):
                self._hear(news)
            self._abandon_hung_islands()
            if on_tick():
                return "interrupt"
        return ending

    def finish(self) -> None:
        """Take what there is of a round that was cut short. In lock step it is all or nothing."""
        if self._scheme and self._budget.iterations is None:
            self._close_round(self._scheme)

    def _ending(self) -> Ending | None:
        budget, best = self._budget, self._ledger.best_cost
        if budget.target is not None and best is not None and best <= budget.target:
            return "target"
        if budget.iterations is not None and self._ledger.steps >= budget.iterations:
            return "iterations"
        if budget.left() <= (-GRACE if self._errands else 0):
            return "time"
        return None

    def _order_by_the_clock(self, scheme: Scheme) -> None:
        """Give every idle island its next span. All spans of a round end at the same moment."""
        if self._round and self._budget.elapsed() < self._round_due + GRACE:
            return
        self._close_round(scheme)
        if not (islands := self._workers.reserve(self._idle)):
            return
        now, in_rounds = self._budget.elapsed(), scheme.in_rounds(self._spans.generation())
        # Islands that are still starting should not have long to wait for their first span.
        searched = now - (self.first_step_seconds or now)
        most = max(1.0, searched) if len(islands) < len(self._idle) else math.inf
        span = self._spans.by_the_clock(len(islands) if in_rounds else 0, most)
        if in_rounds:
            self._round, self._round_due = set(islands), now + span.seconds * (1 + LATENESS)
        for island, order in zip(islands, scheme.orders(islands, span), strict=True):
            self._start(island, order)

    def _order_in_lock_step(self, scheme: Scheme) -> None:
        """Give all islands the same number of steps, whichever workers there are to take them."""
        if not self._round:
            islands = range(len(self._ledger.islands))
            in_rounds = scheme.in_rounds(self._spans.generation())
            span = self._spans.in_lock_step(len(islands) if in_rounds else 0)
            self._unstarted = dict(enumerate(scheme.orders(islands, span)))
            self._round = set(islands)
        for island in self._workers.reserve(self._unstarted):
            self._start(island, self._unstarted.pop(island))

    def _start(self, island: int, order: Order) -> None:
        now = self._budget.elapsed()
        if self.first_step_seconds is None:
            self.first_step_seconds = now
        self._idle.pop(island, None)
        founding = 0 if order.state.population else FOUNDING_SECONDS
        self._errands[island] = _Errand(order, now + self._spans.allowance(order.span) + founding)
        self._workers.start(island, order)

    def _hear(self, news: News) -> None:
        match news:
            case Prepared(problem):
                self._scheme = self._choose_scheme(problem)
            case Reported(island, report):
                del self._errands[island]
                self._idle[island] = None
                self._take_report(island, report)
            case Dropped(island):
                order = self._errands.pop(island).order
                self._idle[island] = None
                if self._budget.iterations is None:
                    self._round.discard(island)
                else:
                    self._unstarted[island] = order
            case Died(island):
                self._ledger.islands[island].restarts += 1
            case Notice(text):
                self._warn(text)

    def _take_report(self, island: int, report: Report) -> None:
        assert self._scheme is not None
        self._round.discard(island)
        if self._budget.iterations is None:
            self._file(self._scheme, island, report)
            return
        self._round_reports[island] = report
        if not self._round:
            self._ledger.steps += report.steps
            self._close_round(self._scheme)

    def _close_round(self, scheme: Scheme) -> None:
        # In the islands' order, not in the order of arrival, which differs from run to run.
        for island, report in sorted(self._round_reports.items()):
            self._file(scheme, island, report)
        self._round, self._round_reports = set(), {}
        scheme.conclude(self._budget.elapsed())

    def _file(self, scheme: Scheme, island: int, report: Report) -> None:
        self._ledger.islands[island].note(report)
        scheme.accept(island, report, self._budget.elapsed())

    def _abandon_hung_islands(self) -> None:
        now = self._budget.elapsed()
        if now < self._next_inspection:
            return
        self._next_inspection = now + 0.5
        for island, errand in self._errands.items():
            if now > errand.due + self._patience[island]:
                self._patience[island] *= 2
                self._workers.abandon(island)
