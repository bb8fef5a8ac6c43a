"""One run from end to end: the wiring between an instance and its verified result."""

import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from islands.archipelago import outset
from islands.archipelago.budget import Budget
from islands.archipelago.checkpoint import Checkpoint
from islands.archipelago.coordinator import GRACE, Coordinator, Scheme
from islands.archipelago.cpus import default_workers
from islands.archipelago.crew import Crew
from islands.archipelago.districts import Districts
from islands.archipelago.ledger import Ledger
from islands.archipelago.link import cluster_address
from islands.archipelago.migration import Migration
from islands.formats.dump_visits import with_cheapest_visits
from islands.formats.files import check_writable
from islands.model.errors import InputError, NoPlanError, SolutionError
from islands.model.instance import Instance
from islands.model.result import Ending, Progress, Result
from islands.model.solution import Solution
from islands.model.verify import check_rules, verify
from islands.search.config import Config
from islands.search.first_routes import first_routes
from islands.search.problem import Problem
from islands.search.schedule import STEPS_PER_SECOND, Schedule
from islands.search.tour import decode

DEFAULT_TIME_LIMIT = 60.0
PROGRESS_INTERVAL = 0.2
CHECKPOINT_INTERVAL = 2.0


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a run is asked for, beside its `Config`. `islands.solve` describes most of it.

    Attributes:
        started: When the clock of the time limit began, by `time.monotonic`.
        afterwards: Seconds of the limit to leave for the caller.
        interrupted: Asked often whether to stop early.
    """

    iterations: int | None = None
    target: int | None = None
    address: str | None = None
    checkpoint: Path | None = None
    warm_start: Solution | None = None
    progress: Callable[[Progress], object] | None = None
    warn: Callable[[str], object] | None = None
    started: float
    afterwards: float = 0.0
    interrupted: Callable[[], bool] = lambda: False


class Run:
    def __init__(self, instance: Instance, config: Config, request: Request) -> None:
        if request.iterations is not None and request.iterations < 1:
            raise InputError(f"iterations is {request.iterations}, but must be at least 1.")
        self._instance = instance
        self._config = config
        self._request = request
        self._seed = int(config.seed) % 2**64
        self._workers = default_workers() if config.workers == "auto" else int(config.workers)
        usual_limit = None if request.iterations else DEFAULT_TIME_LIMIT
        time_limit = usual_limit if config.time_limit == "auto" else config.time_limit
        self._budget = Budget(
            time_limit, request.iterations, request.target, started=request.started
        )
        self._checkpoint = Checkpoint(request.checkpoint, instance) if request.checkpoint else None
        self._warnings: list[str] = []
        self._next_progress = self._next_checkpoint = 0.0
        self.checkpoint_error: OSError | None = None
        """Why the latest checkpoint could not be written, if it could not."""

    def solve(self) -> Result:
        if not self._instance.tasks:
            return Result(Solution((), 0), self._config.seed, self._budget.elapsed(), 0, "target")
        if self._request.warm_start:
            verify(self._instance, self._request.warm_start)
        saved = self._resume()
        with closing(
            Crew(self._workers, self._config, cluster_address(self._request.address))
        ) as crew:
            ledger = self._begin(saved)
            schedule = Schedule(self._instance, self._config, self._planned_steps(), ledger.warm)
            coordinator = Coordinator(
                ledger,
                self._budget,
                schedule,
                crew,
                lambda problem: self._scheme(ledger, schedule, problem),
                self._warn,
            )
            ending: Ending = "interrupt"
            with suppress(KeyboardInterrupt):
                crew.prepare(self._instance)
                ending = coordinator.run(lambda: self._tick(ledger, crew.stage))
            coordinator.finish()
            if ending == "time" and crew.stage == "compiling":
                self._warn(
                    "time ran out while the search was being compiled, so this is only a first "
                    "answer. Run `islands compile` once, which takes about 15 s."
                )
        self._save(ledger)
        return self._result(ledger, ending, coordinator.first_step_seconds)

    def _resume(self) -> Ledger | None:
        if self._checkpoint is None:
            return None
        saved = self._checkpoint.load()
        check_writable(self._checkpoint.path)
        if saved is None:
            return None
        ledger, self._budget.spent = saved
        return ledger

    def _begin(self, saved: Ledger | None) -> Ledger:
        """Make sure of an answer, and learn from that how long the last one will take to check."""
        instance, budget, warm_start = self._instance, self._budget, self._request.warm_start
        routes = (
            [route.steps for route in warm_start.routes] if warm_start else first_routes(instance)
        )
        began = time.monotonic()
        ledger = outset.begin(instance, routes, budget.elapsed())
        checking = time.monotonic() - began
        ending_ray = 0.1 + 0.015 * min(self._workers, 64) if self._workers > 1 else 0.0
        budget.reserve = GRACE + ending_ray + self._request.afterwards
        budget.reserve += checking * (2 + bool(self._checkpoint) + 2 * bool(instance.dump_sites))
        ledger.warm = warm_start is not None
        start = None if self._config.step == "paper" and not warm_start else ledger.common
        if saved:
            if ledger.best:
                saved.offer(ledger.best, budget.elapsed())
            ledger = saved
        outset.settle(ledger, self._workers, self._seed, start)
        return ledger

    def _planned_steps(self) -> float:
        return self._budget.iterations or STEPS_PER_SECOND * (self._budget.time_limit or 0)

    def _scheme(self, ledger: Ledger, schedule: Schedule, problem: Problem) -> Scheme:
        config = self._config
        pays = schedule.is_large and config.population in ("auto", 1) and self._workers > 1
        divide = config.divide == "always" or (config.divide == "auto" and pays)
        if divide and config.topology != "none":
            if not ledger.divisions and ledger.best:
                ledger.common = ledger.best.tour
            return Districts(ledger, problem, self._seed)
        outset.make_whole(ledger, problem.tasks)
        ledger.divisions = 0
        return Migration(ledger, config)

    def _tick(self, ledger: Ledger, stage: str) -> bool:
        now = self._budget.elapsed()
        if now >= self._next_checkpoint:
            self._save(ledger)
            # However large or slow the file, writing it takes a twentieth of the time at most.
            self._next_checkpoint = now + max(
                CHECKPOINT_INTERVAL, 20 * (self._budget.elapsed() - now)
            )
        if self._request.progress and now >= self._next_progress:
            self._next_progress = now + PROGRESS_INTERVAL
            self._request.progress(self._progress(ledger, stage))
        return self._request.interrupted()

    def _progress(self, ledger: Ledger, stage: str) -> Progress:
        budget = self._budget
        seconds, limit = budget.elapsed(), budget.time_limit
        done = max(ledger.steps / (budget.iterations or 1), seconds / limit if limit else 0)
        return Progress(
            seconds=seconds,
            seconds_left=None if limit is None else max(0.0, limit - seconds),
            fraction=min(1.0, done),
            best=ledger.best.rank.cost if ledger.best else None,
            islands=tuple(record.status() for record in ledger.islands),
            stage=stage,
        )

    def _save(self, ledger: Ledger) -> None:
        if self._checkpoint is None:
            return
        try:
            self._checkpoint.save(ledger, self._budget.elapsed())
            self.checkpoint_error = None
        except OSError as error:
            self._warn(f"{self._checkpoint.path}: cannot write the checkpoint: {error.strerror}.")
            self.checkpoint_error = error

    def _warn(self, text: str) -> None:
        if text not in self._warnings:
            self._warnings.append(text)
            if self._request.warn:
                self._request.warn(text)

    def _result(self, ledger: Ledger, ending: Ending, first_step: float | None) -> Result:
        if ledger.best is None:
            raise NoPlanError(
                f"found no plan for a fleet of {self._instance.vehicles} before the search ended. "
                "There may be none: allow more vehicles, or more time."
            )
        solution = decode(self._instance, ledger.best.tour)
        if solution.cost != ledger.best.rank.cost:
            raise SolutionError(
                f"the search claims {ledger.best.rank.cost} for routes that cost {solution.cost}"
            )
        if self._instance.dump_sites:
            solution = with_cheapest_visits(self._instance, solution)
        check_rules(self._instance, solution)
        return Result(
            solution=solution,
            seed=self._config.seed,
            seconds=self._budget.elapsed(),
            iterations=sum(record.state.steps for record in ledger.islands),
            ending=ending,
            islands=tuple(record.status() for record in ledger.islands),
            history=tuple(ledger.history),
            first_step_seconds=first_step,
            warnings=tuple(self._warnings),
        )
