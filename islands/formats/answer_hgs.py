"""Reading an answer as HGS-CARP and MADCoM write it.

The cost, the number of routes and two times each have a line. Then each route has one: six numbers,
of which the last counts its visits, and the visits. `(D 0,1,1)` is the depot, `(S 7,2,3)` serves
task 7 from 2 to 3, and `(T 3,4)` is deadheading.
"""

import re
from contextlib import suppress

from islands.formats.dump_visits import Legs
from islands.formats.parallel_tasks import Passage, identify_tasks
from islands.formats.text import excerpt, visible_lines
from islands.model.errors import InputError, SolutionError
from islands.model.instance import Instance
from islands.model.solution import Route, Serve, Solution
from islands.model.verify import recount

_NUMBER = r"\s*(-?[0-9]{1,18})\s*"
_VISIT = re.compile(rf"\(\s*(?:([DS]){_NUMBER},|T){_NUMBER},{_NUMBER}\)", re.IGNORECASE)
_OPENING = re.compile(r"\(\s*D\s*[0-9]+\s*,", re.IGNORECASE)
_FIGURE = re.compile(r"[0-9]{1,18}(\.[0-9]*)?(e[-+]?[0-9]{1,2})?", re.IGNORECASE)


def recognises(text: str) -> bool:
    return _OPENING.search(text) is not None


def loads(text: str, source: str, instance: Instance) -> Solution:
    """Read an answer with the total that it claims."""
    lines = list(enumerate(visible_lines(text), 1))
    figures = [float(line) for _, line in lines if _FIGURE.fullmatch(line)]
    routes = [
        _route(line, f"{source}, line {number}") for number, line in lines if recognises(line)
    ]
    if len(figures) < 2 or not figures[0].is_integer():
        raise InputError(f"{source}: it must begin with a whole cost and the number of routes.")
    if len(routes) < figures[1]:
        raise InputError(
            f"{source}: it counts {figures[1]:g} routes, and has {len(routes)}. Is it cut short?"
        )
    return Solution(recount(instance, _identified(instance, routes)).routes, int(figures[0]))


def _route(line: str, place: str) -> list[Serve]:
    visits = line[line.index("(") :]
    if rest := _VISIT.sub("", visits).strip():
        raise InputError(f"{place}: expected a visit such as `(S 7,2,3)` at {excerpt(rest)}.")
    stops = [(kind.upper(), *numbers) for kind, *numbers in _VISIT.findall(visits) if kind]
    if len(stops) < 2 or stops[-1][0] != "D":
        raise InputError(f"{place}: the route does not end at the depot. Is it cut short?")
    return [Serve(*map(int, numbers)) for kind, *numbers in stops if kind == "S"]


def _identified(instance: Instance, routes: list[list[Serve]]) -> list[Route]:
    """The tasks' numbers are trusted if all fit. If not, the vertices decide."""
    with suppress(SolutionError):
        return [Legs(instance, Route(tuple(route))).with_visits(route) for route in routes]
    passages = [[Passage(step.start, step.end) for step in route] for route in routes]
    return identify_tasks(instance, passages)
