"""What goes on beside the search: progress reports, checkpoints and warnings."""

import numpy as np

from islands.archipelago.budget import Budget
from islands.archipelago.checkpoint import Checkpoint
from islands.archipelago.ledger import Ledger
from islands.archipelago.request import Request
from islands.model.result import Progress
from islands.search.tour import is_whole, route_numbers

PROGRESS_INTERVAL = 0.2
CHECKPOINT_INTERVAL = 2.0


class Observer:
    def __init__(
        self, request: Request, budget: Budget, checkpoint: Checkpoint | None, tasks: int
    ) -> None:
        self.warnings: list[str] = []
        self.checkpoint_failed = False
        """Whether the latest checkpoint could not be written."""
        self._request = request
        self._budget = budget
        self._tasks = tasks
        self._checkpoint = checkpoint
        self._next_progress = self._next_checkpoint = 0.0

    def tick(self, ledger: Ledger, stage: str, bound: int | None) -> bool:
        """Do what is due, and return whether the run has been interrupted."""
        now = self._budget.elapsed()
        if now >= self._next_checkpoint:
            self.save(ledger)
            # However large or slow the file, writing it takes a twentieth of the time at most.
            writing = self._budget.elapsed() - now
            self._next_checkpoint = now + max(CHECKPOINT_INTERVAL, 20 * writing)
        if self._request.progress and now >= self._next_progress:
            self._next_progress = now + PROGRESS_INTERVAL
            self._request.progress(self._progress(ledger, stage, bound))
        return self._request.interrupted()

    def save(self, ledger: Ledger) -> None:
        if self._checkpoint is None:
            return
        try:
            self._checkpoint.save(ledger, self._budget.elapsed())
            self.checkpoint_failed = False
        except OSError as error:
            self.warn(f"{self._checkpoint.path}: cannot write the checkpoint: {error.strerror}.")
            self.checkpoint_failed = True

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            if self._request.warn:
                self._request.warn(text)

    def _progress(self, ledger: Ledger, stage: str, bound: int | None) -> Progress:
        budget = self._budget
        seconds, limit = budget.elapsed(), budget.time_limit
        done = max(ledger.steps / (budget.iterations or 1), seconds / limit if limit else 0)
        return Progress(
            seconds=seconds,
            seconds_left=None if limit is None else max(0.0, limit - seconds),
            fraction=min(1.0, done),
            best=ledger.best_cost,
            islands=tuple(record.status() for record in ledger.islands),
            stage=stage,
            bound=bound,
            assignment=self._assignment(ledger),
        )

    def _assignment(self, ledger: Ledger) -> list[int]:
        """Of the plan that is being annealed. The best hardly changes while that is hot."""
        own = (one.tour for one in ledger.islands[0].state.population if not ledger.divisions)
        tour = next((tour for tour in own if is_whole(tour, self._tasks)), ledger.common)
        is_task, routes = tour < 2 * self._tasks, np.zeros(self._tasks, np.intp)
        routes[tour[is_task] // 2] = route_numbers(tour)[is_task]
        return list(routes.tolist())
