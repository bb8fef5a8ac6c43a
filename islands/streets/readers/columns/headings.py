"""Which roles a heading suggests, by its words. `roles` then checks that against the values."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from islands.formats.text import choices
from islands.model.errors import InputError
from islands.streets import units


class Likeness(IntEnum):
    USUAL = 0
    """It can hardly mean anything else, so values that do not fit are errors."""
    LIKELY = 1
    """It is taken if its values fit."""
    VAGUE = 2
    """The same, but never a rival of a likelier one."""


class Wording(NamedTuple):
    """The headings that suggest a role, as patterns for a whole `key`.

    Each `Likeness` has its patterns apart by spaces, the best first. A likely or vague heading
    is ruled out if `unless` is found in it.
    """

    usual: str
    likely: str = ""
    vague: str = ""
    unless: str = "$^"


def _end(words: str, initial: str, number: int, things: str) -> str:
    """A pattern for `things` at one end of a street: from_node, node_from, F_NODE or node1."""
    return f"({words}|{initial})({things})|({things})({words}|{number})"


_STARTS, _ENDS = "from|start|source|begin|u", "to|end|target|v"
_JUNCTION = "(junction|junc|node|vertex|intersection|int)(id|no|num|name)?|id"
_STREET = "(cross|x)?(street|st|road|rd)(name)?|cross"
_LATITUDE, _LONGITUDE = "lat|latitude|y", "lon|lng|long|longitude|x"
_LEVEL = "z?lev(el)?|z?lvl|elev|z|layer|gradesep.*|grade"
_LIMIT = "max|lim|restr|clear|post"

ONE_WAY = (
    "oneway|1way|einbahn|sensuniq|sentidouni|sensounic|eenricht|enkelrik|ensrett|yksisuu|jednokier"
)
TWO_WAY = "twoway|2way|bidir|bothway|bothdir"
TRAVEL = (
    "(trav|traf|trf|flow|driv|veh|circ).*dir|dir.*(trav|traf|trf|flow|circ)|traf.*flow|"
    "fahrtricht|verkehrsricht|rijricht|sens.*circ|directional"
)
NOT_OF_TRUCKS = (
    "bi[ck]|cycl|bus|psv|foot|ped|moped|date|source|(pre|post|suf|suff|prefix|suffix|addr)dir|"
    "dir(pre|post|suf)"
)
LENGTH = "leng|(^|seg|road|st|link|shape)len|distan|lange|laenge|longueur|longitud$|lunghezza"

ROLES = {
    "from": Wording(
        f"{_STARTS.replace('|', ' ')} {_end(_STARTS, 'f', 1, _JUNCTION)} origin src tail von de "
        "desde van",
        "refinid|nodea",
    ),
    "to": Wording(
        f"{_ENDS.replace('|', ' ')} {_end(_ENDS, 't', 2, _JUNCTION)} destination dst head nach bis "
        "a hasta",
        "nrefinid|nodeb",
    ),
    "from-street": Wording(f"{_end('from|start|begin', 'f', 1, _STREET)} between limitfrom"),
    "to-street": Wording(f"{_end('to|end', 't', 2, _STREET)} and limitto"),
    "geometry": Wording("wkt (the|wkb)?geom(etry)?(wkt)?", ".*(geom|shape|wkt|line).*"),
    "length": Wording(
        "length len distance lange laenge longueur longitud lengte km metres meters miles feet",
        f".*({LENGTH}).* mi|mileage|kilomet.*",
        "dist cost weight",
        unless=f"{_LIMIT}|district",
    ),
    "name": Wording(
        "name fullname fullstreetname street streetname stname roadname rdname road label name1 "
        "strasse strassenname rue nom nombre calle naam",
        "ref .*(name.*full|full.*name).* .*(street|road|str|st|rd|linear|route)na(me?)?.* "
        "(on|full)(street|road) .*(name|nom|naam|nimi|navn|namn).*",
        unless="^(from|to|alt|old)|alias|city|town|county|owner|user|edit|dist|zone|ward|layer|type",
    ),
    "class": Wording(
        "highway fclass roadclass class roadtype",
        ".*class.* (feature|feat|road|rd).*(code|type|cat).*desc.* .*(hierarch|funct).*",
    ),
    "main": Wording("", "(is)?(major|main|arterial)(road|rd|street|st)?"),
    "one-way": Wording(
        "oneway isoneway onewaydir dirtravel traveldir trafdir trafficdir directed einbahn "
        "einbahnstrasse sensunique",
        f".*({ONE_WAY}|{TWO_WAY}|{TRAVEL}).* direction",
        "dir(code|cd|flag)? directi.* flow sens sentido richtung",
        unless=NOT_OF_TRUCKS,
    ),
    "required": Wording("required (is|service)required", "req|(to|must)?serve|served|(is)?task"),
    "demand": Wording(
        "demand load waste salt bedarf menge demande demanda",
        "(total|est|estimated|daily|weekly|street|edge)demand|demand(total|perweek|perday)",
    ),
    "id": Wording(
        "",
        "osmid id linearid tlid linkid (segment|seg|edge|centreline|centerline|feature)id objectid "
        "gid fid fullid uid",
    ),
    "passes": Wording(""),
    "width": Wording(""),
    "drive-speed": Wording("drivespeed drivingspeed travelspeed deadheadspeed speed drivespee"),
    "serve-speed": Wording("servespeed servingspeed servicespeed servespee servicesp"),
    "access": Wording("", "(truck|lorry|hgv|vehicle)?access|hgv"),
    **{
        f"{size}-limit": Wording("", f"({_LIMIT}).*({words}).*|.*({words})({_LIMIT}).*{more}")
        for size, words, more in (
            ("weight", "weight|wt|wgt", "|loadlim.*"),
            ("height", "height|ht|hgt", "|(vert.*|min)?clearance|headroom"),
            ("width", "width", ""),
        )
    },
    "level": Wording("", "z?lev(el)?|layer|zorder|zindex"),
    "from-level": Wording("", _end("from|start|ref|begin", "f", 1, _LEVEL)),
    "to-level": Wording("", _end("to|end|nref", "t", 2, _LEVEL)),
    "from-lat": Wording(_end(_STARTS, "f", 1, _LATITUDE)),
    "from-lon": Wording(_end(_STARTS, "f", 1, _LONGITUDE)),
    "to-lat": Wording(_end(_ENDS, "t", 2, _LATITUDE)),
    "to-lon": Wording(_end(_ENDS, "t", 2, _LONGITUDE)),
}
_UNIT_WORDS = {*units.LENGTHS, *units.WEIGHTS, "in", "h", "kmh", "kph", "mph", "l", "m3", "tons"}


class Candidate(NamedTuple):
    likeness: Likeness
    rank: int
    heading: str


def candidates(role: str, headings: Iterable[str]) -> list[Candidate]:
    """The headings that suggest `role`, the likeliest first."""
    found = (Candidate(*fit, heading) for heading in headings if (fit := _fit(role, key(heading))))
    return sorted(found, key=lambda each: each[:2])


def suggested_roles(headings: Sequence[str], named: Mapping[str, str]) -> dict[str, str]:
    """The likeliest heading for each role that has one, by words alone."""
    roles = {}
    for role in ROLES:
        if role in named:
            heading = heading_called(named[role], headings) if named[role] else None
        else:
            heading = next((each.heading for each in candidates(role, headings)), None)
        if heading is not None:
            roles[role] = heading
    return roles


def check_named(source: str, headings: Sequence[str], named: Mapping[str, str]) -> None:
    """Raise `InputError` unless every --column names a role and a heading that exist."""
    for role, name in named.items():
        if role not in ROLES:
            raise InputError(
                f"--column takes ROLE=COLUMN, and {role or name!r} is no role. "
                f"The roles are {', '.join(ROLES)}."
            )
        if name and heading_called(name, headings) is None:
            raise InputError(f"{source} has no column {name!r}. {choices(name, headings)}")


def heading_called(name: str, headings: Sequence[str]) -> str | None:
    if name in headings:
        return name
    return next((heading for heading in headings if heading.casefold() == name.casefold()), None)


@cache
def key(heading: str) -> str:
    """A heading's words run together, without accents, units or what is in brackets."""
    letters = unicodedata.normalize("NFKD", heading[:100])
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    first, *rest = units.words(re.split(r"[(\[]", plain)[0]) or [""]
    return first + "".join(word for word in rest if word not in _UNIT_WORDS)


@cache
def _fit(role: str, key: str) -> tuple[Likeness, int] | None:
    for likeness, pattern in _patterns(role):
        if match := pattern.fullmatch(key):
            if likeness is not Likeness.USUAL and re.search(ROLES[role].unless, key):
                return None
            return likeness, int(str(match.lastgroup)[1:])
    return None


@cache
def _patterns(role: str) -> list[tuple[Likeness, re.Pattern[str]]]:
    """For each likeness one pattern, in which a group's name gives its rank."""
    ranked = (
        "|".join(f"(?P<_{rank}>{one})" for rank, one in enumerate(patterns.split()))
        for patterns in ROLES[role][:3]
    )
    return [(like, re.compile(one)) for like, one in zip(Likeness, ranked, strict=True) if one]
