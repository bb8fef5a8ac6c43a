"""Islands that divide one plan among themselves, so that their gains add up.

In a large plan each island improves other streets, and copying the best would throw all but one
island's work away. Instead every round cuts the common plan into districts of whole routes, anneals
each on an island, and puts them together again. Where there are more islands than districts,
several take the same one and the best result stands.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from islands.archipelago.ledger import IslandRecord, Ledger
from islands.search.division import Share, reunite, share_out
from islands.search.evolution import fittest
from islands.search.orders import UNRANKED, Answer, Individual, Order, Rank, Report, Span
from islands.search.problem import Problem
from islands.search.tour import Tour, count_routes, is_whole

FEWEST_HOT_ROUTES = 6
"""In a district, while the plan takes shape. Fewer lose more than the further islands gain."""

FRUITLESS_RISE = 1.005
"""Of the penalties, after a round in which a district never kept the rules. Without it, one that
is stuck would count for no more than the usual lapses of all."""


class Districts:
    def __init__(self, ledger: Ledger, problem: Problem, seed: int) -> None:
        self._ledger = ledger
        self._problem = problem
        self._seed = seed
        self._districts: list[Share] = []
        self._leases: dict[int, Share] = {}
        self._contributors: list[int] = []

    def orders(self, islands: Sequence[int], span: Span) -> list[Order]:
        ledger, problem = self._ledger, self._problem
        if not ledger.divisions:
            ledger.common = self._first_plan()
        rng = np.random.default_rng([self._seed, ledger.divisions])
        most = len(islands)
        if span.bundling:
            most = min(most, max(2, count_routes(ledger.common) // FEWEST_HOT_ROUTES))
        self._districts = districts = share_out(problem, ledger.common, most, rng)
        prices = _mean_prices(_fittest_of(ledger.islands[island] for island in islands))
        orders = []
        for turn, island in enumerate(islands):
            record, district = ledger.islands[island], districts[turn % len(districts)]
            self._leases[island] = district
            record.immigrants += len(islands) > 1
            individual = Individual(district.tour, UNRANKED, prices)
            state = record.state._replace(population=(individual,), generation=span.generation)
            orders.append(
                Order(state, span, (), district.vehicles, district.counts, len(districts))
            )
        return orders

    def accept(self, island: int, report: Report, seconds: float) -> None:
        if (district := self._leases.pop(island, None)) is None:
            return  # Too late: its routes have been dealt out again.
        self._contributors.append(island)
        if not district.is_annealed or _rank(report.best) < _rank(district.best):
            district.tour = fittest(report.state.population).tour
            district.best, district.is_annealed = report.best, True

    def conclude(self, seconds: float) -> None:
        """Put the districts together. One that no island reported on stays as it was."""
        if not self._districts:
            return
        self._ledger.divisions += 1
        self._ledger.common, whole = reunite(self._problem, self._districts)
        if whole:
            self._ledger.offer(whole, seconds)
            for island in self._contributors:
                self._ledger.islands[island].credit(whole.rank, seconds)
        self._districts, self._leases, self._contributors = [], {}, []

    def _first_plan(self) -> Tour:
        """The fittest plan that an island has made, or else the best answer that there is."""
        ledger, tasks = self._ledger, self._problem.tasks
        ranked = (one for one in _fittest_of(ledger.islands) if one.rank < UNRANKED)
        if made := [one for one in ranked if is_whole(one.tour, tasks)]:
            return fittest(made).tour
        return ledger.best.tour if ledger.best else ledger.common


def _fittest_of(records: Iterable[IslandRecord]) -> list[Individual]:
    """The fittest individual of each island that has done some work."""
    return [fittest(record.state.population) for record in records if record.state.steps]


def _mean_prices(residents: Sequence[Individual]) -> dict[str, float]:
    """What the islands have learnt about the penalties holds for the plan, not for a district."""
    rise = FRUITLESS_RISE if any(one.rank.lateness for one in residents) else 1
    learnt: dict[str, list[float]] = defaultdict(list)
    for resident in residents:
        for name, price in resident.prices.items():
            learnt[name].append(price)
    return {name: float(np.exp(np.log(prices).mean()) * rise) for name, prices in learnt.items()}


def _rank(answer: Answer | None) -> Rank:
    return answer.rank if answer else UNRANKED
