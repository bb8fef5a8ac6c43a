"""Options from two sources as one set: a command line over a job, or over an earlier plan."""

from collections.abc import Mapping
from typing import Any

from islands.streets.parsers import plain, several

EDITS = ("close", "open", "skip", "add", "reverse", "two_way", "no_turn", "pin", "lock")
"""These add up: those on a command line go with those of a job, or of an earlier plan."""

_UNDOING = {"close": "open", "open": "close", "skip": "add", "add": "skip"}


def merged(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Two sets of options as one. The later win, but edits add up unless one undoes another."""
    options = {**earlier, **later}
    for name in EDITS:
        undone = several(plain(later.get(_UNDOING.get(name, ""), [])))
        inherited = [one for one in several(plain(earlier.get(name, []))) if one not in undone]
        own = several(plain(later.get(name, [])))
        options[name] = [one for one in inherited if one not in own] + own
    return {name: value for name, value in options.items() if value != []}
