"""Tell which format a benchmark file is in, and have it read."""

import os

from islands.formats import carplib, general, judge, keywords, mixed, postman
from islands.formats.draft import Draft, Line
from islands.formats.foreign import foreign, seems_to_be
from islands.formats.text import excerpt, is_comment, read_text, source_name, visible_lines
from islands.model import limits
from islands.model.instance import Instance

_MAX_LINES = 3 * limits.MAX_EDGES
_MAX_TITLE_LINES = 1000


def read(path: str | os.PathLike[str]) -> Instance:
    """Read a benchmark file, or raise `InputError`. The path `-` is standard input."""
    return parse(read_text(path), source_name(path))


def parse(text: str, source: str) -> Instance:
    """Read the text of a benchmark file that errors will call `source`."""
    draft = Draft(source)
    if what := seems_to_be(text[:2000].encode("cp1252", errors="replace")):
        raise draft.error(None, foreign(what))
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise draft.error(
            _MAX_LINES, f"the file is too long for the limit of {limits.MAX_EDGES:,} edges."
        )
    if general.recognises(text):
        return general.read(draft, text)
    lines, has_end = _lines_before_end(text)
    body = _without_title(draft, lines)
    statements = (keywords.statement(line.text) for line in body if line.text[0].isalpha())
    meanings = {statement.meaning for statement in statements if statement}
    first_row = next((line.text for line in body if line.text.startswith("(")), "")
    if mixed.recognises(meanings, first_row):
        return mixed.read(draft, body)
    if postman.recognises(meanings, first_row):
        return postman.read(draft, body)
    if carplib.recognises(meanings):
        return carplib.read(draft, body)
    return judge.read(draft, body, has_end=has_end)


def _lines_before_end(text: str) -> tuple[list[Line], bool]:
    """The lines that say something, and whether END came after them."""
    lines: list[Line] = []
    for number, line in enumerate(visible_lines(text), 1):
        if line.upper() == "END":
            return lines, True
        if not is_comment(line):
            lines.append(Line(number, line))
    return lines, False


def _without_title(draft: Draft, lines: list[Line]) -> list[Line]:
    if not lines:
        raise draft.error(1, "the file is empty.")
    for index, line in enumerate(lines[:_MAX_TITLE_LINES]):
        if (statement := keywords.statement(line.text)) and statement.meaning:
            return lines[index:]
    raise draft.error(
        lines[0].number,
        f"the file starts with {excerpt(lines[0].text)} and has no header that we know, so "
        f"{foreign('plain text')}",
    )
