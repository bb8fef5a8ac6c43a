"""The worker that lives in this process: it prepares the problem, then stands in for actors."""

import pickle
import threading
from collections.abc import Callable
from queue import SimpleQueue

from islands.archipelago.workers.messages import HERE, Briefing, Done, Event, Fatal, Prepared, Ready
from islands.model.instance import Instance
from islands.search.config import Config
from islands.search.orders import Order
from islands.search.teams import Teams


class LocalWorker:
    """A thread, so that neither a large map nor a cold compile keeps anyone from the clock."""

    def __init__(
        self,
        instance: Instance,
        teams: Teams | None,
        config: Config,
        post: Callable[[Event], None],
        brief: Callable[[Briefing], None] | None,
    ) -> None:
        self.stage = "preparing"
        self._post = post
        self._orders: SimpleQueue[Order | None] = SimpleQueue()
        self._closed = threading.Event()
        self._thread = threading.Thread(
            target=self._run, args=(instance, teams, config, brief), name="islands-worker"
        )
        self._thread.start()

    def assign(self, order: Order) -> None:
        self._orders.put(order)

    def close(self) -> None:
        """Ask the thread to end. One that is compiling finishes first, for the next run's sake."""
        self._closed.set()
        self._orders.put(None)

    def _run(
        self,
        instance: Instance,
        teams: Teams | None,
        config: Config,
        brief: Callable[[Briefing], None] | None,
    ) -> None:
        try:
            # These load Numba, which the thread that keeps the clock must not wait for.
            from islands.search.island import Island
            from islands.search.preparation import build_problem

            problem = build_problem(instance, teams)
            if self._closed.is_set():
                return
            self._post(Prepared(problem))
            if brief:
                brief(Briefing(pickle.dumps((problem, config), pickle.HIGHEST_PROTOCOL)))
            self.stage = "compiling"
            island = Island(problem, config)
            self.stage = "searching"
            self._post(Ready(HERE))
            while (order := self._orders.get()) is not None:
                self._post(Done(HERE, island.advance(order, self._closed.is_set)))
        except Exception as error:
            self._post(Fatal(error))
