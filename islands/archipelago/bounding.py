"""The lower bound that is proved beside the search, and the stop that it allows."""

import math
import threading
import time
from collections.abc import Callable
from fractions import Fraction

from islands.archipelago.budget import Budget
from islands.archipelago.ledger import Ledger
from islands.bounds.effort import Effort
from islands.bounds.scope import is_postman
from islands.model.certificate import Proof
from islands.model.instance import Instance
from islands.model.solution import Solution
from islands.search.problem import Problem
from islands.search.ranking import assess
from islands.search.schedule import STEPS_PER_SECOND
from islands.search.tour import encode

SHARE = 0.03
"""Of the islands' time that the bound may take."""

POSTMAN_SHARE = 0.8
"""Of one core's time, where the bound's own solution is the answer."""

LEAST_SECONDS, SECONDS_PER_EDGE = 0.06, 1e-4
"""It gets the first in any run. With less than the second it would say nothing, and is left out."""

PATIENCE, GAIN = 1.0, 2e-4
"""After so many seconds it gives way, unless it rose by this share in the later half of them."""


class Bounding:
    """A thread proves, and the coordinator's own takes up what it has found.

    In lock step the thread's seconds are reckoned, not measured, and a finding counts once the
    islands' steps have paid for it. So it counts at the same step in every run.
    """

    def __init__(
        self,
        instance: Instance,
        budget: Budget,
        ledger: Ledger,
        crowding: float,
        gap: float | None,
        warn: Callable[[str], None],
    ) -> None:
        """`crowding` is how many islands take turns on each CPU."""
        self.proof: Proof | None = None
        self._instance, self._budget, self._ledger = instance, budget, ledger
        self._gap, self._warn = gap, warn
        self._is_exact = is_postman(instance) and not instance.strictness
        self._crowding = crowding
        self._needed = SECONDS_PER_EDGE * len(instance.edges)
        self._advance = -LEAST_SECONDS / 2 if gap is None else max(LEAST_SECONDS, 5 * self._needed)
        """Seconds that count as paid for. Whoever asks for a gap wants a bound, even in a hurry."""
        self._problem: Problem | None = None
        self._thread: threading.Thread | None = None
        self._closed = threading.Event()
        self._findings: list[tuple[float, Proof | Solution | Exception]] = []
        self._spent = 0.0

    @property
    def bound(self) -> int | None:
        return self.proof.bound if self.proof else None

    def prepare(self, problem: Problem) -> None:
        """Until this is called, it does nothing."""
        self._problem = problem

    def follow(self) -> None:
        """Begin once the search is under way, so as not to delay it. Then take up findings."""
        if self._problem is None or not any(one.state.steps for one in self._ledger.islands):
            return
        self._thread = self._thread or self._new_thread()
        if self._budget.iterations is None:
            self._take_up(math.inf)
            return
        paid = self._earned(self._ledger.steps / STEPS_PER_SECOND) + self._advance
        self._wait_for(paid)
        self._take_up(paid)

    def finish(self, *, waits: bool) -> None:
        """If it `waits`, the bound gets the rest of its share, within the time limit."""
        if waits:
            self._wait_for(math.inf)
        if waits or self._budget.iterations is None:
            self._take_up(math.inf)

    def close(self) -> None:
        self._closed.set()

    def _earned(self, seconds: float, crowding: float = 1.0) -> float:
        """The bound's share of time, once every island has searched for `seconds`."""
        cores = len(self._ledger.islands) / crowding
        return seconds * (POSTMAN_SHARE if self._is_exact else SHARE * cores)

    def _new_thread(self) -> threading.Thread:
        """It is left unstarted if its share of the run is too short to prove anything."""
        budget = self._budget
        if budget.iterations is None:
            seconds = self._earned(budget.left(), self._crowding)
        else:
            seconds = self._earned(
                min(budget.iterations / STEPS_PER_SECOND, budget.time_limit or math.inf)
            )
        seconds = max(seconds, LEAST_SECONDS, self._advance)
        thread = threading.Thread(target=self._prove, args=(seconds,), name="islands-bound")
        if seconds >= self._needed:
            thread.start()
        return thread

    def _wait_for(self, seconds: float) -> None:
        thread = self._thread
        while thread and thread.is_alive() and self._spent <= seconds and self._budget.left() > 0:
            thread.join(0.005)

    def _take_up(self, by: float) -> None:
        """Act on what the thread found in its first `by` seconds."""
        budget = self._budget
        while self._findings and self._findings[0][0] <= by:
            match self._findings.pop(0)[1]:
                case Proof(bound) as proof:
                    self.proof = proof
                    enough = math.floor(bound * (1 + Fraction(str(self._gap or 0))))
                    budget.target = max(enough, budget.target or 0)
                case Solution(routes) if self._problem:
                    if answer := assess(self._problem, encode(self._instance, routes)):
                        self._ledger.offer(answer, budget.elapsed())
                case error:
                    self._warn(f"the lower bound failed, and the search goes on: {error!r}")

    def _prove(self, seconds: float) -> None:
        clock = time.thread_time if self._budget.iterations is None else None
        effort = Effort(seconds, clock, self._closed.is_set)
        may_give_way = not self._is_exact and self._gap is None
        bound, gained_at = 0, 0.0
        try:
            from islands.bounds.prover import Prover

            for finding in Prover(self._instance, effort).findings():
                if self._closed.is_set():
                    return
                if finding is not None:
                    self._findings.append((effort.spent(), finding))
                self._spent = effort.spent()
                if isinstance(finding, Proof) and finding.bound > bound * (1 + GAIN):
                    bound, gained_at = finding.bound, self._spent
                if may_give_way and self._spent > max(PATIENCE, 2 * gained_at + 5 * effort.reserve):
                    effort.seconds = 0
        except Exception as error:
            self._findings.append((effort.spent(), error))
