"""When islands divide one plan, and when they compete with whole plans first.

A plan of many routes is divided from the start. One of few has too few for each district while it
is hot. Where they go is then largely luck, so it gains most from several tries, and only the
polishing of the best is shared.
"""

import math
from collections.abc import Sequence

from islands.archipelago import founding
from islands.archipelago.cooperation.districts import Districts
from islands.archipelago.cooperation.migration import Migration
from islands.archipelago.ledger import Ledger
from islands.search.config import Config
from islands.search.orders import Order, Report, Span
from islands.search.problem import Problem
from islands.search.schedule import Schedule
from islands.search.tour import count_routes

ROOMY = 8
"""A district of this many routes can take shape by itself."""


def first_divided_generation(config: Config, schedule: Schedule, ledger: Ledger) -> float:
    """From when on the islands should divide one plan. It may be never, which is infinity."""
    islands = len(ledger.islands)
    if config.topology == "none" or config.divide == "never":
        return math.inf
    if config.divide == "always":
        return 0
    if not schedule.is_large or config.population not in ("auto", 1) or islands == 1:
        return math.inf
    roomy = schedule.is_broad or count_routes(ledger.common) >= ROOMY * islands
    return 0 if roomy and schedule.leg(0).population == 1 else schedule.shaping_generations


class Phases:
    def __init__(
        self, ledger: Ledger, problem: Problem, config: Config, seed: int, first_divided: float
    ) -> None:
        """Migrate in the generations before `first_divided`, and divide from then on."""
        self._ledger = ledger
        self._tasks = problem.tasks
        self._migration = Migration(ledger, config)
        self._districts = Districts(ledger, problem, seed)
        self._first_divided = first_divided
        self._migrating: set[int] = set()

    def in_rounds(self, generation: int) -> bool:
        return generation >= self._first_divided

    def orders(self, islands: Sequence[int], span: Span) -> list[Order]:
        if self.in_rounds(span.generation):
            self._migrating.difference_update(islands)
            return self._districts.orders(islands, span)
        if self._ledger.divisions or not self._migrating:  # A checkpoint may hold districts.
            founding.reunite(self._ledger, self._tasks)
        self._migrating.update(islands)
        return self._migration.orders(islands, span)

    def accept(self, island: int, report: Report, seconds: float) -> None:
        scheme = self._migration if island in self._migrating else self._districts
        scheme.accept(island, report, seconds)

    def conclude(self, seconds: float) -> None:
        self._districts.conclude(seconds)
