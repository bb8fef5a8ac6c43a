"""Tell which format an answer is in, and have it read."""

import os
import re
from collections.abc import Callable
from dataclasses import replace

from islands.formats import answer_hgs, answer_json, answer_lines
from islands.formats.text import read_text, source_name
from islands.model.instance import Instance
from islands.model.solution import Solution
from islands.model.verify import recount

_JSON_STEP = re.compile(r'"task":\s*\d+,\s*"from":\s*("[^"]*"|-?\d+),\s*"to":\s*("[^"]*"|-?\d+)')
_LINES_STEP = re.compile(r"\(([^(),]+),([^(),]+)\)")


def read_solution(path: str | os.PathLike[str], instance: Instance) -> Solution:
    """Read an answer to `instance`, with the costs that it claims.

    It may be JSON, the judge's lines, or as HGS-CARP and MADCoM write it. A malformed file raises
    `InputError`, and routes that cannot be driven `SolutionError`. Whether they are feasible and
    cost what they claim is for `verify` to say.
    """
    text, source = read_text(path), source_name(path)
    loads = _reader_of(text)
    solution = loads(text, source, instance)
    if (instance.zones or instance.new_prices) and not _costs_as_claimed(instance, solution):
        older = loads(text, source, instance.at_old_prices)
        if _costs_as_claimed(instance.at_old_prices, older):
            return replace(older, old_prices=True)
    return solution


def passages_in(path: str | os.PathLike[str]) -> list[tuple[str, str]]:
    """The two junctions of each service in an answer, whether or not it fits any instance."""
    text = "" if os.fspath(path) == "-" else read_text(path)
    pattern = _JSON_STEP if _reader_of(text) is answer_json.loads else _LINES_STEP
    return [(start.strip('" '), end.strip('" ')) for start, end in pattern.findall(text)]


def _reader_of(text: str) -> Callable[[str, str, Instance], Solution]:
    if answer_json.recognises(text) and ('"routes"' in text or not answer_lines.recognises(text)):
        return answer_json.loads
    return answer_hgs.loads if answer_hgs.recognises(text) else answer_lines.loads


def _costs_as_claimed(instance: Instance, solution: Solution) -> bool:
    return recount(instance, solution.routes).cost == solution.cost
