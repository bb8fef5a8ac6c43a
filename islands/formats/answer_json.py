"""Reading an answer as JSON, which unlike the judge's lines names its tasks and dump visits."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from islands.formats.files import refuse_newer
from islands.formats.json_fields import list_in, name_in, reading, value_in, whole_in
from islands.formats.text import excerpt
from islands.model.edges import Vertex, vertices_of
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
    vertices = {str(vertex): vertex for vertex in vertices_of(instance.edges)}
    with reading(source):
        cost = whole_in(document, "cost", "the answer")
        routes = [
            _route(fields, f"route {number}", vertices)
            for number, fields in enumerate(list_in(document, "routes", "the answer"), 1)
        ]
    counted = recount(instance, [route for route, _ in routes]).routes
    claimed: list[Route] = [
        replace(route, **claims) for route, (_, claims) in zip(counted, routes, strict=True)
    ]
    return Solution(tuple(claimed), cost)


def document_in(text: str, source: str) -> dict[str, Any]:
    """The last object that has routes. A solver's log, itself perhaps JSON, may surround it."""
    found: dict[str, Any] | None = None
    end = 0
    with reading(source):
        for opening in _OPENING.finditer(text):
            if opening.start(1) < end:
                continue
            document, end = json.JSONDecoder().raw_decode(text, opening.start(1))
            if "routes" in document or document.get("format") == FORMAT:
                found = document
        if found is None:
            raise InputError('the JSON has no "routes", so it is not an answer.')
        _check_version(found)
    return found


def _check_version(document: dict[str, Any]) -> None:
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"its format is {excerpt(str(document['format']))}, not {FORMAT!r}.")
    if "version" in document:
        refuse_newer(FORMAT, whole_in(document, "version", "the answer"), VERSION)


def _route(
    fields: object, place: str, vertices: Mapping[str, Vertex]
) -> tuple[Route, dict[str, Any]]:
    """A route, and whichever of its cost and load it claims."""
    steps = [
        _step(step, f"{place}, step {number}", vertices)
        for number, step in enumerate(list_in(fields, "steps", place), 1)
    ]
    has_depot = value_in(fields, "depot", place) is not None
    depot = _vertex(fields, "depot", place, vertices) if has_depot else None
    vehicle, name = name_in(fields, "vehicle", place), name_in(fields, "name", place)
    stated = [key for key in ("cost", "load") if value_in(fields, key, place) is not None]
    claims = {key: whole_in(fields, key, place) for key in stated}
    return Route(tuple(steps), depot=depot, vehicle=vehicle, name=name), claims


def _step(fields: object, place: str, vertices: Mapping[str, Vertex]) -> Step:
    if value_in(fields, "dump", place) is not None:
        return Dump(_vertex(fields, "dump", place, vertices))
    task = whole_in(fields, "task", place)
    return Serve(task, *(_vertex(fields, key, place, vertices) for key in ("from", "to")))


def _vertex(fields: object, key: str, place: str, vertices: Mapping[str, Vertex]) -> Vertex:
    value = value_in(fields, key, place)
    name = value if isinstance(value, str) else whole_in(fields, key, place)
    return vertices.get(str(name), name)
