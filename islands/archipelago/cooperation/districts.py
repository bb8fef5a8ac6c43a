"""Islands that divide one plan among themselves, so that their gains add up.

In polishing a large plan each island improves other streets, and copying the best would throw all
but one island's work away. Instead every round cuts the common plan into districts of whole
routes, anneals each on an island, and puts them together again. Where there are more islands than
districts, several take the same one and the best result stands.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from islands.archipelago.ledger import IslandRecord, Ledger
from islands.search.division import divide
from islands.search.evolution import fittest
from islands.search.orders import UNRANKED, Answer, Individual, Order, Rank, Report, Span
from islands.search.problem import UNLIMITED, Problem
from islands.search.ranking import assess, rank_of
from islands.search.tour import Tour, count_routes, is_whole, route_kinds, within_fleet

FRUITLESS_RISE = 1.03
"""Of the penalties, after a round in which a district never kept the rules. Without it, one that
is stuck would count for no more than the usual lapses of all."""


@dataclass
class _District:
    tour: Tour
    vehicles: int = UNLIMITED
    counts: tuple[int, ...] = ()
    best: Answer | None = None
    reported: bool = False


class Districts:
    def __init__(self, ledger: Ledger, problem: Problem, seed: int) -> None:
        self._ledger = ledger
        self._problem = problem
        self._seed = seed
        self._districts: list[_District] = []
        self._leases: dict[int, _District] = {}
        self._contributors: list[int] = []

    def orders(self, islands: Sequence[int], span: Span) -> list[Order]:
        ledger, problem = self._ledger, self._problem
        if not ledger.divisions:
            ledger.common = self._first_plan()
        rng = np.random.default_rng([self._seed, ledger.divisions])
        counts = problem.fleet.counts.tolist() if problem.fleet else []
        plan = within_fleet(problem, ledger.common, problem.vehicles, counts)
        tours = divide(problem, plan, len(islands), rng)
        vehicles = _with_spares(list(map(count_routes, tours)), problem.vehicles, rng)
        of_kinds = [
            _with_spares([int(sum(route_kinds(problem, one) == kind)) for one in tours], count, rng)
            for kind, count in enumerate(counts)
        ]
        self._districts = [
            _District(tour, most, tuple(own))
            for tour, most, *own in zip(tours, vehicles, *of_kinds, strict=True)
        ]
        prices = _mean_prices(_fittest_of(ledger.islands[island] for island in islands))
        orders = []
        for turn, island in enumerate(islands):
            record, district = ledger.islands[island], self._districts[turn % len(tours)]
            self._leases[island] = district
            record.immigrants += len(islands) > 1
            individual = Individual(district.tour, UNRANKED, prices)
            state = record.state._replace(population=(individual,), generation=span.generation)
            orders.append(Order(state, span, (), district.vehicles, district.counts, len(tours)))
        return orders

    def accept(self, island: int, report: Report, seconds: float) -> None:
        if (district := self._leases.pop(island, None)) is None:
            return  # Too late: its routes have been dealt out again.
        self._contributors.append(island)
        if not district.reported or _rank(report.best) < _rank(district.best):
            district.tour = fittest(report.state.population).tour
            district.best, district.reported = report.best, True

    def conclude(self, seconds: float) -> None:
        """Put the districts together. One that no island reported on stays as it was."""
        if not self._districts:
            return
        self._ledger.divisions += 1
        self._ledger.common = np.concatenate([district.tour for district in self._districts])
        parts = [d.best if d.reported else assess(self._problem, d.tour) for d in self._districts]
        if all(parts):
            tour = np.concatenate([part.tour for part in parts if part])
            whole = Answer(rank_of(self._problem, tour), tour)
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


def _with_spares(in_use: Sequence[int], most: int, rng: np.random.Generator) -> list[int]:
    """The vehicles that each district may use: those that it does, and some of the others."""
    if most >= UNLIMITED:
        return [UNLIMITED] * len(in_use)
    spares = rng.multinomial(most - sum(in_use), [1 / len(in_use)] * len(in_use))
    return [int(count) for count in spares + in_use]


def _fittest_of(records: Iterable[IslandRecord]) -> list[Individual]:
    """The fittest individual of each island that has done some work."""
    return [fittest(record.state.population) for record in records if record.state.steps]


def _mean_prices(residents: Sequence[Individual]) -> dict[str, float]:
    """What the islands have learnt about the penalties holds for the plan, not for a district."""
    rise = FRUITLESS_RISE if any(one.rank.lateness for one in residents) else 1
    learnt: dict[str, list[float]] = defaultdict(list)
    for name, price in (item for one in residents for item in one.prices.items()):
        learnt[name].append(price)
    return {name: float(np.exp(np.log(prices).mean()) * rise) for name, prices in learnt.items()}


def _rank(answer: Answer | None) -> Rank:
    return answer.rank if answer else UNRANKED
