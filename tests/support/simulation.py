"""Workers that only pretend to search, on a clock that only pretends to run."""

import heapq
import math
import random
from itertools import count

from islands import Config
from islands.archipelago import founding
from islands.archipelago.budget import Budget
from islands.archipelago.cooperation.phases import Phases
from islands.archipelago.coordinator import Coordinator
from islands.archipelago.workers.dispatcher import Died, Dropped, Reported
from islands.archipelago.workers.messages import Prepared
from islands.search.first_routes import first_routes
from islands.search.orders import Answer, Rank, Report, State
from islands.search.preparation import build_problem
from islands.search.ranking import assess
from islands.search.schedule import Schedule


class Simulation:
    """A coordinator with simulated islands. `fate(island, order, now)` may say "die" or "hang".

    `divide` is True, False, or the generation from which the islands divide the plan.
    """

    stage, crowding = "searching", 1

    def __init__(self, instance, islands, *, seconds=10, iterations=None, divide=False, **more):
        self.fate = more.pop("fate", lambda island, order, now: None)
        self.jitter = random.Random(more.pop("jitter", 0))
        self.logging = more.pop("logging", True)
        target = more.pop("target", None)
        saved = more.pop("ledger", None)
        self.config = Config(**more)
        self.now = 0.0
        self.orders, self.reports = [], []
        self.problem = build_problem(instance)
        self._agenda, self._serial = [], count()
        self._post(0.0, [Prepared(self.problem)])
        self.ledger = saved or founding.begin(instance, first_routes(instance), 0.0)
        founding.settle(self.ledger, islands, 0, self.ledger.common)
        self.budget = Budget(seconds, iterations, target, 0.2, clock=lambda: self.now, started=0.0)
        schedule = Schedule(instance, self.config, iterations or seconds * 300_000, islands)
        self.first_divided = {True: 0, False: math.inf}.get(divide, divide)
        self.scheme = Phases(self.ledger, self.problem, self.config, 0, self.first_divided)
        self.coordinator = Coordinator(
            self.ledger, self.budget, schedule, self, lambda problem: self.scheme, print
        )

    def run(self, on_tick=lambda: False):
        ending = self.coordinator.run(on_tick)
        self.coordinator.finish()
        return ending

    def reserve(self, islands):
        return sorted(islands)

    def start(self, island, order):
        if self.logging:
            self.orders.append((self.now, island, order))
        seconds = (order.span.seconds or 0.1) + self.jitter.uniform(0, 0.01)
        fate = self.fate(island, order, self.now)
        if fate == "die":
            self._post(seconds / 2, [Dropped(island), Died(island)])
        elif fate != "hang":
            self._post(seconds, [Reported(island, self._report(order))])

    def abandon(self, island):
        self._post(0.0, [Dropped(island), Died(island)])

    def wait(self, seconds):
        if not self._agenda or self._agenda[0][0] > self.now + seconds:
            self.now += max(seconds, 1e-6)
            return []
        due, _, news = heapq.heappop(self._agenda)
        self.now = max(self.now, due)
        if self.logging:
            self.reports += [(self.now, *item) for item in news if isinstance(item, Reported)]
        return news

    def _post(self, delay, news):
        heapq.heappush(self._agenda, (self.now + delay, next(self._serial), news))

    def _report(self, order):
        """A district comes back as it went. A whole plan claims an ever lower cost."""
        state, steps = order.state, order.span.steps or 1000
        luck = random.Random(state.seed)
        individual = state.population[0]
        if order.span.generation >= self.first_divided:
            best = assess(self.problem, individual.tour)
        else:
            best = Answer(
                Rank(0, 0, luck.randrange(100, 200) - state.steps // 10**5), individual.tour
            )
        population = (individual._replace(rank=best.rank),) * order.span.population
        state = State(population, luck.getrandbits(60), state.steps + steps, order.span.generation)
        return Report(state, best, steps, 0.1, 0.1, 1.0, "simulated", 1)
