"""One folder's work, and all that can be done to it. It knows nothing of HTTP."""

import json
import os
import re
import shutil
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import islands
from islands import InputError, IslandsError, StreetPlan
from islands.workbench import editing, jobs, scenes
from islands.workbench.exports import exported
from islands.workbench.folder import FILE_OPTIONS, SIDECARS, Folder, write_safely
from islands.workbench.history import History, KeptPlan, Version, without_blanks
from islands.workbench.sight import Sight, Sights
from islands.workbench.solver import THE_PLAN_BEFORE, TODAYS_ROUTES, Order, Outcome, Solver


class Project:
    """Whoever calls it holds its `lock`. Solves go to the cluster at `address`, if there is one."""

    def __init__(self, folder: Folder, address: str | None = None) -> None:
        self.folder, self.lock = folder, threading.RLock()
        self.solver: Solver | None = None
        self._address = address
        self._history = History(folder)
        self._sights = Sights(folder, self._history)
        self._notes: list[str] = []
        self._failure: str | None = None

    def state(self) -> dict[str, Any]:
        """All that the page shows but the two scenes, which it fetches when their keys change."""
        history, version, sight = self._history, self._history.current, self._sight
        kept = history.plan(version.plan)
        return {
            "folder": str(self.folder.root),
            "files": self.folder.files(),
            "map": version.map,
            "options": version.options | {"pin": version.listed("pin")},
            "settings": {"time_limit": jobs.USUAL_SECONDS} | version.settings,
            "problem": sight.problem and self.in_words(sight.problem),
            "town": sight.town and scenes.description(sight.town),
            "map_key": sight.map_key,
            "plan_key": sight.solution and self._sights.key(version),
            "is_edited": sight.is_edited,
            "report": kept.report if kept and not sight.is_edited else [],
            "plans": [{"number": plan.number, "name": plan.name} for plan in history.plans],
            "undo": history.undo,
            "redo": history.redo,
            "notes": self._notes,
            "failure": self._failure,
            "is_running": self.solver is not None,
            "cluster": self._address,
        }

    def in_words(self, error: Exception) -> dict[str, Any]:
        message = str(error).replace(f"{self.folder.root}{os.sep}", "")
        return {"message": message, "option": getattr(error, "option", ())}

    def map_scene(self) -> dict[str, Any]:
        if (town := self._sight.town) is None:
            raise InputError("there is no map yet.")
        return scenes.map_scene(town)

    def plan_scene(self) -> dict[str, Any]:
        town, solution = (sight := self._sight).planned()
        return scenes.plan_scene(town, solution, {*town.instance.pins, *sight.later_pins})

    def kept_scene(self, number: int) -> bytes:
        return self._history.file(self._kept(number).number, "scene").read_bytes()

    def open(self, file: Path) -> None:
        """Open a file that was named at the start, unless it is what the saved work began with."""
        name, saved = self.folder.name_of(file), file.stat().st_mtime_ns
        try:
            if self._history.opened != [name, saved] and self._history.current.map != name:
                self.take([file])
            self._history.note_opened([name, saved])
        except InputError as error:  # The page is where it can be put right.
            self._failure = self.in_words(error)["message"]

    def take(self, files: Sequence[Path], role: str = "") -> None:
        """Open what was dropped in: a job, a map or a plan, or else the file for one option."""
        main = [file for file in files if file.suffix.lower() not in SIDECARS]
        if not main:
            raise InputError("a Shapefile is several files. Drop the .shp in with them.")
        if role in FILE_OPTIONS:
            self.change({role: self.folder.name_of(main[0])}, {})
        elif job := next((file for file in main if file.suffix.lower() == ".toml"), None):
            version, plan, notes = jobs.opened(self.folder, job)
            self._push(replace(version, plan=self._stored(plan) if plan else None))
            self._notes = notes
        else:
            plans = [file for file in main if _is_a_plan(file)]
            if len(maps := [file for file in main if file not in plans]) > 1:
                raise InputError("drop one map at a time, or a job with all its files.")
            for file in maps:
                self._take_map(file)
            for file in plans[:1]:
                self._take_plan(file)

    def change(self, options: dict[str, Any], settings: dict[str, Any]) -> None:
        """It is saved even if it is a mistake, which the state then shows."""
        label = f"changing {' and '.join([*options, *settings]).replace('_', ' ')}"
        version = self._history.current.with_options(label, **options)
        known = {key: value for key, value in settings.items() if key in jobs.SETTINGS}
        self._push(replace(version, settings=without_blanks(version.settings | known)))

    def edit(self, map_key: str, action: str, lines: Sequence[int], route: str) -> None:
        """One that cannot hold is refused."""
        current, before = self._history.current, self._sight
        if map_key != before.map_key:
            raise InputError("the map has changed meanwhile. Select the streets again.")
        version, sight = editing.edited(current, before, action, lines, route)
        if sight:
            self._sights.remember(version, sight)
        # What is taken back must go back to where the search had it.
        after = self._sights.of(version, before=before if version.adds_to(current) else None)
        if after.problem:
            raise after.problem
        self._push(version)
        if lost := scenes.cut_off(after.town) - scenes.cut_off(before.town):
            names = ", ".join(sorted(lost)[:6]) + " and more" * (len(lost) > 6)
            self._notes = [f"That also leaves out part of {names}, for want of a way in or out."]

    def step(self, steps: int) -> None:
        """Undo or redo."""
        self._check_idle()
        self._history.step(steps)
        self._notes, self._failure = [], None

    def restore(self, number: int) -> None:
        kept = self._kept(number)
        self._push(replace(kept.version, label=f"going back to {kept.name}"))

    def keep(self) -> None:
        """Add the plan, as it has been edited, to those that can be compared."""
        self._check_idle()
        town, solution = self._sight.planned()
        islands.write(self._new_file(number := self._history.new_number()), town, solution)
        self._adopt(number, "edited", [], None)

    def solve(self, *, afresh: bool, may_change: bool) -> None:
        self._check_idle()
        version, sight, history = self._history.current, self._sight, self._history
        if sight.problem or not sight.town:
            raise sight.problem or InputError("there is no map yet.")
        number = history.new_number() + 1  # The one before it is for today's routes.
        settings = jobs.search_settings(version)
        earlier = None if afresh or not sight.solution else version.plan
        order = Order(
            self.folder.inside(version.map),
            self.folder.located(version.options),
            settings if "iterations" in settings else {"time_limit": jobs.USUAL_SECONDS} | settings,
            self._address,
            answer=self._new_file(number),
            today=history.file(number - 1),
            earlier=history.file(earlier) if earlier else None,
            may_change=may_change,
        )
        self._failure = None
        self.solver = Solver(order, partial(self._on_end, number, earlier))

    def export(self, kind: str, *, each: bool) -> tuple[str, bytes]:
        version = self._history.current
        town, solution = (sight := self._sights.of(version, whole=True)).planned()
        kept, against = self._history.plan(version.plan), None
        if sight.is_edited and version.plan:
            against = self._earlier(version.plan, THE_PLAN_BEFORE)
        elif kept and kept.against:
            against = self._earlier(*kept.against)
        return exported(town, solution, against, kind, each=each)

    def save_job(self, name: str) -> Path:
        """Write the job file at the top of the folder, but not over one that we did not write."""
        version, stem = self._history.current, name.strip().removesuffix(".toml")
        if not re.fullmatch(r"\w[\w .-]{0,80}", stem):
            raise InputError("give the job a plain name, of letters, digits and spaces.")
        if not version.map:
            raise InputError("the job would not run: it has no map.")
        if problem := self._sights.of(version, whole=True).problem:
            raise InputError(f"the job would not run: {problem}")
        path = self.folder.inside(f"{stem}.toml")
        if path.exists() and path.name not in self._history.saved_jobs:
            raise InputError(f"{path.name} is there already, and is not ours. Give another name.")
        islands.write_job(path, jobs.as_job(self.folder, version, stem))
        self._history.note_job(path.name)
        return path

    @property
    def _sight(self) -> Sight:
        return self._sights.of(self._history.current)

    def _push(self, version: Version) -> None:
        self._check_idle()
        self._history.push(version)
        self._notes, self._failure = [], None

    def _check_idle(self) -> None:
        if self.solver:
            raise InputError("a search is running. Stop it first.")

    def _kept(self, number: int) -> KeptPlan:
        if (kept := self._history.plan(number)) is None:
            raise InputError("that plan is no longer kept.")
        return kept

    def _earlier(self, number: int, title: str) -> StreetPlan:
        return replace(islands.read_plan(self._history.file(number)), title=title)

    def _take_map(self, file: Path) -> None:
        """A newer map keeps the job. One that the job does not fit begins another."""
        current, name = self._history.current, self.folder.name_of(file)
        version = replace(current, label=f"opening {file.name}", map=name)
        is_another = bool(current.options) and self._sights.of(version).problem is not None
        self._push(replace(version, options={}, plan=None) if is_another else version)
        if is_another:
            self._notes = ["The job did not fit this map, and was cleared. Undo brings it back."]

    def _take_plan(self, file: Path) -> None:
        if (town := self._sight.town) is None:
            raise InputError(f"{file.name} is a plan. Open its map first.")
        town.match(islands.read_plan(file))
        label, number = f"opening {file.name}", self._stored(file)
        self._push(replace(self._history.current, label=label, plan=number))

    def _new_file(self, number: int) -> Path:
        (path := self._history.file(number)).parent.mkdir(parents=True, exist_ok=True)
        return path

    def _stored(self, plan: Path) -> int:
        shutil.copyfile(plan, self._new_file(number := self._history.new_number()))
        return number

    def _on_end(self, number: int, earlier: int | None, outcome: Outcome) -> None:
        against = (earlier, THE_PLAN_BEFORE) if earlier else None
        if outcome.has_today:
            against = number - 1, TODAYS_ROUTES
        with self.lock:
            try:
                if outcome.error:
                    raise IslandsError(outcome.error)
                how = "planned again" if earlier else "planned afresh"
                self._adopt(number, how, list(outcome.report), against)
            except (IslandsError, OSError) as error:
                self._failure = self.in_words(error)["message"]
            finally:
                self.solver = None

    def _adopt(
        self, number: int, how: str, report: list[str], against: tuple[int, str] | None
    ) -> None:
        version = replace(self._history.current, label="planning", plan=number)
        town, solution = self._sights.of(version).planned()
        plan = scenes.plan_scene(town, solution)
        ordinal = 1 + max((kept.ordinal for kept in self._history.plans), default=0)
        trucks = f"{len(solution.routes)} truck{'s' * (len(solution.routes) > 1)}"
        name = f"Plan {ordinal}: {trucks}, {plan['totals']['Distance']}, {how}"
        scene = {"map": scenes.map_scene(town), "plan": plan, "options": version.options}
        write_safely(self._history.file(number, "scene"), json.dumps(scene))
        self._history.push(version, KeptPlan(number, name, version, report, against, ordinal))


def _is_a_plan(file: Path) -> bool:
    with suppress(OSError), file.open("rb") as start:
        return b'"islands-solution"' in start.read(200)
    return False
