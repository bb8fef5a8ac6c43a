"""From records to figures: for each instance and setting, and for each set."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev
from typing import NamedTuple

from islands.bench.instances import Subject, natural_order
from islands.bench.records import Conditions, Record
from islands.bench.references import PaperFigure, References, paper_figures


@dataclass(frozen=True)
class Sample:
    """The runs of one setting on one instance, one for each seed."""

    instance: Subject
    setting: str
    reference: int | None
    runs: tuple[Record, ...]
    reference_kind: str | None = None
    published_bound: int | None = None

    @property
    def costs(self) -> dict[int, int]:
        """By seed, for the runs that did not fail."""
        return {run.seed: run.cost for run in self.runs if run.cost is not None}

    @property
    def failures(self) -> int:
        return len(self.runs) - len(self.costs)

    @property
    def best(self) -> int | None:
        return min(self.costs.values(), default=None)

    @property
    def mean(self) -> float | None:
        return mean_of(self.costs.values())

    @property
    def deviation(self) -> float | None:
        return stdev(self.costs.values()) if len(self.costs) > 1 else None

    @property
    def bound(self) -> int | None:
        """The highest that any of the runs proved."""
        return max((run.bound for run in self.runs if run.bound), default=None)

    @property
    def proven_gap(self) -> float | None:
        """By how many per cent the best run is above the optimum, at most."""
        return 100 * (self.best / self.bound - 1) if self.best and self.bound else None

    @property
    def seconds_to_best(self) -> float | None:
        return mean_of(run.seconds_to_best for run in self.runs if run.cost is not None)

    @property
    def paper(self) -> PaperFigure | None:
        return paper_figures().get(self.runs[0].published or "", {}).get(self.instance.name)

    @property
    def paper_gap(self) -> float | None:
        """The gap of the paper's mean or, where it gives none, of its best."""
        return self.gap(self.paper.mean or self.paper.best) if self.paper else None

    def gap(self, cost: float | None) -> float | None:
        """By how many per cent `cost` is above the reference."""
        return None if cost is None or not self.reference else 100 * (cost / self.reference - 1)


class SetSummary(NamedTuple):
    """Gaps are means over the instances that have a reference, and the counts are of best runs."""

    set: str
    setting: str
    instances: int
    with_reference: int
    best_gap: float | None
    mean_gap: float | None
    at_reference: int
    below_reference: int
    paper_gap: float | None
    proven_gap: float | None
    proved_optimal: int | None


def mean_of(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def samples(records: Sequence[Record], references: References) -> list[Sample]:
    """Group records. A run that was repeated counts once, as its last success if it had one."""
    groups: defaultdict[tuple[Subject, str], dict[int, Record]] = defaultdict(dict)
    for record in _told_apart(records):
        runs = groups[record.instance, record.setting]
        if record.cost is not None or record.seed not in runs:
            runs[record.seed] = record
    order = {setting: rank for rank, setting in enumerate(dict.fromkeys(s for _, s in groups))}
    found = [
        Sample(
            subject,
            setting,
            references.cost(subject),
            tuple(runs.values()),
            references.kind(subject),
            references.bound(subject),
        )
        for (subject, setting), runs in groups.items()
    ]
    return sorted(
        found, key=lambda s: (s.instance.set, natural_order(s.instance.name), order[s.setting])
    )


def by_set(all_samples: Iterable[Sample]) -> list[SetSummary]:
    groups: defaultdict[tuple[str, str], list[Sample]] = defaultdict(list)
    for sample in all_samples:
        groups[sample.instance.set, sample.setting].append(sample)
    return [_set_summary(*key, group) for key, group in groups.items()]


def _set_summary(name: str, setting: str, group: list[Sample]) -> SetSummary:
    best_gaps = [gap for sample in group if (gap := sample.gap(sample.best)) is not None]
    proven_gaps = [sample.proven_gap for sample in group if sample.proven_gap is not None]
    return SetSummary(
        name,
        setting,
        instances=len(group),
        with_reference=len(best_gaps),
        best_gap=mean_of(best_gaps),
        mean_gap=mean_of(sample.gap(sample.mean) for sample in group),
        at_reference=best_gaps.count(0),
        below_reference=sum(gap < 0 for gap in best_gaps),
        paper_gap=mean_of(sample.paper_gap for sample in group),
        proven_gap=mean_of(proven_gaps),
        proved_optimal=proven_gaps.count(0) if proven_gaps else None,
    )


def _told_apart(records: Sequence[Record]) -> Iterable[Record]:
    """Number the settings, and the instances, that share a name but are not the same."""
    conditions: defaultdict[str, dict[Conditions, int]] = defaultdict(dict)
    contents: defaultdict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for record in records:
        subject = record.instance
        settings, digests = conditions[record.setting], contents[subject.set, subject.name]
        setting = _numbered(record.setting, settings.setdefault(record.conditions, len(settings)))
        name = _numbered(subject.name, digests.setdefault(subject.digest, len(digests)))
        yield replace(record, setting=setting, instance=replace(subject, name=name))


def _numbered(name: str, earlier: int) -> str:
    return f"{name} ({earlier + 1})" if earlier else name
