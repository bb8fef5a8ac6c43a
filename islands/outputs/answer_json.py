"""An answer as JSON, with the run that found it."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, TypeAlias

from islands.formats.answer_json import FORMAT, VERSION
from islands.model.instance import Instance
from islands.model.result import Result
from islands.model.solution import Dump, Route, Serve, Solution, Step

OnTheMap: TypeAlias = Callable[[Serve], dict[str, Any]]


class _OneLine(dict[str, object]):
    """An object that is written on one line, whatever it holds."""


def dumps(
    instance: Instance,
    solution: Solution,
    run: Result | None,
    extra: Mapping[str, object] | None = None,
    on_the_map: OnTheMap | None = None,
) -> str:
    """The fields of `extra` are added at the top level, and those `on_the_map` to each step."""
    document: dict[str, object] = {
        "format": FORMAT,
        "version": VERSION,
        "instance": instance.name,
        "cost": solution.cost,
        **({"bound": run.bound} if run and run.bound is not None else {}),
        "routes": [_route_fields(route, on_the_map) for route in solution.routes],
    }
    if run:
        document["run"] = {
            "seed": run.seed,
            "seconds": run.seconds,
            "iterations": run.iterations,
            "ending": run.ending,
            "first_step_seconds": run.first_step_seconds,
            "warnings": run.warnings,
            "history": run.history,
            "islands": [asdict(island) for island in run.islands],
        }
    return _laid_out(document | dict(extra or {})) + "\n"


def _route_fields(route: Route, on_the_map: OnTheMap | None) -> dict[str, object]:
    crew = {"depot": route.depot, "vehicle": route.vehicle, "fixed_cost": route.fixed_cost or None}
    return {
        **({"name": route.name} if route.name else {}),
        "cost": route.cost,
        "load": route.load,
        **{name: value for name, value in crew.items() if value is not None},
        "steps": [_step_fields(step, on_the_map) for step in route.steps],
    }


def _step_fields(step: Step, on_the_map: OnTheMap | None) -> Mapping[str, object]:
    if isinstance(step, Dump):
        return {"dump": step.site}
    fields = {"task": step.task, "from": step.start, "to": step.end}
    return _OneLine(fields | (on_the_map(step) if on_the_map else {}))


def _laid_out(value: object, indent: str = "") -> str:
    """JSON in which a step takes one line, not five."""
    inner = indent + "  "
    if isinstance(value, _OneLine):
        return json.dumps(value, ensure_ascii=False, default=_plain_number)
    if isinstance(value, dict) and any(isinstance(part, dict | list) for part in value.values()):
        parts = [f"{json.dumps(str(key))}: {_laid_out(part, inner)}" for key, part in value.items()]
        brackets = "{}"
    elif isinstance(value, list) and any(isinstance(part, dict) for part in value):
        parts, brackets = [_laid_out(part, inner) for part in value], "[]"
    else:
        return json.dumps(value, ensure_ascii=False, default=_plain_number)
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{brackets[1]}"


def _plain_number(value: Any) -> object:
    """An instance built in Python may have NumPy's integers for vertices."""
    if hasattr(value, "item"):
        return value.item()
    raise TypeError(f"{value!r} cannot be written as JSON")
