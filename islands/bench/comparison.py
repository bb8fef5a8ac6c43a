"""Whether one setting beats another, judged on runs that share their instance and their seed."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.special import stdtrit

from islands.bench.summary import Sample
from islands.model.errors import InputError

CONFIDENCE = 0.95
ALL_SETS = "all"


class Comparison(NamedTuple):
    """`difference` is in per cent of the baseline's cost, so below zero the rival is better."""

    set: str
    baseline: str
    rival: str
    wins: int
    ties: int
    losses: int
    difference: float
    interval: tuple[float, float] | None

    @property
    def winner(self) -> str | None:
        if self.interval is None or self.interval[0] <= 0 <= self.interval[1]:
            return None
        return self.rival if self.difference < 0 else self.baseline


def check_names(pairs: Iterable[tuple[str, str]], settings: Collection[str]) -> None:
    for name in (name for pair in pairs for name in pair):
        if name not in settings:
            known = ", ".join(map(repr, settings))
            raise InputError(f"there is no setting {name!r} to compare. The settings are {known}.")


def compare(samples: Collection[Sample], baseline: str, rival: str) -> list[Comparison]:
    """One comparison for each set and, if there are several, one over all of them."""
    before = {sample.instance: sample.costs for sample in samples if sample.setting == baseline}
    differences: defaultdict[str, list[float]] = defaultdict(list)
    for sample in (sample for sample in samples if sample.setting == rival):
        for seed, cost in sample.costs.items():
            if base := before.get(sample.instance, {}).get(seed):
                differences[sample.instance.set].append(100 * (cost / base - 1))
    groups = list(differences.items())
    if len(groups) > 1:
        groups.append((ALL_SETS, [value for _, values in groups for value in values]))
    return [
        Comparison(
            name,
            baseline,
            rival,
            wins=sum(value < 0 for value in values),
            ties=values.count(0),
            losses=sum(value > 0 for value in values),
            difference=fmean(values),
            interval=_student_interval(values),
        )
        for name, values in groups
    ]


def _student_interval(values: list[float]) -> tuple[float, float] | None:
    if len(values) < 2:
        return None
    quantile = float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))
    margin = quantile * stdev(values) / math.sqrt(len(values))
    return fmean(values) - margin, fmean(values) + margin
