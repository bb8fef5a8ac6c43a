"""Which column of a table, a GIS file or a graph plays which role."""

import unicodedata
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from islands.model.errors import InputError
from islands.streets import units

_STARTS, _ENDS = "from start source u", "to end target v"
_LATITUDES, _LONGITUDES = "lat latitude y", "lon lng long longitude x"


def _combined(firsts: str, seconds: str, number: int) -> str:
    both = (f"{a}{b} {b}{a}" for a in firsts.split() for b in seconds.split())
    return " ".join([*both, *(f"{b}{number}" for b in seconds.split())])


_JUNCTIONS = "junction node nodeid vertex id intersection"
_USUAL_NAMES = {  # The likeliest first, in lower case, without units or punctuation.
    "from": f"{_STARTS} {_combined(_STARTS, _JUNCTIONS, 1)} fnode origin src tail von de desde van",
    "to": f"{_ENDS} {_combined(_ENDS, _JUNCTIONS, 2)} tnode destination dst head nach bis a hasta",
    "length": "length len distance dist lange laenge longueur longitud lengte km metres meters "
    "miles feet cost weight",
    "name": "name fullname fullstreetname street streetname stname roadname rdname road label "
    "name1 strasse strassenname rue nom nombre calle naam ref",
    "class": "highway fclass roadclass class roadtype",
    "one-way": "oneway isoneway onewaydir dirtravel traveldir trafdir trafficdir direction "
    "directed einbahn einbahnstrasse sensunique",
    "demand": "demand load waste salt bedarf menge demande demanda",
    "drive-speed": "drivespeed drivingspeed travelspeed deadheadspeed speed",
    "serve-speed": "servespeed servingspeed servicespeed",
    "from-lat": _combined(_STARTS, _LATITUDES, 1),
    "from-lon": _combined(_STARTS, _LONGITUDES, 1),
    "to-lat": _combined(_ENDS, _LATITUDES, 2),
    "to-lon": _combined(_ENDS, _LONGITUDES, 2),
}
_UNIT_WORDS = {*units.LENGTHS, *units.WEIGHTS, "in", "h", "kmh", "kph", "mph", "l", "m3", "tons"}


def find_columns(headings: Sequence[str], named: Mapping[str, str]) -> dict[str, str]:
    """The heading for each role that has one. A role `named` with nothing is left without."""
    by_key = {
        _key(heading): heading for heading in reversed(headings) if heading not in named.values()
    }
    columns = {}
    for role, usual in _USUAL_NAMES.items():
        if role in named:
            heading = heading_called(named[role], headings) if named[role] else None
        else:
            heading = next((by_key[key] for key in usual.split() if key in by_key), None)
        if heading is not None:
            columns[role] = heading
    return columns


def check_named(source: str, headings: Sequence[str], named: Mapping[str, str]) -> None:
    """Raise `InputError` unless every --column names a role and a heading that exist."""
    for role, name in named.items():
        if role not in _USUAL_NAMES:
            raise InputError(
                f"--column takes ROLE=COLUMN, and {role or name!r} is no role. "
                f"The roles are {', '.join(_USUAL_NAMES)}."
            )
        if name and heading_called(name, headings) is None:
            raise InputError(f"{source} has no column {name!r}. {choices(name, headings)}")


def heading_called(name: str, headings: Sequence[str]) -> str | None:
    if name in headings:
        return name
    return next((heading for heading in headings if heading.casefold() == name.casefold()), None)


def choices(wanted: str, known: Sequence[str]) -> str:
    """A sentence that lists what there is instead of `wanted`, the most like it first."""
    closest = get_close_matches(wanted, known, 3)
    listed = list(dict.fromkeys([*closest, *filter(None, known)]))
    shown = ", ".join(repr(name[:40]) for name in listed[:12])
    return f"It has {shown or 'none'}{', and more' if len(listed) > 12 else ''}."


def _key(heading: str) -> str:
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(c)
    )
    first, *rest = units.words(plain.split("(")[0].split("[")[0]) or [""]
    return first + "".join(word for word in rest if word not in _UNIT_WORDS)
