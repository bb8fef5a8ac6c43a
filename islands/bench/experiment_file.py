"""An experiment written as TOML."""

import math
import tomllib
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from islands.bench.experiment import Experiment, MapJob, Setting, parse_seeds
from islands.bench.instances import find_files
from islands.bench.references import paper_figures
from islands.formats.text import read_text
from islands.model.errors import InputError


class _Rule(NamedTuple):
    expected: str
    holds: Callable[[Any], bool]


def _list_of(rule: _Rule, expected: str) -> _Rule:
    return _Rule(expected, lambda v: isinstance(v, list) and bool(v) and all(map(rule.holds, v)))


_TEXT = _Rule("text", lambda value: isinstance(value, str) and bool(value))
_TABLE = _Rule("a table", lambda value: isinstance(value, dict))
_COUNT = _Rule("a whole number above 0", lambda value: type(value) is int and value > 0)
_TEXTS = _list_of(_TEXT, "a list of paths")
_PAIR = _Rule("a pair", lambda value: _TEXTS.holds(value) and len(value) == 2)
_MAP = _Rule("a map", lambda value: _TABLE.holds(value) and _TEXT.holds(value.get("file")))

_SETTING_RULES = {
    "config": _TEXT,
    "set": _TABLE,
    "workers": _COUNT,
    "time_limit": _Rule("seconds", lambda v: type(v) in (int, float) and 0 < v < math.inf),
    "iterations": _COUNT,
    "published": _TEXT,
}
_EXPERIMENT_RULES = _SETTING_RULES | {
    "instances": _TEXTS,
    "map": _list_of(_MAP, "written as [[map]] tables, each with a `file`"),
    "seeds": _Rule("a count, a range or a list", lambda value: type(value) in (int, str, list)),
    "stop_at_reference": _Rule("true or false", lambda value: isinstance(value, bool)),
    "compare": _list_of(_PAIR, 'a list of pairs, such as [["baseline", "other"]]'),
    "setting": _list_of(_TABLE, "written as [[setting]] tables"),
}


def load_experiment(path: Path, data: Path | None) -> Experiment:
    """Read an experiment whose instances are in the folder `data`, or else beside it."""
    text, folders = read_text(path), [data, path.parent] if data else [path.parent]
    try:
        table = tomllib.loads(text)
        _check(table, _EXPERIMENT_RULES, required="map" if "map" in table else "instances")
        return Experiment(
            name=path.stem,
            settings=_settings(table, path.parent),
            seeds=_seeds(table.get("seeds", 1)),
            stop_at_reference=table.get("stop_at_reference", False),
            comparisons=tuple((first, second) for first, second in table.get("compare", ())),
            files=tuple(find_files(table.get("instances", ()), folders)),
            maps=tuple(
                MapJob(file, {key: value for key, value in own.items() if key != "file"})
                for own in table.get("map", ())
                for file in find_files([own["file"]], folders)
            ),
        )
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"{path}: {error}") from None


def _check(table: Mapping[str, Any], rules: Mapping[str, _Rule], required: str) -> None:
    for key, value in table.items():
        if key not in rules:
            close = get_close_matches(key, rules, n=1)
            advice = f"Did you mean `{close[0]}`?" if close else f"They are {', '.join(rules)}."
            raise InputError(f"`{key}` is not one of the keys. {advice}")
        if not rules[key].holds(value):
            raise InputError(f"`{key}` is {value!r}, but must be {rules[key].expected}.")
    if required not in table:
        raise InputError(f"`{required}` is missing.")


def _seeds(value: object) -> tuple[int, ...]:
    if not isinstance(value, list):
        return parse_seeds(str(value))
    if len(value) == 1 and str(value[0]).strip().isdecimal():  # A seed, and not a count.
        return parse_seeds(f"{value[0]}-{value[0]}")
    return parse_seeds(",".join(map(str, value)))


def _settings(table: Mapping[str, Any], folder: Path) -> tuple[Setting, ...]:
    shared = Setting().changed(_fields(table, folder))
    settings: dict[str, Setting] = {}
    for number, own in enumerate(table.get("setting", ()), 1):
        try:
            _check(own, _SETTING_RULES | {"name": _TEXT}, required="name")
            if own["name"] in settings:
                raise InputError(f"the name {own['name']!r} is taken by an earlier setting.")
            settings[own["name"]] = shared.changed(_fields(own, folder) | {"name": own["name"]})
        except InputError as error:
            raise InputError(f"setting {number}: {error}") from None
    return tuple(settings.values()) or (shared,)


def _fields(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    fields = {key: table[key] for key in _SETTING_RULES if key in table}
    fields["overrides"] = fields.pop("set", {})
    if fields.get("config", "").endswith(".toml"):
        fields["config"] = str(folder / fields["config"])
    if "published" in fields and fields["published"] not in paper_figures():
        known = ", ".join(paper_figures())
        raise InputError(f"`published` is {fields['published']!r}, but the paper has {known}.")
    return fields
