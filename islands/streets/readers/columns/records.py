"""From rows of attributes to streets: what tables, GIS files and graphs have in common."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from islands.formats.text import counted, some_of
from islands.model.edges import Vertex
from islands.model.errors import InputError
from islands.streets import units
from islands.streets.account import Account
from islands.streets.geometry import Line
from islands.streets.options import Options
from islands.streets.parsers import MOST_PASSES
from islands.streets.readers.columns.cells import Cells
from islands.streets.readers.columns.dialects import GDAL, dialects_of
from islands.streets.readers.columns.doubts import doubts
from islands.streets.readers.columns.lengths import Lengths
from islands.streets.readers.columns.numbers import BLANKS
from islands.streets.readers.columns.roles import FALSE, TRUE, Columns
from islands.streets.readers.columns.rules import Rules, Ruling
from islands.streets.readers.files.record import Record
from islands.streets.readers.osm import tags as osm
from islands.streets.roads import LeftOut, Roads, Street

_ROLES = ("name", "class", "main", "one-way", "required", "demand", "drive-speed", "serve-speed")
_LAST_ROLES = ("passes", "width", "id")
_TAG_ROLES = ("access", "weight-limit", "height-limit", "width-limit")
"""Roles that a dialect's own columns, such as maxweight, must not be cast in as well."""

_MAIN = re.compile(r"(?i)arterial|major|primary|secondary|trunk|highway|freeway|^[ab] ?road")
_UNUSED_SHOWN = 40


class Template(NamedTuple):
    """A street that lacks its place on the map.

    Attributes:
        against: Whether traffic runs against its line.
        exclusion: Why a truck cannot use it, if so.
        is_road: False for a footpath, a river and the like.
    """

    street: Street
    against: bool
    exclusion: str
    is_road: bool
    tags: osm.Tags

    def between(self, u: Vertex, v: Vertex, length: float, line: Line) -> Street:
        street = self.street.placed(u, v, length, line)
        return street.reversed() if self.against else street


