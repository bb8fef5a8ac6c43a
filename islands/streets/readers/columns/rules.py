"""Where a truck may drive, by all that a record says: its dialects, limits and direction."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from statistics import median
from typing import NamedTuple

from islands.formats.text import some_of
from islands.streets import units
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.readers.columns import directions
from islands.streets.readers.columns.cells import Cells, cell_fault
from islands.streets.readers.columns.dialects import (
    CUT_SHORT,
    GEOFABRIK,
    OSM_TAGS,
    Dialect,
    UnreadableError,
)
from islands.streets.readers.columns.numbers import BLANKS, rough_number
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.record import Record
from islands.streets.readers.osm.tags import KNOWN_CLASSES, ORDINARY_CLASSES, Tags, is_road
from islands.streets.readers.osm.warden import Passage, Warden

_LIMITS = {"weight-limit": "maxweight", "height-limit": "maxheight", "width-limit": "maxwidth"}

_WEIGHT_GUESSES = {"t": 200, "lb": math.inf}
_SIZE_GUESSES = {"m": 6.5, "ft": 30, "cm": math.inf}
"""Limits without a unit are in the first of these whose number their median is below."""


class Ruling(NamedTuple):
    """A record in OpenStreetMap's terms, and how a truck may drive it, or None if it is no road."""

    tags: Tags
    passage: Passage | None


class Rules:
    """Judges each record. `notes` has what was made of some roles' values, for the account."""

    def __init__(
        self,
        columns: Columns,
        cells: Cells,
        dialects: Sequence[Dialect],
        options: Options,
        account: Account,
    ) -> None:
        self.notes: dict[str, str] = {}
        self._columns, self._cells, self._dialects = columns, cells, dialects
        self._account = account
        self._has_osm_tags = OSM_TAGS in dialects
        self._from_osm = any(dialect.from_osm for dialect in dialects)
        self._headings = {heading.lower(): heading for heading in columns.headings}
        self._warden = Warden(options)
        self._cut_short: list[str] = []
        self._codes = self._one_way_codes(options.one_way_values)
        self.notes |= {role: self._unit_of(role) for role in _LIMITS if role in columns.roles}

    def judge(self, record: Record, name: str, *, one_way: bool = False) -> Ruling:
        """Of the ways that OSMnx has merged the strictest decides. `one_way` beats any column."""
        variants = [self._tags(each, one_way) for each in self._variants(record)]
        tags = max(variants, key=_strictness)
        if CUT_SHORT in tags:
            self._cut_short.append(name or record.place)
        if "highway" in tags and not is_road(tags):
            return Ruling(tags, None)
        passages = [self._warden.way(each, name) for each in variants]
        passages.append(directions.ALONG if one_way else self._direction(record))
        return Ruling(tags, reduce(Passage.within, passages))

    def report(self) -> None:
        self._warden.report(self._account)
        if self._cut_short:
            self._account.warn(
                f"the tags of {some_of(self._cut_short, 3)} are cut short, so a one-way rule or a "
                "limit may be lost. A Shapefile does that: export a GeoPackage instead."
            )

    def _variants(self, record: Record) -> Iterator[Record]:
        """The record, and a copy of it for each value in each of its lists."""
        yield record
        for heading, values in record.lists.items():
            yield from (record._replace(cells={**record.cells, heading: one}) for one in values)

    def _tags(self, record: Record, one_way: bool) -> dict[str, str]:
        tags = self._of_dialects(record) if self._dialects else {}
        road_class = self._cells.text(record, "class").casefold()
        if road_class in KNOWN_CLASSES:
            tags["highway"] = road_class
            if not self._has_osm_tags:  # Only in OpenStreetMap is a motorway one-way by default.
                tags.setdefault("oneway", "no")
        elif self._has_osm_tags and not self._from_osm:
            tags.pop("highway", None)  # The planner's own classes, under that heading.
        code = self._cells.text(record, "one-way")
        if one_way or (code and code in self._codes):
            tags["oneway"] = "no"  # The column has the say, and may use other words.
        if access := self._cells.text(record, "access"):
            tags["hgv"] = access
        for role, key in _LIMITS.items():
            if (limit := self._cells.text(record, role)).casefold() not in BLANKS:
                tags[key] = f"{limit} {self.notes[role]}" if limit[-1].isdigit() else limit
        return tags

    def _of_dialects(self, record: Record) -> dict[str, str]:
        headings = self._headings
        row = {lower: record.cells.get(heading, "") for lower, heading in headings.items()}
        try:
            return {key: tag for each in self._dialects for key, tag in each.tags(row).items()}
        except UnreadableError as error:
            heading, cause = error.args
            raise cell_fault(self._columns.source, record, headings[heading], cause) from None

    def _direction(self, record: Record) -> Passage:
        code, heading = self._cells.text(record, "one-way"), self._columns.roles.get("one-way", "")
        if code in self._codes:
            passage = self._codes[code]
            return passage if passage.is_open else passage._replace(cause=f"{heading}={code}")
        if self._has_osm_tags and self._from_osm:
            return directions.BOTH  # It is a tag, and the warden has read it.
        readings = (
            "may mean not one-way, or closed. For the first give --one-way-values FT,TF, and for "
            f"the second --avoid {heading}={code} as well"
            if code.upper() == "N"
            else "does not say clearly whether the street is one-way. List the codes with "
            "--one-way-values ALONG,AGAINST, or ignore the column with --column one-way="
        )
        raise self._cells.fault(record, "one-way", readings)

    def _one_way_codes(self, chosen: Sequence[str]) -> dict[str, Passage]:
        if (heading := self._columns.roles.get("one-way")) is None:
            return {"": directions.BOTH}
        values = self._columns.values(heading)
        if chosen:
            codes = directions.chosen_meanings(values, chosen)
            if all(passage == directions.BOTH for passage in codes.values()):
                self._account.warn("no street has one of the --one-way-values.")
        else:
            by_ends = GEOFABRIK in self._dialects or heading.lower() == "dir_travel"
            codes = directions.meanings(heading, values, by_ends=by_ends)
        self.notes["one-way"] = directions.legend(codes)
        return codes

    def _unit_of(self, role: str) -> str:
        """The unit in a limit's heading, or else the one that the size of its numbers suggests."""
        heading, is_weight = self._columns.roles[role], role == "weight-limit"
        known = [*units.WEIGHTS, "ton", "tons"] if is_weight else [*units.LENGTHS, "cm", "in"]
        if stated := units.unit_in(heading, known):
            return stated
        plain = (value for value in self._columns.values(heading) if value[-1:].isdigit())
        if not (numbers := list(filter(None, map(rough_number, plain)))):
            return "t" if is_weight else "m"
        most = _WEIGHT_GUESSES if is_weight else _SIZE_GUESSES
        unit = next(unit for unit in most if median(numbers) < most[unit])
        self._account.warn(f"{heading} is taken as {unit}. If it is not, say so in its heading.")
        return unit


def _strictness(tags: Tags) -> tuple[bool, bool, bool]:
    road_class = tags.get("highway")
    return (
        "highway" in tags and not is_road(tags),
        road_class == "track",
        road_class not in ORDINARY_CLASSES,
    )
