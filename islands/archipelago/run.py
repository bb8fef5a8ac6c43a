"""One run from end to end: the wiring between an instance and its verified result."""

import time
from contextlib import closing, suppress
from dataclasses import replace

from islands.archipelago import founding
from islands.archipelago.bounding import Bounding
from islands.archipelago.budget import Budget
from islands.archipelago.checkpoint import Checkpoint
from islands.archipelago.cooperation.phases import Phases, first_divided_generation
from islands.archipelago.coordinator import GRACE, Coordinator, Scheme
from islands.archipelago.ledger import Ledger
from islands.archipelago.observer import Observer
from islands.archipelago.request import Request
from islands.archipelago.start import Start
from islands.archipelago.workers.dispatcher import Dispatcher
from islands.archipelago.workers.link import cluster_address, ray_is_installed
from islands.bounds.scope import refuse_balance
from islands.formats.dump_visits import as_the_lines_are_read
from islands.formats.files import check_writable
from islands.model.certificate import Proof
from islands.model.errors import NoPlanError, SolutionError
from islands.model.instance import Instance
from islands.model.result import Ending, Result
from islands.model.solution import OLD_PRICES, Solution
from islands.model.verify import check_deadlines, check_rules
from islands.search import sizes
from islands.search.config import Config
from islands.search.problem import Problem
from islands.search.schedule import Schedule, expected_steps
from islands.search.teams import Teams
from islands.search.tour import decode, encode
from islands.search.variant import Variant
from islands.system.machine import default_workers

DEFAULT_TIME_LIMIT = 60.0


