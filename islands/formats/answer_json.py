"""Reading an answer as JSON, which unlike the judge's lines names its tasks and dump visits."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from islands.formats.files import refuse_newer
from islands.formats.text import excerpt
from islands.model.edges import Vertex
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.solution import Dump, Route, Serve, Solution, Step
from islands.model.verify import recount

FORMAT = "islands-solution"
VERSION = 1

_OPENING = re.compile(r'^\s?[ \t]*(\{)\s*(?:"|\Z)', re.MULTILINE)


def recognises(text: str) -> bool:
    return _OPENING.search(text) is not None


def loads(text: str, source: str, instance: Instance) -> Solution:
    """Read an answer with the costs that it claims. What a route does not claim is counted."""
    document = document_in(text, source)
    try:
        cost = _whole(document, "cost", "the answer")
        vertices = {str(end): end for edge in instance.edges for end in (edge.u, edge.v)}
        routes = [
            _route(fields, f"route {number}", vertices)
            for number, fields in enumerate(_list(document, "routes", "the answer"), 1)
        ]
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    counted = recount(instance, [route for route, _ in routes]).routes
    claimed: list[Route] = [
        replace(route, **claims) for route, (_, claims) in zip(counted, routes, strict=True)
    ]
    return Solution(tuple(claimed), cost)


def document_in(text: str, source: str) -> dict[str, Any]:
    """The last object that has routes. A solver's log, itself perhaps JSON, may surround it."""
    found: dict[str, Any] | None = None
    end = 0
    for opening in _OPENING.finditer(text):
        if opening.start(1) < end:
            continue
        try:
            document, end = json.JSONDecoder().raw_decode(text, opening.start(1))
        except json.JSONDecodeError as error:
            raise InputError(
                f"{source}, line {error.lineno}: the JSON is malformed or cut short ({error.msg})."
            ) from None
        except (RecursionError, ValueError):
            raise InputError(f"{source}: the JSON nests too deep or has a huge number.") from None
        if "routes" in document or document.get("format") == FORMAT:
            found = document
    if found is None:
        raise InputError(f'{source}: the JSON has no "routes", so it is not an answer.')
    try:
        _check_version(found)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return found


def _check_version(document: dict[str, Any]) -> None:
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"its format is {excerpt(str(document['format']))}, not {FORMAT!r}.")
    if "version" in document:
        refuse_newer(FORMAT, _whole(document, "version", "the answer"), VERSION)


def _route(
    fields: object, place: str, vertices: Mapping[str, Vertex]
) -> tuple[Route, dict[str, Any]]:
    """A route, and whichever of its cost and load it claims."""
    steps = [
        _step(step, f"{place}, step {number}", vertices)
        for number, step in enumerate(_list(fields, "steps", place), 1)
    ]
    has_depot = _field(fields, "depot", place) is not None
    depot = _vertex(fields, "depot", place, vertices) if has_depot else None
    if not isinstance(vehicle := _field(fields, "vehicle", place), str | None):
        raise _misfit(vehicle, "vehicle", place, "a name")
    if not isinstance(name := _field(fields, "name", place), str | None):
        raise _misfit(name, "name", place, "a name")
    stated = [key for key in ("cost", "load") if _field(fields, key, place) is not None]
    return Route(tuple(steps), depot=depot, vehicle=vehicle, name=name), {
        key: _whole(fields, key, place) for key in stated
    }


def _step(fields: object, place: str, vertices: Mapping[str, Vertex]) -> Step:
    if _field(fields, "dump", place) is not None:
        return Dump(_vertex(fields, "dump", place, vertices))
    task = _whole(fields, "task", place)
    return Serve(task, *(_vertex(fields, key, place, vertices) for key in ("from", "to")))


def _vertex(fields: object, key: str, place: str, vertices: Mapping[str, Vertex]) -> Vertex:
    value = _field(fields, key, place)
    name = value if isinstance(value, str) else _whole(fields, key, place)
    return vertices.get(str(name), name)


def _field(fields: object, key: str, place: str) -> object:
    if not isinstance(fields, dict):
        raise InputError(f"{place} is {excerpt(json.dumps(fields))}, where an object belongs.")
    return fields.get(key)


def _list(fields: object, key: str, place: str) -> list[object]:
    if isinstance(value := _field(fields, key, place), list):
        return value
    raise _misfit(value, key, place, "a list")


def _whole(fields: object, key: str, place: str) -> int:
    value = _field(fields, key, place)
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        return int(value)
    raise _misfit(value, key, place, "a whole number")


def _misfit(value: object, key: str, place: str, expected: str) -> InputError:
    if value is None:
        return InputError(f'{place} has no "{key}".')
    return InputError(f'{place} has "{key}": {excerpt(json.dumps(value))}, not {expected}.')
