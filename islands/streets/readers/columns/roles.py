"""Which column plays which role: its heading must suggest it, and its values must fit."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence

from islands.model.errors import InputError
from islands.streets import units
from islands.streets.options import Options
from islands.streets.readers.columns import directions
from islands.streets.readers.columns.headings import (
    Candidate,
    Likeness,
    candidates,
    check_named,
    heading_called,
)
from islands.streets.readers.columns.numbers import BLANKS, in_proportion, rough_number
from islands.streets.readers.files.record import Record
from islands.streets.readers.files.wkt import is_geometry
from islands.streets.readers.osm.tags import FOR_ACCESS, FORBIDDEN, OPEN

_SAMPLE = 200
"""So many different values of a column are looked at, which keeps a city's table quick."""

_MOST = 0.75
"""The share of them that must suit a role."""

TRUE, FALSE = directions.YES | {"t"}, directions.NO | {"f"}


def _is_number(value: str) -> bool:
    return rough_number(value) is not None


def _is_level(value: str) -> bool:
    return re.fullmatch(r"[-+]?\d", value) is not None


def _is_limit(value: str) -> bool:
    return value[0].isdigit()


_FITS: dict[str, Callable[[str], bool]] = {
    "geometry": is_geometry,
    "length": _is_number,
    "name": lambda value: not _is_number(value),
    "main": lambda value: value.casefold() in TRUE | FALSE or _is_level(value),
    "required": lambda value: value.casefold() in TRUE | FALSE,
    "demand": _is_number,
    "access": lambda value: value.casefold() in OPEN | FOR_ACCESS | FORBIDDEN,
    **dict.fromkeys(["weight-limit", "height-limit", "width-limit"], _is_limit),
    **dict.fromkeys(["level", "from-level", "to-level"], _is_level),
}


class Columns:
    """The columns of `records`.

    Attributes:
        roles: The heading for each role that has been given one.
    """

    def __init__(self, source: str, records: Sequence[Record], options: Options) -> None:
        self.source = source
        self.records = records
        layouts = dict.fromkeys(tuple(record.cells) for record in records)
        self.headings = list(dict.fromkeys(heading for layout in layouts for heading in layout))
        self.roles: dict[str, str] = {}
        self._options = options
        self._values: dict[str, Counter[str]] = {}
        check_named(source, self.headings, options.column)

    def cast(self, roles: Sequence[str], spoken_for: Collection[str] = ()) -> None:
        """Find a heading for each of `roles`. Only --column can give one that is `spoken_for`."""
        named = {
            role: heading_called(name, self.headings) if name else None
            for role, name in self._options.column.items()
        }
        for role in roles:
            taken = {*spoken_for, *named.values(), *self.roles.values()}
            free = [heading for heading in self.headings if heading not in taken]
            heading = named[role] if role in named else self._choose(role, candidates(role, free))
            if heading is not None:
                self.roles[role] = heading

    def values(self, heading: str) -> Counter[str]:
        if heading not in self._values:
            self._values[heading] = Counter(self.cells(heading))
        return self._values[heading]

    def cells(self, heading: str) -> list[str]:
        return [record.cells.get(heading, "") for record in self.records]

    def fits(self, role: str, heading: str) -> bool:
        """Whether most values suit `role`. The odd one that does not is an error in its row."""
        values = self.values(heading)
        filled = [value for value in values if value.casefold() not in BLANKS][:_SAMPLE]
        if role == "one-way":
            return bool(filled) and len(directions.meanings(heading, values)) == len(values)
        suits = _FITS.get(role, bool)
        return bool(filled) and sum(map(suits, filled)) >= _MOST * len(filled)

    def agree(self, role: str, heading: str, other: str) -> bool:
        """Whether two columns say the same in the role of a length or of a one-way rule."""
        pairs = list(dict.fromkeys(zip(self.cells(heading), self.cells(other), strict=True)))
        if role == "length":
            return in_proportion((rough_number(a), rough_number(b)) for a, b in pairs[:_SAMPLE])
        ours, theirs = (directions.meanings(each, self.values(each)) for each in (heading, other))
        if all(directions.AGAINST in known.values() for known in (ours, theirs)):
            return all(ours.get(a) == theirs.get(b) for a, b in pairs)
        both = directions.BOTH
        return all((ours.get(a) == both) == (theirs.get(b) == both) for a, b in pairs)

    def _choose(self, role: str, found: list[Candidate]) -> str | None:
        if role == "one-way" and self._options.one_way_values:
            return found[0].heading if found else None
        fitting = [each for each in found if self.fits(role, each.heading)]
        if role == "length" and fitting:
            return self._choose_length(fitting)
        if role == "one-way":
            return self._choose_one_way(found, fitting)
        usual = (each for each in found if each.likeness is Likeness.USUAL)
        return next((each.heading for each in (*fitting, *usual)), None)

    def _choose_length(self, fitting: list[Candidate]) -> str:
        """One that names its unit beats one that does not, as in length and length_m."""

        def standing(each: Candidate) -> tuple[bool, bool]:
            return each.likeness is Likeness.VAGUE, not units.unit_in(each.heading, units.LENGTHS)

        best, *others = sorted(fitting, key=standing)
        if best.likeness is not Likeness.VAGUE:
            rivals = [each for each in others if standing(each) == standing(best)]
            self._refuse_rivals("length", best, rivals)
        return best.heading

    def _choose_one_way(self, found: list[Candidate], fitting: list[Candidate]) -> str | None:
        """Of columns that agree, one that says which way beats one that only says yes."""

        def says_which_way(each: Candidate) -> bool:
            known = directions.meanings(each.heading, self.values(each.heading))
            return directions.AGAINST in known.values()

        plain = [
            each
            for each in found
            if each.likeness is not Likeness.VAGUE
            and not directions.is_compass(each.heading, self.values(each.heading))
        ]
        if not (clear := [each for each in plain if each in fitting]):
            # Its codes are then refused, since to pass over it would make every street two-way.
            unclear = (each for each in plain if any(self.values(each.heading)))
            return next(
                (each.heading for each in (*unclear, *filter(says_which_way, fitting))), None
            )
        self._refuse_rivals("one-way", clear[0], clear[1:])
        agreeing = [
            each for each in fitting if self.agree("one-way", clear[0].heading, each.heading)
        ]
        return max(agreeing, key=says_which_way).heading

    def _refuse_rivals(self, role: str, best: Candidate, rivals: list[Candidate]) -> None:
        for rival in rivals:
            if not self.agree(role, best.heading, rival.heading):
                raise InputError(
                    f"{self.source}: both {best.heading} and {rival.heading} could be the {role} "
                    f"column, and they disagree. Give --column {role}={best.heading} or "
                    f"--column {role}={rival.heading}."
                )
