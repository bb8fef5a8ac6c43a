"""Reading a job file, and naming its lines in errors."""

import copy
import logging
import os
import re
import tomllib
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, Self

from islands.formats.text import read_decoded, visible_lines
from islands.model.errors import InputError
from islands.search.config import PRESETS
from islands.streets.options import (
    FILE_OPTIONS,
    OPTION_NAMES,
    SHARED_WITH_VEHICLES,
    TABLE_KEYS,
    blamed,
    unknown_key,
)
from islands.streets.parsers import Key, flag_of, is_file_name, is_shape, several

VERSION = 1

SETTINGS = (
    *("time_limit", "seed", "workers", "iterations", "target", "config", "set", "gap", "bound"),
    *("certificate", "output", "quiet", "address", "checkpoint", "warm_start", "may_change"),
)
"""The keys that say how to search. The others say how to read the map."""

SWITCHES = ("bound", "quiet", "may_change", "both_sides", "both_kerbs", "balance", "redraw")

PATHS = ("map", "output", "certificate", "checkpoint", "warm_start", "config", *FILE_OPTIONS)

_KEYS = ("version", "map", *SETTINGS, *OPTION_NAMES)
_MOST_LETTERS = 1_000_000

_HEADING = re.compile(r"\[\[?\s*([\w-]+)\s*\]")
_ASSIGNMENT = re.compile(r"""["']?([\w-]+)["']?\s*[=.]""")


