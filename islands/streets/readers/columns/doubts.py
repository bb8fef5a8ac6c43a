"""Warnings about columns that are not used, and that look as if they could make a route illegal."""

import re
import shlex
from collections.abc import Collection, Iterator

from islands.formats.text import some_of
from islands.streets import units
from islands.streets.options import Options
from islands.streets.readers.columns import directions
from islands.streets.readers.columns.headings import (
    NOT_OF_TRUCKS,
    ONE_WAY,
    TRAVEL,
    TWO_WAY,
    candidates,
    key,
)
from islands.streets.readers.columns.numbers import BLANKS
from islands.streets.readers.columns.roles import FALSE, TRUE, Columns
from islands.streets.readers.osm.tags import KNOWN_CLASSES

# Each is looked for at the start of a heading's words, and at the start of them all run together.
_DIRECTION = re.compile(f".*({ONE_WAY}|{TWO_WAY}|{TRAVEL})|dir|flow|richt|sens$|sentido|ow$")
_ACCESS = re.compile(
    r".*(access|restri|prohib|closed|closure|forbid)|private|hgv|truck|lorr|motor$|motorve|"
    r"gate|barrier|bollard|permit|ban$|banned|gesperrt|zufahrt"
)
_LIMIT = re.compile(r".*(weight|height|axle|clearance|headroom|tonnage)|maxwi|maxlen|widthlim")
_LEVEL = re.compile(
    r"z?lev(el)?$|.*zlev|elev|gradesep|.*(overpass|underpass|flyover)|bridge|tunnel"
)
_PASSES = re.compile("(n|no|num|number)?(of)?(passes|kerbs|curbs)")

_NO_STREET = re.compile(
    r"\b(river|stream|creek|brook|canal|drain|shoreline|rail(way|road)?|tram(way)?|ferry|hydro|"
    r"foot(path|way)|walkway|sidewalk|pedestrian|trail|stair(s|way)?|steps|cycle(way|path)|"
    r"proposed|planned|unbuilt|paper|private|closed|vacated)\b",
    re.IGNORECASE,
)
_OF_A_KIND = re.compile("class|type|code|desc|cat|kind|status|owner|juris|use|feat|layer|funct")
_KINDS_AT_MOST = 40
"""A column with more different values than this holds names or codes, and not kinds of line."""


def doubts(columns: Columns, unused: Collection[str], options: Options) -> Iterator[str]:
    """The warnings. None is about a role in --column, or a column in --avoid or --serve."""
    filtered = {(each.column or "").casefold() for each in (*options.avoid, *options.serve)}
    for heading in columns.headings:
        if heading.casefold() in filtered:
            continue
        if heading in unused and (doubt := _of_heading(columns, heading, options.column)):
            yield f"the column {heading} is not used, and looks like {doubt}"
        elif heading in unused or heading == columns.roles.get("class"):
            yield from _of_values(columns, heading)


def _of_heading(columns: Columns, heading: str, settled: Collection[str]) -> str | None:
    """What an unused column looks like and how to use it, or None if it cannot matter."""

    def is_like(pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.match, (key(heading), *units.words(heading))))

    def repeats(role: str) -> bool:
        used = columns.roles.get(role)
        return role in settled or (used is not None and columns.agree(role, used, heading))

    if _PASSES.fullmatch(key(heading)) and "passes" not in settled:
        return f"a number of passes. To use it, give --column passes={heading}."
    is_length = "length" in columns.roles and candidates("length", [heading])
    if not (is_length or any(map(is_like, (_DIRECTION, _LIMIT, _ACCESS, _LEVEL)))):
        return None
    values = columns.values(heading)
    filled = [value for value, _ in values.most_common() if value.casefold() not in BLANKS]
    if not filled or re.search(NOT_OF_TRUCKS, key(heading)):
        return None
    if is_length:
        unlike = columns.fits("length", heading) and not repeats("length")
        return f"a length. To use it, give --column length={heading}." if unlike else None
    if is_like(_DIRECTION):
        if directions.is_compass(heading, values) or repeats("one-way"):
            return None
        return (
            f"a direction ({some_of(filled, 4)}). To use it, give --column one-way={heading}, "
            "with --one-way-values ALONG,AGAINST if need be."
        )
    if is_like(_LIMIT):
        role = _limit_role(heading)
        return None if role in settled else f"a limit. To use it, give --column {role}={heading}."
    if is_like(_LEVEL):
        is_flat = all(value.casefold() in FALSE for value in filled)
        if is_flat or {"level", "from-level"} & {*settled, *columns.roles}:
            return None
        return f"a level. To use it, give --column level={heading}, or from-level and to-level."
    likeliest = next((value for value in filled if value.casefold() in TRUE), filled[-1])
    return (
        f"an access rule ({some_of(filled, 4)}). To keep off some streets by it, give "
        f"--avoid {shlex.quote(f'{heading}={likeliest}')}, say."
    )


def _limit_role(heading: str) -> str:
    if "wid" in key(heading):
        return "width-limit"
    return "height-limit" if re.search("height|clear|head", key(heading)) else "weight-limit"


def _of_values(columns: Columns, heading: str) -> Iterator[str]:
    """A warning if a column of kinds has some that are no public street, such as "River"."""
    if not _OF_A_KIND.search(key(heading)) or len(columns.values(heading)) > _KINDS_AT_MOST:
        return
    understood = KNOWN_CLASSES if heading == columns.roles.get("class") else ()
    odd = [
        value
        for value in columns.values(heading)
        if _NO_STREET.search(value) and value.casefold() not in understood
    ]
    if odd:
        avoidance = f"{heading}={','.join(odd)}"
        yield (
            f"some lines have a {heading} that does not sound like a public street, and are taken "
            f"as one. If they are not, give --avoid {shlex.quote(avoidance)}."
        )