class Run:
    """Its instance differs from the one posed only if it goes on at an earlier release's prices."""

    def __init__(self, instance: Instance, config: Config, request: Request) -> None:
        self._instance = self._posed = instance
        self._config = config
        self._request = request
        self._seed = int(config.seed) % 2**64
        self._workers = _usual_workers() if config.workers == "auto" else int(config.workers)
        usual_limit = None if request.iterations else DEFAULT_TIME_LIMIT
        time_limit = usual_limit if config.time_limit == "auto" else config.time_limit
        iterations = request.iterations and int(request.iterations)
        self._budget = Budget(time_limit, iterations, request.target, started=request.started)
        self._checkpoint = Checkpoint(request.checkpoint, instance) if request.checkpoint else None
        self.observer = Observer(request, self._budget, self._checkpoint, len(instance.tasks))
        self._start = Start(instance, request if instance.tasks else replace(request, draft=None))
        self._teams: Teams | None = None
        self.proof: Proof | None = None
        """Of the result's bound."""
        is_asked = request.bound or request.gap is not None
        if is_asked:
            refuse_balance(instance)
        is_usual = request.bound is None and config.step != "paper" and not instance.balance
        self._proves = is_asked or is_usual

    def solve(self) -> Result:
        if not self._instance.tasks:
            return Result(Solution((), 0), self._config.seed, self._budget.elapsed(), 0, "target")
        saved = self._resume()
        self._choose_prices(resumed=saved is not None)
        self._teams = self._start.teams(self._instance)
        address, observer = cluster_address(self._request.address), self.observer
        dispatcher = Dispatcher(self._workers, self._config, address, self._request.actors)
        with closing(dispatcher) as workers:
            ledger = self._begin(saved)
            ending, first_step = self._search(ledger, workers)
        if ending == "time" and first_step is None and not saved:
            observer.warn(self._why_no_search())
        if ledger.passed_over and not self._start.is_steady:
            observer.warn(
                "a more compact plan was found, but it is dearer than the warm start. To take "
                "such a plan, give --compactness 1. For the cheapest, give --compactness 0."
            )
        observer.save(ledger)
        return self._result(ledger, ending, first_step)

    def _search(self, ledger: Ledger, workers: Dispatcher) -> tuple[Ending, float | None]:
        """How it ended, and when it began."""
        budget, observer, gap = self._budget, self.observer, self._request.gap
        schedule = self._schedule(ledger, workers.crowding)
        bounding = Bounding(self._instance, budget, ledger, workers.crowding, gap, observer.warn)

        def on_prepared(problem: Problem) -> Scheme:
            if self._proves:
                bounding.prepare(problem)
            return self._scheme(ledger, schedule, problem)

        def on_tick() -> bool:
            bounding.follow()
            return observer.tick(ledger, workers.stage, bounding.bound)

        coordinator = Coordinator(ledger, budget, schedule, workers, on_prepared, observer.warn)
        ending: Ending = "interrupt"
        with closing(bounding), suppress(KeyboardInterrupt):
            workers.prepare(self._instance, self._teams)
            ending = coordinator.run(on_tick)
            bounding.finish(waits=ending == "iterations")
        coordinator.finish()
        self.proof = bounding.proof
        return ending, coordinator.first_step_seconds

    def _resume(self) -> Ledger | None:
        if self._checkpoint is None:
            return None
        saved = self._checkpoint.load()
        check_writable(self._checkpoint.path)
        if saved is None:
            return None
        ledger, self._budget.spent = saved
        return ledger

    def _choose_prices(self, *, resumed: bool) -> None:
        """A search goes on at the prices that it began with, or its best could get dearer."""
        if self._checkpoint and resumed:
            self._instance = self._checkpoint.instance
        elif self._start.given:
            self._instance = self._posed.priced_for(self._start.given)
            if self._checkpoint:
                self._checkpoint.instance = self._instance
        if self._has_old_prices():
            self.observer.warn(f"{OLD_PRICES} Plan afresh to change that.")

    def _has_old_prices(self) -> bool:
        used, posed = self._instance, self._posed
        return used.turns != posed.turns or used.zones != posed.zones

    def _begin(self, saved: Ledger | None) -> Ledger:
        """Make sure of an answer, and learn from that how long the last one will take to check."""
        instance, budget = self._instance, self._budget
        began = time.monotonic()
        has_teams = self._teams is not None
        ledger = founding.begin(instance, self._start.routes(instance), budget.elapsed(), has_teams)
        budget.reserve = self._seconds_to_finish(checking=time.monotonic() - began)
        ledger.warm = self._start.is_warm
        start = None if self._scans_paths() else ledger.common
        if saved:
            if ledger.best:
                saved.offer(ledger.best, budget.elapsed())
            ledger = saved
        ledger.keeps_pins = bool(instance.allotted)
        founding.settle(ledger, self._workers, self._seed, start)
        return ledger

    def _seconds_to_finish(self, checking: float) -> float:
        """All that follows the search, if the first answer took `checking` seconds."""
        if self._start.given:  # It was quick, since verifying it had left all its paths known.
            checking *= 3
        ending_ray = 0.1 + 0.015 * min(self._workers, 64) if self._workers > 1 else 0.0
        chores = bool(self._checkpoint) + _leaves_choices(self._instance)
        return GRACE + ending_ray + self._request.afterwards + checking * (1.2 + chores / 2)

    def _scans_paths(self) -> bool:
        """Whether each island makes its own first plans, as the published method has it."""
        return (
            self._config.step == "paper"
            and not (self._start.given or self._teams or self._instance.has_dispatch)
            and sizes.breadth_of(self._instance) <= sizes.BROADEST
        )

    def _schedule(self, ledger: Ledger, crowding: float) -> Schedule:
        seconds = (self._budget.time_limit or 0) / crowding
        steps = self._budget.iterations or expected_steps(self._instance, seconds)
        warm, steady = ledger.warm, self._start.is_steady
        return Schedule(self._instance, self._config, steps, self._workers, warm, steady)

    def _scheme(self, ledger: Ledger, schedule: Schedule, problem: Problem) -> Scheme:
        founding.rerank(ledger, problem)
        given = self._start.given
        if given and self._start.is_valid and self._instance.compactness == "auto":
            tour = encode(self._instance, given.routes)
            founding.admit_none_dearer(ledger, problem, tour)
        first = first_divided_generation(self._config, schedule, ledger)
        return Phases(ledger, problem, self._config, self._seed, first)

    def _why_no_search(self) -> str:
        advice = "Allow more time."
        if not Variant.of(self._config.step, self._instance).marker.exists():
            advice = "The search has yet to be compiled: run `islands compile` once."
        return f"time ran out before the search began, so this is only a first answer. {advice}"

    def _result(self, ledger: Ledger, ending: Ending, first_step: float | None) -> Result:
        if ledger.best is None:
            pin_less = "pin less, " if self._instance.pins else ""
            raise NoPlanError(
                f"found no plan {_demands_in_words(self._instance)} before the search ended. "
                f"There may be none: {pin_less}allow more vehicles, or more time."
            )
        solution = decode(self._instance, ledger.best.tour)
        if solution.cost != ledger.best.rank.cost:
            raise SolutionError(
                f"the search claims {ledger.best.rank.cost} for routes that cost {solution.cost}"
            )
        if _leaves_choices(self._instance):
            solution = as_the_lines_are_read(self._instance, solution)
        solution = self._start.finished(self._instance, solution, is_final=ending == "target")
        check_rules(self._instance, solution)
        result = Result(
            solution=replace(solution, old_prices=self._has_old_prices()),
            seed=self._config.seed,
            seconds=self._budget.elapsed(),
            iterations=sum(record.state.steps for record in ledger.islands),
            ending=ending,
            islands=tuple(record.status() for record in ledger.islands),
            history=tuple(ledger.history),
            first_step_seconds=first_step,
            warnings=tuple(self.observer.warnings),
            bound=self.proof.bound if self.proof else None,
        )
        try:
            check_deadlines(self._instance, solution)
        except SolutionError as fault:
            raise NoPlanError(
                f"found no plan that keeps every deadline. In the nearest, {fault}. "
                "Allow more vehicles, later deadlines, or more time.",
                nearest=result,
            ) from None
        return result


def _usual_workers() -> int:
    """Islands that must take turns do worse than one that has all the time."""
    return default_workers() if ray_is_installed() else 1


def _leaves_choices(instance: Instance) -> bool:
    """Whether the order of the tasks leaves choices, of which the cheapest is the best."""
    return (bool(instance.dump_sites) or len(instance.depots) > 1) and not instance.deadlines


def _demands_in_words(instance: Instance) -> str:
    fleet = [f"a fleet of {instance.vehicles}"] if instance.vehicles else []
    fleet += [f"{kind.count} of {kind.name!r}" for kind in instance.fleet if kind.count]
    demands = [f"for {' and '.join(fleet)}"] if fleet else []
    if instance.pins:
        demands.append("that keeps the pins")
    elif instance.districts:
        demands.append("in the districts")
    return " ".join(demands) or "within the limits"
