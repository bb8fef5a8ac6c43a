"""The settings of a run: validated when they are made, and loaded from TOML."""

import codecs
import difflib
import os
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from islands.model.errors import InputError

FORMAT_VERSION = 1
PRESETS = ("default", "paper")
MAX_WORKERS = 4096

Auto: TypeAlias = Literal["auto"]


class _Rule(NamedTuple):
    wanted: str
    allows: Callable[[Any], bool]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value * 0 == 0  # Finite.


def _whole(least: int, most: int) -> _Rule:
    return _Rule(
        f"a whole number from {least} to {most:,}",
        lambda value: (
            _is_number(value) and isinstance(value, Integral) and least <= int(value) <= most
        ),
    )


def _one_of(*choices: str) -> _Rule:
    return _Rule(f"one of {', '.join(choices)}", lambda value: value in choices)


_POSITIVE = _Rule("a number above 0", lambda value: _is_number(value) and value > 0)
_SHARE = _Rule("a number from 0 to 1", lambda value: _is_number(value) and 0 <= value <= 1)
_FRACTION = _Rule("a number between 0 and 1", lambda value: _is_number(value) and 0 < value < 1)
_THRESHOLDS = _Rule(
    "four rising numbers from 0 to 1, such as [0.3, 0.35, 0.4, 0.8]",
    lambda value: (
        isinstance(value, tuple)
        and len(value) == 4
        and all(map(_SHARE.allows, value))
        and list(value) == sorted(value)
    ),
)


def _setting(default: Any, rule: _Rule) -> Any:
    return field(default=default, metadata={"rule": rule})


@dataclass(frozen=True, kw_only=True)
class Config:
    """Settings, with the default configuration's values. docs/configuration.md explains each."""

    time_limit: float | Auto = _setting("auto", _POSITIVE)
    seed: int = _setting(0, _whole(-(2**64), 2**64))
    workers: int | Auto = _setting("auto", _whole(1, MAX_WORKERS))
    cpus_per_island: int = _setting(1, _whole(0, 1024))

    step: Literal["ruin", "paper"] = _setting("ruin", _one_of("ruin", "paper"))
    removed_tasks: int = _setting(7, _whole(1, 200))
    string_length: int = _setting(7, _whole(1, 200))
    neighbours: int = _setting(10, _whole(1, 47))
    reconnections: int = _setting(16, _whole(0, 1000))
    feasible_share: float = _setting(0.25, _FRACTION)
    thresholds: tuple[float, float, float, float] = _setting((0.3, 0.35, 0.4, 0.8), _THRESHOLDS)

    start_temperature: float | Auto = _setting("auto", _POSITIVE)
    end_temperature: float | Auto = _setting("auto", _POSITIVE)
    cooling: float | Auto = _setting("auto", _FRACTION)
    inner_steps: int = _setting(40, _whole(1, 10**6))

    population: int | Auto = _setting("auto", _whole(1, 256))
    generations: int = _setting(40, _whole(1, 10_000))
    turnover: float = _setting(0.25, _SHARE)

    topology: Literal["ring", "complete", "none"] = _setting(
        "ring", _one_of("ring", "complete", "none")
    )
    migration_interval: int = _setting(1, _whole(1, 10**6))
    replacement: Literal["worst", "random"] = _setting("worst", _one_of("worst", "random"))
    divide: Literal["auto", "always", "never"] = _setting(
        "auto", _one_of("auto", "always", "never")
    )

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, rule = getattr(self, setting.name), setting.metadata["rule"]
            if isinstance(value, list):
                object.__setattr__(self, setting.name, value := tuple(value))
            is_auto = setting.default == "auto" and value == "auto"
            if not (is_auto or rule.allows(value)):
                raise InputError(f"{setting.name} is {value!r}, but must be {rule.wanted}.")
        start, end = self.start_temperature, self.end_temperature
        if start != "auto" and end != "auto" and start <= end:
            raise InputError(
                f"start_temperature is {start}, but must be above end_temperature, {end}."
            )

    @classmethod
    def load(cls, name_or_path: str | os.PathLike[str] = "default", **settings: Any) -> "Config":
        """Read a configuration that ships with Islands, or a TOML file, and change `settings`."""
        return load_config(name_or_path, settings)

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def load_config(
    name_or_path: str | os.PathLike[str] = "default", overrides: Mapping[str, object] | None = None
) -> Config:
    path = Path(name_or_path)
    if name_or_path in PRESETS:
        path = Path(__file__).with_name("presets") / f"{name_or_path}.toml"
    elif not path.exists():
        raise InputError(
            f"{path}: there is no such file, and the configurations that ship with Islands are "
            f"{' and '.join(PRESETS)}.{_suggestion(str(path), PRESETS)}"
        )
    try:
        config = _changed(Config(), _read_table(path))
    except (InputError, tomllib.TOMLDecodeError, UnicodeError) as error:
        raise InputError(f"{name_or_path}: {error}") from None
    except OSError as error:
        raise InputError(f"{name_or_path}: {error.strerror}.") from None
    return _changed(config, overrides or {})


def parse_assignment(text: str) -> tuple[str, object]:
    """Read `KEY=VALUE`. A word needs no quotes, and a list no brackets."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not key or not equals:
        raise InputError(f"{text!r} is not of the form KEY=VALUE, such as population=10.")
    for spelling in (value, f"[{value.strip('()').replace('/', ',')}]"):
        try:
            return key, tomllib.loads(f"value = {spelling}")["value"]
        except tomllib.TOMLDecodeError:
            continue
    return key, value


def _read_table(path: Path) -> dict[str, Any]:
    raw = path.read_bytes()
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Only comments can hold anything but ASCII, so a legacy code page does no harm.
    text = raw.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    table = tomllib.loads("\n".join(text.splitlines()))
    if (version := table.pop("version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(f"it has version {version!r}, and this release reads {FORMAT_VERSION}.")
    return table


def _changed(config: Config, settings: Mapping[str, object]) -> Config:
    known = config.as_dict()
    changes: dict[str, Any] = {}
    for key, value in settings.items():
        if (name := key.lower().replace("-", "_")) not in known:
            hint = _suggestion(name, known) or f" The settings are {', '.join(known)}."
            raise InputError(f"there is no setting {key!r}.{hint}")
        changes[name] = value.lower() if isinstance(value, str) else value
    return replace(config, **changes)


def _suggestion(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(known), n=1)
    return f" Did you mean {close[0]!r}?" if close else ""
