"""Carry out an experiment: work out which runs are still to do, do them, and record each."""

import json
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple, Protocol

from islands.archipelago.batch import Job, Outcome
from islands.archipelago.run import DEFAULT_TIME_LIMIT
from islands.bench import instances, records
from islands.bench.experiment import Experiment, Setting
from islands.bench.progress import Meter
from islands.bench.records import Conditions, Record
from islands.bench.references import References
from islands.formats.files import check_writable, write_atomically
from islands.model.errors import InputError, SolutionError
from islands.model.result import Improvement, Result
from islands.model.verify import verify
from islands.outputs import answer_json
from islands.search.config import Config, load_config
from islands.version import __version__

_HISTORY_RESOLUTION = 1.05
"""Of improvements whose times are within this ratio, a record keeps the last."""


class Runner(Protocol):
    """Runs jobs as `islands.archipelago.batch.run_jobs` does."""

    def __call__(
        self, jobs: Sequence[Job], *, on_wait: Callable[[int], None], warn: Callable[[str], None]
    ) -> Generator[tuple[int, Outcome], None, None]: ...


class Trial(NamedTuple):
    """A job, and its record with no outcome yet."""

    job: Job
    blank: Record


@dataclass(frozen=True)
class Keeper:
    """Saves in `folder` the solutions that beat their reference, or with `everything` all."""

    folder: Path
    references: References
    everything: bool = False

    def __post_init__(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self.folder} cannot be made a folder: {error.strerror}.") from None
        check_writable(self.folder / "solution.json")

    def offer(self, trial: Trial, result: Result) -> None:
        subject = trial.blank.instance
        reference = self.references.cost(subject)
        if self.everything or (reference is not None and result.cost < reference):
            text = answer_json.dumps(trial.job.instance, result.solution, result)
            write_atomically(
                self.folder / f"{subject.name}-{result.cost}-seed{result.seed}.json", text
            )


class Bench:
    """An experiment and its results file. Making one checks every input, and runs nothing."""

    def __init__(self, experiment: Experiment, references: References, results: Path) -> None:
        self._results = results
        self._trials = _trials(experiment, references)
        self._earlier = records.resume(results)
        self._outcomes = {old.work: old for old in self._earlier if old.cost is not None}

    def records(self) -> list[Record]:
        """The runs of this experiment that are over, in its order."""
        return [
            _relabelled(self._outcomes[blank.work], blank)
            for _, blank in self._trials
            if blank.work in self._outcomes
        ]

    def run(self, runner: Runner, meter: Meter, keeper: Keeper | None = None) -> None:
        """Do the runs that the results file lacks. Settings that are the same share a run."""
        # A run that was recorded under another name is recorded again under this experiment's.
        listed = {(old.instance, old.setting, old.work) for old in self._earlier if not old.error}
        reused = [
            run for run in self.records() if (run.instance, run.setting, run.work) not in listed
        ]
        records.append(self._results, reused)
        waiting: defaultdict[object, list[Trial]] = defaultdict(list)
        for trial in self._trials:
            if trial.blank.work not in self._outcomes:
                waiting[trial.blank.work].append(trial)
        groups = list(waiting.values())
        jobs = [group[0].job for group in groups]
        with meter.showing([job.time_limit for job in jobs], done_before=len(self.records())):
            if not jobs:
                return
            with closing(runner(jobs, on_wait=meter.waiting, warn=meter.warn)) as outcomes:
                for index, outcome in outcomes:
                    meter.finished(index, self._take(groups[index], outcome, keeper))

    def _take(self, group: list[Trial], outcome: Outcome, keeper: Keeper | None) -> Record:
        record = _record(group[0], outcome)
        if keeper and outcome.result and not record.error:
            keeper.offer(group[0], outcome.result)  # First, since a recorded run is not repeated.
        records.append(self._results, [_relabelled(record, blank) for _, blank in group])
        self._outcomes[record.work] = record
        return record


def _trials(experiment: Experiment, references: References) -> list[Trial]:
    """Seed by seed, so that a bench that is stopped early has still been over every instance."""
    stops = experiment.stop_at_reference
    configs = {setting.label: _config(setting) for setting in experiment.settings}
    settings = [
        (setting, _conditions(setting, configs[setting.label], stops))
        for setting in experiment.settings
    ]
    subjects = instances.load(experiment.files) | instances.load_maps(experiment.maps)
    trials = []
    for seed, subject, (setting, given) in product(experiment.seeds, subjects, settings):
        target = references.cost(subject) if stops else None
        budget = given.workers, given.time_limit, given.iterations
        job = Job(subjects[subject], configs[setting.label], seed, *budget, target)
        blank = Record(subject, setting.label, seed, given, target, setting.published)
        trials.append(Trial(job, blank))
    return trials


def _config(setting: Setting) -> Config:
    try:
        if "seed" in setting.overrides:
            raise InputError("a seed is not part of a setting. Use --seeds.")
        return load_config(setting.config, setting.overrides)
    except InputError as error:
        raise InputError(f"setting {setting.label!r}: {error}") from None


def _conditions(setting: Setting, config: Config, stop_at_reference: bool) -> Conditions:
    workers = setting.workers or (1 if config.workers == "auto" else config.workers)
    time_limit = setting.time_limit
    if time_limit is None and setting.iterations is None:
        time_limit = DEFAULT_TIME_LIMIT if config.time_limit == "auto" else config.time_limit
    values = json.loads(json.dumps(config.as_dict()))  # As they will be read back.
    search = {key: values[key] for key in values if key not in ("seed", "time_limit", "workers")}
    return Conditions(
        __version__, search, workers, time_limit, setting.iterations, stop_at_reference
    )


def _record(trial: Trial, outcome: Outcome) -> Record:
    now = datetime.now(UTC).isoformat(timespec="seconds")
    record, result = replace(trial.blank, hardware=outcome.hardware, finished=now), outcome.result
    if result is None:
        return replace(record, error=outcome.error or "the run gave no answer")
    if result.ending == "interrupt":
        return replace(record, error="the run was interrupted")
    try:
        cost = verify(trial.job.instance, result.solution)
    except SolutionError as fault:
        return replace(record, error=f"the answer is wrong: {fault}")
    return replace(
        record,
        cost=cost,
        bound=result.bound,
        seconds=round(result.seconds, 3),
        iterations=result.iterations,
        ending=result.ending,
        history=_thinned(result.history),
        warnings=result.warnings,
    )


def _relabelled(record: Record, blank: Record) -> Record:
    return replace(
        record, instance=blank.instance, setting=blank.setting, published=blank.published
    )


def _thinned(history: Iterable[Improvement]) -> tuple[Improvement, ...]:
    kept: list[Improvement] = []
    for seconds, cost in reversed(list(history)):
        if not kept or seconds * _HISTORY_RESOLUTION < kept[-1].seconds:
            kept.append(Improvement(round(seconds, 3), cost))
    return tuple(reversed(kept))
