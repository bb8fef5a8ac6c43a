"""What a version comes to: its map as read, and its plan as the edits leave it."""

import hashlib
import json
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import islands
from islands import InputError, IslandsError, Solution, StreetMap
from islands.workbench.drafts import Drafts
from islands.workbench.folder import Folder
from islands.workbench.history import History, Version
from islands.workbench.jobs import search_settings

_READING = (
    *("column", "one_way_values", "length_unit", "decimal", "encoding", "layer", "junctions"),
    *("crs", "tolerance", "units"),
)
"""The options that say how to read a file, as opposed to what to do there."""

_REMEMBERED = 4


@dataclass(frozen=True)
class Sight:
    """If the job has a `problem`, the `town` is the map as it was before that, or with no job.

    Attributes:
        map_key: The same for sights whose towns have the same streets.
        is_edited: Whether the `solution` is no longer what a search found.
        later_pins: Those that were made after the town was read, by task. Reading takes long.
        is_whole: Whether the town knows all the job's pins and locks.
    """

    town: StreetMap | None = None
    map_key: str = ""
    problem: InputError | None = None
    solution: Solution | None = None
    is_edited: bool = False
    later_pins: dict[int, str] = field(default_factory=dict)
    is_whole: bool = True

    def planned(self) -> tuple[StreetMap, Solution]:
        if self.town is None or self.solution is None:
            raise self.problem or InputError("there is no plan yet. Make one first.")
        return self.town, self.solution


class Sights:
    """Works sights out, and remembers the last few."""

    def __init__(self, folder: Folder, history: History) -> None:
        self._folder, self._history = folder, history
        self._drafts = Drafts(folder)
        self._known: OrderedDict[str, Sight] = OrderedDict()
        self._towns: OrderedDict[str, StreetMap] = OrderedDict()
        self._reader = lru_cache(1)(islands.MapReader)
        self._last_sound: dict[str, dict[str, Any]] = {}

    def of(self, version: Version, *, whole: bool = False, before: Sight | None = None) -> Sight:
        """`before` is what was shown before an edit. It is quicker to go on from its plan."""
        sight = self._known.get(self.key(version))
        if sight is None or (whole and not sight.is_whole):
            sight = self._look(version, sight or before)
        self.remember(version, sight)
        try:
            search_settings(version)
        except InputError as error:
            return replace(sight, problem=sight.problem or error)
        return sight

    def remember(self, version: Version, sight: Sight) -> None:
        key = self.key(version)
        if sight.is_edited and sight.solution and key not in self._known:
            self._drafts.save(key, sight.solution)
        _keep(self._known, key, sight)

    def key(self, version: Version) -> str:
        # A plan's number may be given anew, once no version has it.
        made = version.plan and _changed_at(self._history.file(version.plan))
        return self._digest(version.map, version.options, version.plan, made)

    def _look(self, version: Version, before: Sight | None) -> Sight:
        if not version.map:
            return Sight()
        try:
            sight = self._read(version.map, version.options)
        except InputError as problem:
            reading = {key: value for key, value in version.options.items() if key in _READING}
            with suppress(InputError):
                sound = self._last_sound.get(version.map, reading)
                return replace(self._read(version.map, sound), problem=problem)
            return Sight(problem=problem)
        try:
            return self._with_plan(sight, version, before)
        except InputError as problem:  # Such as a locked route that no longer fits its truck.
            return replace(sight, problem=problem)

    def _read(self, name: str, options: dict[str, Any]) -> Sight:
        key = self._digest(name, options)
        if (town := self._towns.get(key)) is None:
            town = self._reader(self._folder.inside(name)).read(**self._folder.located(options))
        _keep(self._towns, key, town)
        self._last_sound = {name: options}
        on_the_map = {key: value for key, value in options.items() if key not in ("pin", "lock")}
        return Sight(town, self._digest(name, on_the_map))

    def _with_plan(self, sight: Sight, version: Version, before: Sight | None) -> Sight:
        if version.plan is None or (town := sight.town) is None:
            return sight
        path = self._history.file(version.plan)
        draft = self._drafts.load(self.key(version), town.instance)
        is_same_map = before is not None and before.map_key == sight.map_key
        may_still_hold = not before or (is_same_map and not before.is_edited)
        if may_still_hold and not draft:
            with suppress(IslandsError):
                found = islands.read_solution(path, town.instance)
                islands.verify(town.instance, found)
                return replace(sight, solution=found)
        try:
            if not draft and before and before.town and (shown := before.solution):
                draft = shown if is_same_map else town.match(before.town.plan_of(shown))
            draft = draft or town.match(islands.read_plan(path))
        except InputError:
            return sight
        return replace(sight, solution=islands.mend(town.instance, draft), is_edited=True)

    def _digest(self, name: str, *parts: object) -> str:
        """A map that has been saved anew under its old name is another map."""
        saved = 0
        with suppress(InputError):
            saved = _changed_at(self._folder.inside(name)) if name else 0
        text = json.dumps([name, saved, *parts], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def _changed_at(file: Path) -> int:
    with suppress(OSError):
        return file.stat().st_mtime_ns
    return 0


def _keep(recent: OrderedDict[str, Any], key: str, value: object) -> None:
    recent[key] = value
    recent.move_to_end(key)
    while len(recent) > _REMEMBERED:
        recent.popitem(last=False)
