"""What goes on beside the search: progress reports, checkpoints and warnings."""

from islands.archipelago.budget import Budget
from islands.archipelago.checkpoint import Checkpoint
from islands.archipelago.ledger import Ledger
from islands.archipelago.request import Request
from islands.model.result import Progress
from islands.search.tour import is_whole, routes_of_tasks

PROGRESS_INTERVAL, CHECKPOINT_INTERVAL = 0.2, 2.0
"""Seconds between two reports of progress, and between two checkpoints, at least."""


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
        """Each task's route in a plan being annealed. The best hardly changes while that is hot."""
        population = () if ledger.divisions else ledger.islands[0].state.population
        whole = (one.tour for one in population if is_whole(one.tour, self._tasks))
        return list(routes_of_tasks(next(whole, ledger.common), self._tasks).tolist())
