"""Tell which format an answer is in, and have it read."""

import os

from islands.formats import answer_json, answer_lines
from islands.formats.text import read_text, source_name
from islands.model.instance import Instance
from islands.model.solution import Solution


def read_solution(path: str | os.PathLike[str], instance: Instance) -> Solution:
    """Read an answer to `instance`, as JSON or the judge's lines, with the costs that it claims.

    A malformed file raises `InputError`, and routes that cannot be driven `SolutionError`. Whether
    they are feasible and cost what they claim is for `verify` to say.
    """
    text, source = read_text(path), source_name(path)
    if answer_json.recognises(text) and ('"routes"' in text or not answer_lines.recognises(text)):
        return answer_json.loads(text, source, instance)
    return answer_lines.loads(text, source, instance)
