"""Reading an answer as the judge's two lines: `s 0,(2,3),(3,4),0,0,(8,7),0` and `q 25`."""

import logging
import re
from collections.abc import Mapping

from islands.formats.parallel_tasks import Passage, identify_tasks
from islands.formats.text import excerpt, visible_lines
from islands.model.edges import Vertex, vertices_of
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.solution import Solution
from islands.model.verify import recount

_ROUTES_LINE = re.compile(r"s(?:\s*(?=0\s*,)|\s+(?=\()|$)(.*)", re.IGNORECASE)
_COST_LINE = re.compile(r"q\s+(\S+)", re.IGNORECASE)
_WHOLE = re.compile(r"(-?[0-9]{1,30})(?:\.0*)?")
_ITEM = re.compile(r"\s*(?:0|\(([^(),]+),([^(),]+)\))\s*(?:,|$)")


def recognises(text: str) -> bool:
    return any(map(_ROUTES_LINE.fullmatch, visible_lines(text)))


def loads(text: str, source: str, instance: Instance) -> Solution:
    """Read an answer with the total that it claims. Of several in a log, the last one counts."""
    lines = visible_lines(text)
    s_line, body = _last_match(_ROUTES_LINE, lines)
    if not s_line:
        raise InputError(
            f"{source}: there is no answer here: neither JSON nor a line like `s 0,(2,3),(3,4),0`."
        )
    vertices = {str(vertex): vertex for vertex in vertices_of(instance.edges)}
    routes = _routes(body, vertices, f"{source}, line {s_line}")
    q_line, claim = _last_match(_COST_LINE, lines)
    if q_line < s_line:
        raise InputError(f"{source}, line {s_line}: no line `q COST` follows. Is it cut short?")
    if not (cost := _WHOLE.fullmatch(claim)):
        raise InputError(f"{source}, line {q_line}: the cost {excerpt(claim)} is no whole number.")
    counted = recount(instance, identify_tasks(instance, routes))
    if instance.dump_sites and counted.cost < int(cost[1]):
        logging.getLogger(__name__).warning(
            "%s: these lines omit dump visits, so the cheapest are assumed. JSON records them.",
            source,
        )
    return Solution(counted.routes, int(cost[1]))


def _last_match(pattern: re.Pattern[str], lines: list[str]) -> tuple[int, str]:
    """The number of the last line that matches, or 0, and what the pattern caught in it."""
    for number in range(len(lines), 0, -1):
        if match := pattern.fullmatch(lines[number - 1]):
            return number, match[1]
    return 0, ""


def _routes(body: str, vertices: Mapping[str, Vertex], place: str) -> list[list[Passage]]:
    routes: list[list[Passage]] = []
    is_open, position = False, 0
    while position < len(body):
        item = _ITEM.match(body, position)
        if item is None or (item[1] and not is_open):
            expected = "`(u,v)` or `0`" if is_open else "the `0` that opens a route"
            raise InputError(f"{place}: expected {expected} at {excerpt(body[position:])}.")
        position = item.end()
        if item[1]:
            start, end = (_vertex(name.strip(), vertices, place) for name in item.groups())
            routes[-1].append(Passage(start, end))
        elif is_open:
            is_open = False
        else:
            is_open = True
            routes.append([])
    if is_open:
        raise InputError(f"{place}: route {len(routes)} is not closed by a 0. Is it cut short?")
    return routes


def _vertex(name: str, vertices: Mapping[str, Vertex], place: str) -> Vertex:
    if name in vertices:
        return vertices[name]
    if number := _WHOLE.fullmatch(name):
        return int(number[1])
    raise InputError(f"{place}: the vertex {excerpt(name)} is no number.")
