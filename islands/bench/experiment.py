"""What to run: instances x settings x seeds."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from islands.model.errors import InputError

MAX_SEEDS = 10_000


@dataclass(frozen=True)
class Setting:
    """One way to run the solver. Workers or a budget that it leaves open come from `config`.

    Attributes:
        overrides: Values that replace those of `config`.
        published: Which of the paper's figures to show beside this setting's.
    """

    name: str = ""
    config: str = "default"
    overrides: Mapping[str, object] = field(default_factory=dict)
    workers: int | None = None
    time_limit: float | None = None
    iterations: int | None = None
    published: str | None = None

    @property
    def label(self) -> str:
        return self.name or Path(self.config).stem

    def changed(self, changes: Mapping[str, Any]) -> "Setting":
        """A copy in which new overrides add to the old, and a new budget replaces the old."""
        changes = {**changes, "overrides": {**self.overrides, **changes.get("overrides", {})}}
        if "time_limit" in changes or "iterations" in changes:
            changes = {"time_limit": None, "iterations": None} | changes
        return replace(self, **changes)


class MapJob(NamedTuple):
    """A street map, and the options with which to read it."""

    file: Path
    options: Mapping[str, object]


@dataclass(frozen=True)
class Experiment:
    """`comparisons` are pairs of labels of settings, the baseline first."""

    name: str = "bench"
    files: tuple[Path, ...] = ()
    maps: tuple[MapJob, ...] = ()
    settings: tuple[Setting, ...] = (Setting(),)
    seeds: tuple[int, ...] = (1,)
    stop_at_reference: bool = False
    comparisons: tuple[tuple[str, str], ...] = ()


def vary(
    settings: Iterable[Setting],
    fields: Mapping[str, Sequence[object]],
    assignments: Iterable[tuple[str, object]] = (),
) -> tuple[Setting, ...]:
    """Apply every combination of these values to each setting, and name it by those that vary."""
    overrides: defaultdict[str, list[object]] = defaultdict(list)
    for key, value in assignments:
        overrides[key].append(value)
    varied = {}
    for setting, own, assigned in product(
        settings, _combinations(fields), _combinations(overrides)
    ):
        words = [_describe(key, own[key]) for key in own if len(fields[key]) > 1]
        words += [_describe(key, assigned[key]) for key in assigned if len(overrides[key]) > 1]
        name = " ".join([setting.name, *words]).strip()
        varied[name] = setting.changed({**own, "overrides": assigned, "name": name})
    return tuple(varied.values())


def parse_seeds(text: str) -> tuple[int, ...]:
    """`3` is three seeds, 1 to 3. `4-6` and `1,5,9` name the seeds."""
    count = text.strip()
    seeds: list[int] = []
    for part in [f"1-{count}"] if count.isdecimal() else text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:-\s*([0-9]{1,18})\s*)?", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= MAX_SEEDS - len(seeds):
            raise InputError(
                f"seeds are {text!r}. Give a count from 1 to {MAX_SEEDS:,}, a range such as 4-6, "
                "or a list such as 1,5,9."
            )
        seeds += span
    return tuple(dict.fromkeys(seeds))


def _combinations(choices: Mapping[str, Sequence[object]]) -> list[dict[str, object]]:
    keys = [key for key in choices if choices[key]]
    return [dict(zip(keys, one, strict=True)) for one in product(*(choices[key] for key in keys))]


def _describe(key: str, value: object) -> str:
    if key == "config":
        return str(value).removesuffix(".toml")
    if isinstance(value, list | tuple):
        return f"{key}={'/'.join(map(str, value))}"
    return f"{key}={str(value).removesuffix('.0')}"