class Records:
    """Reads the records of `columns`, in which the caller has cast the roles that place a street.

    `likely_mark` is the decimal mark to assume if no cell proves one, or None to assume neither.
    """

    def __init__(
        self, columns: Columns, options: Options, account: Account, likely_mark: str | None = "."
    ) -> None:
        self.columns = columns
        self.account = account
        self.dialects = dialects_of(columns.headings)
        self._options = options
        self._in_dialect = {
            heading
            for heading in columns.headings
            if any(dialect.reads(heading.lower()) for dialect in self.dialects)
        }
        decided = {role for dialect in self.dialects for role in dialect.decides}
        self._decided = decided - options.column.keys()
        columns.cast([role for role in _ROLES if role not in self._decided])
        columns.cast(_TAG_ROLES, self._in_dialect)
        columns.cast(_LAST_ROLES)
        self.cells = Cells(columns, options.decimal, likely_mark)
        self.lengths = Lengths(columns, self.cells, self.dialects, options)
        self._rules = Rules(columns, self.cells, self.dialects, options, account)
        self._passed_over: Counter[str] = Counter()

    @property
    def from_osm(self) -> bool:
        return any(dialect.from_osm for dialect in self.dialects)

    def describe(self, record: Record, *, one_way: bool = False) -> Template:
        """What a record says of its street, which may be `one_way` whatever its columns say."""
        name = self.cells.text(record, "name")
        tags, passage = ruling = self._rules.judge(record, name, one_way=one_way)
        fields = self._class_fields(record, ruling)
        if passage is None:
            kind = tags["highway"] or tags.get("waterway") or fields["road_class"] or "no class"
            self._passed_over[kind] += 1
            return Template(Street(0, 0, 0, name=name), False, f"is no road ({kind})", False, tags)
        street = Street(
            *(0, 0, 0),
            name=name or tags.get("name") or tags.get("ref", ""),
            one_way=passage.forward != passage.backward,
            access_only=passage.access_only,
            attributes={**tags, **record.cells} if self.dialects else record.cells,
            drive_speed=self._speed(record, "drive-speed"),
            serve_speed=self._speed(record, "serve-speed"),
            way=self._way(record),
            width=self._width(record),
            fit=passage.fit,
            source_id=self._source_id(record),
            **fields | self._work_fields(record),
        )
        cause = passage.cause or "rules that each allow only the other direction"
        exclusion = "" if passage.is_open else f"is closed by {cause}"
        against = passage.backward and not passage.forward
        return Template(street, against, exclusion, True, tags)

    def roads(
        self, placed: Sequence[tuple[Template, Street]], also_used: Sequence[str] = ()
    ) -> Roads:
        """Gather the streets and write the account. `also_used` are headings read in no role."""
        self._report(also_used)
        roles = self.columns.roles
        streets = [street for template, street in placed if not template.exclusion]
        excluded = [
            (one, LeftOut(street, one.exclusion)) for one, street in placed if one.exclusion
        ]
        has_osm_classes = roles.get("class", "").lower() in ("highway", "fclass") and any(
            street.road_class in osm.ROAD_CLASSES for street in streets
        )
        if not any(street.one_way for street in streets):
            self._note_no_one_way()
        return Roads(
            self.columns.source,
            streets,
            closed=[each for template, each in excluded if template.is_road],
            others=[each for template, each in excluded if not template.is_road],
            demand_column=roles.get("demand"),
            length_unit=(self.lengths.unit or "m") if "length" in roles else None,
            credit=osm.CREDIT if has_osm_classes or self.from_osm else "",
        )

    def _class_fields(self, record: Record, ruling: Ruling) -> dict[str, Any]:
        if ruling.passage and "highway" in ruling.tags:
            return osm.street_fields(ruling.tags)
        road_class, main = self.cells.text(record, "class"), self.cells.text(record, "main")
        return {
            "road_class": road_class,
            "roundabout": osm.is_roundabout(ruling.tags),
            "main": main.casefold() not in BLANKS | FALSE or bool(_MAIN.search(road_class)),
        }

    def _work_fields(self, record: Record) -> dict[str, Any]:
        """A demand makes any road one to serve, unless a column says what is required."""
        fields: dict[str, Any] = {}
        if demand := self.cells.number(record, "demand"):
            fields = {"demand": demand, "to_serve": True}
        if "required" in self.columns.roles:
            required = self.cells.text(record, "required").casefold()
            if required not in TRUE | FALSE | BLANKS:
                raise self.cells.fault(record, "required", "is neither yes nor no. Correct it")
            fields["to_serve"] = required in TRUE
        if (passes := self.cells.number(record, "passes")) is not None:
            if passes not in range(MOST_PASSES + 1):
                fault = f"is not a whole number from 0 to {MOST_PASSES}. Correct it"
                raise self.cells.fault(record, "passes", fault)
            fields |= {"passes": int(passes)} if passes else {"to_serve": False}
        return fields

    def _source_id(self, record: Record) -> str:
        """By a column, or else by the format, or else by the number of its feature or its line."""
        if heading := self.columns.roles.get("id"):
            return ";".join(record.lists.get(heading) or [record.cells.get(heading, "")])
        return record.own_id or record.place.rpartition(" ")[2]

    def _way(self, record: Record) -> int | None:
        """GDAL gives each way whole, so its pieces can be joined as those of an extract are."""
        number = record.cells.get("osm_id", "")
        return int(number) if GDAL in self.dialects and number.isdecimal() else None

    def _width(self, record: Record) -> float | None:
        if (heading := self.columns.roles.get("width")) is None:
            return None
        unit = units.unit_in(heading, units.LENGTHS) or "m"
        return self.cells.number(record, "width", units.LENGTHS, units.LENGTHS[unit]) or None

    def _speed(self, record: Record, role: str) -> float | None:
        if (heading := self.columns.roles.get(role)) is None:
            return None
        unit = units.unit_in(heading, units.SPEEDS)
        try:
            speed = self.cells.number(record, role, units.SPEEDS, units.SPEEDS[unit or "km/h"])
        except InputError:  # Street files have -1, "unknown" and the like where none is known.
            self.account.warn(f"where {heading} is no speed, the default speed is used.")
            return None
        if speed and unit is None and self.cells.text(record, role)[-1].isdigit():
            self.account.warn(f"{heading} is taken as km/h. If it is mph, say so in its heading.")
        return speed or None

    def _note_no_one_way(self) -> None:
        spoken_of = {*self.columns.roles, *self._options.column, *self._decided}
        if "one-way" not in spoken_of and not self.from_osm and "One-way" not in self.account.facts:
            self.account.note("One-way", "no column says, so every street is taken as two-way")

    def _report(self, also_used: Sequence[str]) -> None:
        account, columns = self.account, self.columns
        if self.dialects:
            account.note("Read as", self.dialects[-1].name)
        for role, heading in columns.roles.items():
            detail = self._detail(role, heading)
            account.note("Columns", f"{role} = {heading}" + (f" ({detail})" if detail else ""))
        used = {*columns.roles.values(), *self._in_dialect, *also_used}
        if others := [one for one in columns.headings if one in used - {*columns.roles.values()}]:
            account.note("Columns", f"also {some_of(others, 12)}")
        unused = [heading for heading in columns.headings if heading not in used and heading]
        if unused:
            account.note("Not used", some_of(unused, _UNUSED_SHOWN))
        if self._passed_over:
            kinds = some_of(kind for kind, _ in self._passed_over.most_common())
            account.note("No roads", f"{counted(self._passed_over.total(), 'line')}: {kinds}")
        self._rules.report()
        if lacks := max((dialect.lacks for dialect in self.dialects), key=len, default=""):
            account.warn(f"this kind of file has no {lacks}. An OpenStreetMap extract has.")
        for warning in doubts(columns, unused, self._options):
            account.warn(warning)

    def _detail(self, role: str, heading: str) -> str | None:
        if role == "length":
            return self.lengths.unit or "m"
        if role == "width":
            return units.unit_in(heading, units.LENGTHS) or "m"
        if role == "demand":
            return units.unit_in(heading, units.WEIGHTS)
        if role.endswith("speed"):
            return units.unit_in(heading, units.SPEEDS) or "km/h"
        return self._rules.notes.get(role)