class JobFile:
    """The file at `path`.

    Attributes:
        values: By key, as they would be typed on a command line, and with paths that hold here.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        text, encoding, is_guessed = read_decoded(path)
        if is_guessed:
            logging.getLogger(__name__).warning(
                "%s is not UTF-8, and is read as %s. If names look wrong, save it as UTF-8.",
                path,
                encoding,
            )
        if len(text) > _MOST_LETTERS:
            raise InputError(f"{path} is over the limit of {_MOST_LETTERS:,} characters.")
        self._text = visible_lines(text.replace("\N{NO-BREAK SPACE}", " "))
        self._lines = dict(self._numbered())
        document = self._with_plain_keys(self._document(), ())
        if (version := document.pop("version", VERSION)) not in (VERSION, str(VERSION)):
            cause = f"it has version {version!r}, and this release reads version {VERSION}."
            raise self.error(("version",), cause)
        self.values: dict[str, Any] = {}
        for key, value in document.items():
            if key not in _KEYS:
                raise self.error((key,), str(unknown_key(key, _KEYS, (), "a job has no key")))
            if key == "lock" and not any(isinstance(one, dict) for one in several(value)):
                self.values[key] = list(map(str, several(value)))
            elif key in TABLE_KEYS:
                tables = value if isinstance(value, list) else [value]
                self.values[key] = [self._table(one, (key, at)) for at, one in enumerate(tables)]
            else:
                self.values[key] = self._value(value, (key,), is_switch=key in SWITCHES)
        if not isinstance(map_ := self.values.pop("map", None), str):
            raise self.error(("map",), 'a job needs one map, as in map = "town.osm.pbf".')
        self.map = map_

    def without(self, keys: Collection[str]) -> Self:
        """The job but for `keys`, for which its vehicles' own values go as well."""
        job = copy.copy(self)
        job.values = {key: value for key, value in self.values.items() if key not in keys}
        if "vehicle" in job.values:
            beaten = {key for key, option in SHARED_WITH_VEHICLES.items() if option in keys}
            job.values["vehicle"] = [
                {key: value for key, value in table.items() if key not in beaten}
                for table in job.values["vehicle"]
            ]
        return job

    def error(self, key: Key, cause: str) -> InputError:
        """One that names the line of `key`, or failing that the line of its table."""
        line = next(filter(None, (self._lines.get(key[:end]) for end in (3, 2, 1))), None)
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {cause}")

    def located(self, error: InputError) -> InputError:
        """`error` with the line that caused it, if one of this file's did."""
        cause = str(error)
        key = error.option or blamed(cause, self.values)
        if not key or key[0] not in self.values:
            return error
        return self.error(key, cause.replace(flag_of(str(key[-1])), str(key[-1])))

    def _document(self) -> dict[str, Any]:
        try:
            return tomllib.loads("\n".join(self._text))
        except (ValueError, RecursionError) as error:
            cause, place = str(error).partition(" (at ")[0], re.search(r"at line (\d+)", str(error))
            number = int(place[1]) if place else len(self._text)
            raise InputError(
                f"{self.path}, line {number}: this is not TOML ({cause}). "
                f"{_remedy(self._text[number - 1], cause)}"
            ) from None

    def _numbered(self) -> Iterator[tuple[Key, int]]:
        """The line of each table and of each key."""
        table: Key = ()
        seen = Counter[str]()
        for number, line in enumerate(self._text, 1):
            if heading := _HEADING.match(line):
                name = _plain(heading[1])
                table = name, seen[name]
                yield table, number
                if not seen[name]:
                    yield (name,), number
                seen[name] += 1
            elif assignment := _ASSIGNMENT.match(line):
                yield (*table, _plain(assignment[1])), number

    def _with_plain_keys(self, table: dict[str, Any], key: Key) -> dict[str, Any]:
        for name, times in Counter(map(_plain, table)).items():
            if times > 1:
                raise self.error((*key, name), f"{name} is given twice. Keep one.")
        return {_plain(name): value for name, value in table.items()}

    def _table(self, table: Any, key: Key) -> dict[str, Any]:
        if not isinstance(table, dict):
            raise self.error(key, f"each {key[0]} is a table, under a line [[{key[0]}]].")
        table = self._with_plain_keys(table, key)
        for name in (name for name in table if name not in TABLE_KEYS[str(key[0])]):
            if name in _KEYS and name not in ("vehicles", *TABLE_KEYS):
                cause = (
                    f"{name} is for the whole job. Move it above the first line in [[brackets]]."
                )
                raise self.error((*key, name), cause)
        return {name: self._value(value, (*key, name)) for name, value in table.items()}

    def _value(self, value: Any, key: Key, *, is_switch: bool = False) -> Any:
        """A number becomes text, so that it needs its unit just as it would behind a flag."""
        name, items = key[-1], value if isinstance(value, list) else [value]
        if is_switch != isinstance(value, bool):
            expected = "true or false, with no quotation marks" if is_switch else "given a value"
            raise self.error(key, f"{name} is {value!r}, but must be {expected}.")
        if isinstance(value, list) and any(isinstance(item, dict) for item in items):
            unknown = unknown_key(str(name), TABLE_KEYS, (), "a job has no tables called")
            raise self.error(key, str(unknown))
        if isinstance(value, dict):
            return {
                inner: item if type(item) is list else str(item) for inner, item in value.items()
            }
        if len(key) == 1 and name in PATHS and all(isinstance(item, str) for item in items):
            items = [self._path(str(name), item) for item in items]
            return items if isinstance(value, list) else items[0]
        return value if isinstance(value, bool | list) else str(value)

    def _path(self, key: str, text: str) -> str:
        if (key == "config" and text in PRESETS) or (key == "area" and is_shape(text)):
            return text
        if key == "today" and not is_file_name(text):
            return text
        return str(self.path.parent / os.path.expanduser(text.replace("\\", "/")))  # noqa: PTH111


def _plain(key: str) -> str:
    return key.lower().replace("-", "_")


def _remedy(line: str, cause: str) -> str:
    if "\\" in line:
        return "Write a path with /, or between 'single' quotation marks."
    if re.search("[\u2018\u2019\u201c\u201d]", line):
        return "Use straight quotation marks."
    if "overwrite" in cause or "twice" in cause:
        return 'Give a key once, its values as ["a", "b"], and each table under [[two brackets]].'
    return 'A line is key = value, with text between quotation marks, as in shift = "8h".'
