"""The plan that a solve goes on from: a warm start, or today's routes."""

import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from islands.archipelago.request import Request
from islands.archipelago.run import DEFAULT_TIME_LIMIT, Run
from islands.commands.subject import Subject, read_subject
from islands.model.errors import InputError, NoPlanError, SolutionError
from islands.model.solution import Solution
from islands.search.config import Config
from islands.streets import StreetMap
from islands.streets.replanning.plan import StreetPlan, read_plan
from islands.streets.saved import saved_answer

TODAYS_SHARE = 0.25
"""Of the budget, for the best order of today's routes. That is far less to find than new ones."""

COMPARING_SECONDS = 100e-6
"""For each task, to tell the changes in the summary and the outputs once the search is over."""


class Earlier(NamedTuple):
    """The `request` that begins from it, and the `plan` to report the changes against."""

    request: Request
    plan: StreetPlan | None = None


def going_on(
    subject: Subject, warm_start: Path | None, config: Config, request: Request
) -> Earlier:
    if subject.street_map:
        comparing = COMPARING_SECONDS * len(subject.instance.tasks)
        request = replace(request, afterwards=request.afterwards + comparing)
    if warm_start:
        return _from_warm_start(warm_start, subject, request)
    assert subject.street_map is not None
    return _from_today(subject.street_map, config, request)


def _from_warm_start(path: Path, subject: Subject, request: Request) -> Earlier:
    """On a map it need not fit, and changes little unless another compactness is asked for."""
    town, saved = subject.street_map, saved_answer(path)
    try:
        answer: Solution | None = subject.read_answer(path, explains=not saved)
    except SolutionError as fault:
        if not (town and saved):
            raise InputError(f"{path} cannot be a warm start: {fault}") from None
        answer = None
    if town is None:
        return Earlier(replace(request, warm_start=answer))
    plan = town.plan_of(answer, path.name) if answer else _stored_plan(path, town)
    if _asks_for_another_shape(town, saved):
        if answer and not request.may_change:
            return Earlier(replace(request, warm_start=answer), plan)
        request = replace(request, may_change=True)
    return Earlier(replace(request, draft=answer or town.match(plan)), plan)


def _asks_for_another_shape(town: StreetMap, saved: dict[str, Any]) -> bool:
    """Whether `town` is given a compactness other than that of the `saved` answer.

    An answer that tells of no territories was planned for its cost alone.
    """
    if (asked := town.options.get("compactness")) is None:
        return False
    its_map = saved.get("map", {})
    had = its_map["options"].get("compactness", 1) if "territories" in its_map else 0
    try:
        return float(asked) != float(had)
    except (TypeError, ValueError, OverflowError):
        return True


def _stored_plan(path: Path, town: StreetMap) -> StreetPlan:
    """An answer of release 0.1.0 does not say where its streets are. Its own map may still."""
    plan = read_plan(path)
    if town.has_coordinates and not all(passage.line for passage in plan.passages):
        with suppress(InputError, SolutionError):
            own = read_subject(str(town.inputs[0]), {}, path)
            if own.street_map:
                return own.street_map.plan_of(own.read_answer(path, explains=False), path.name)
    return plan


def _from_today(town: StreetMap, config: Config, request: Request) -> Earlier:
    """Find the best order in each of today's districts, to measure new routes against."""
    assert town.today is not None
    limit = config.time_limit
    if limit == "auto" and not request.iterations:
        limit = DEFAULT_TIME_LIMIT
    own = Request(
        iterations=request.iterations and max(1, int(request.iterations * TODAYS_SHARE)),
        bound=False,
        address=request.address,
        warn=request.warn,
        started=time.monotonic(),
        interrupted=request.interrupted,
    )
    share = replace(config, time_limit=limit if limit == "auto" else limit * TODAYS_SHARE)
    try:
        today = Run(town.today, share, own).solve().solution
    except NoPlanError as error:
        if error.nearest is None:
            raise
        today = error.nearest.solution
    plan = town.plan_of(today, "today's routes")
    return Earlier(replace(request, draft=today, may_change=True), plan)
