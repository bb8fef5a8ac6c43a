"""An answer as JSON, with the run that found it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from islands.formats.answer_json import FORMAT, VERSION
from islands.model.edges import Vertex
from islands.model.instance import Instance
from islands.model.result import Result
from islands.model.solution import Dump, Route, Solution, Step


def dumps(
    instance: Instance,
    solution: Solution,
    run: Result | None,
    extra: Mapping[str, object] | None = None,
    kerbs: Sequence[str | None] = (),
) -> str:
    """The fields of `extra` are added at the top level, and each task's kerb to its step."""
    document: dict[str, object] = {
        "format": FORMAT,
        "version": VERSION,
        "instance": instance.name,
        "cost": solution.cost,
        **({"bound": run.bound} if run and run.bound is not None else {}),
        "routes": [_route_fields(route, kerbs) for route in solution.routes],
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


def _route_fields(route: Route, kerbs: Sequence[str | None]) -> dict[str, object]:
    crew = {"depot": route.depot, "vehicle": route.vehicle, "fixed_cost": route.fixed_cost or None}
    return {
        "cost": route.cost,
        "load": route.load,
        **{name: value for name, value in crew.items() if value is not None},
        "steps": [_step_fields(step, kerbs) for step in route.steps],
    }


def _step_fields(step: Step, kerbs: Sequence[str | None]) -> dict[str, Vertex]:
    if isinstance(step, Dump):
        return {"dump": step.site}
    fields: dict[str, Vertex] = {"task": step.task, "from": step.start, "to": step.end}
    if kerbs and (kerb := kerbs[step.task - 1]):
        fields["kerb"] = kerb
    return fields


def _laid_out(value: object, indent: str = "") -> str:
    """JSON in which a step takes one line, not five."""
    inner = indent + "  "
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
