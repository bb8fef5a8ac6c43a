"""GIS lines: each feature is a street, and junctions are wherever the lines meet."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from islands.formats.text import counted, some_of
from islands.streets import geometry, units
from islands.streets.geometry import Line
from islands.streets.options import Options
from islands.streets.readers.columns.dialects import OSMNX
from islands.streets.readers.columns.headings import candidates, key
from islands.streets.readers.columns.numbers import in_proportion, rough_number
from islands.streets.readers.columns.records import Records, Template
from islands.streets.readers.columns.roles import Columns
from islands.streets.readers.files.layers import Layer
from islands.streets.readers.files.record import Record
from islands.streets.readers.files.source import Source
from islands.streets.readers.levels import ROLES, Levels
from islands.streets.readers.twins import joined
from islands.streets.roads import Roads, Street
from islands.streets.sources import require

_SAMPLE = 200
"""About so many lines are measured, to see whether a column agrees with them."""


class _Drawn(NamedTuple):
    record: Record
    template: Template
    line: Line


def read_lines(
    source: Source, layer: Layer, options: Options, records: Records | None = None
) -> Roads:
    """The roads of a `layer`. A table that has its lines in a column brings its own `records`."""
    require("reading GIS lines", "shapely")
    if records is None:
        columns = Columns(str(source.path), [each.record for each in layer.features], options)
        columns.cast(["length"] if "length" in options.column else [])
        records = Records(columns, options, source.account)
    records.columns.cast(ROLES)
    drawn, skipped = [], list(layer.skipped)
    for record, [points] in layer.features:
        if len(line := geometry.without_repeats(points)) < 2:
            skipped.append(record)
        else:
            drawn.append(_Drawn(record, records.describe(record), line))
    if skipped:
        names = some_of((records.cells.text(one, "name") or one.place for one in skipped), 3)
        source.account.warn(
            f"{source.path.name} has {counted(len(skipped), 'feature')} without a line, "
            f"passed over: {names}."
        )
    _question_lengths(drawn, records, options)
    levels = Levels(records)
    roads = records.roads(
        _placed(_without_twins(drawn, records), records, levels, options), levels.headings
    )
    return replace(roads, credit=layer.credit or roads.credit, length_unit=None)


def _without_twins(drawn: Sequence[_Drawn], records: Records) -> list[_Drawn]:
    """Equal lines are one street: its two directions, or one road under two names."""
    kept: list[_Drawn] = []
    place_of: dict[Line, int] = {}
    twins = []
    for each in drawn:
        line, index = each.line, len(kept)
        if not each.template.exclusion:
            index = place_of.setdefault(min(line, line[::-1]), index)
        if index == len(kept):
            kept.append(each)
            continue
        first, same_rows = kept[index], OSMNX in records.dialects
        template = joined(
            first.template, each.template, opposite=line != first.line, same_rows=same_rows
        )
        kept[index] = first._replace(template=template)
        twins.append(each.template.street.label if each.template.street.name else each.record.place)
    if twins and OSMNX not in records.dialects:
        records.account.warn(
            f"equal lines are taken as one street: {some_of(twins, 3)}. "
            "To serve each side, give --both-sides."
        )
    return kept


def _placed(
    drawn: Sequence[_Drawn], records: Records, levels: Levels, options: Options
) -> list[tuple[Template, Street]]:
    """Cut the lines into streets between numbered junctions.

    Stored plans name junctions by number, so those of the usable lines come first.
    """
    from islands.streets.readers.noding import node

    usable = [each for each in drawn if not each.template.exclusion]
    unusable = [each for each in drawn if each.template.exclusion]
    if not usable:
        return [(each.template, each.template.street) for each in unusable]
    exact = records.from_osm and "tolerance" not in options.given
    heights = [levels.of(each.record, each.template) for each in usable]
    noded = node(
        [each.line for each in usable],
        [one.middle for one in heights],
        0 if exact else options.tolerance,
    )
    ends = levels.ends(noded, heights, [each.template.street.name for each in usable])
    junctions: dict[object, int] = defaultdict(count(1).__next__)
    features: dict[str, list[tuple[Template, Street]]] = defaultdict(list)
    for (record, template, _), pieces, keys in zip(usable, noded, ends, strict=True):
        for line, (start, end) in zip(pieces, keys, strict=True):
            street = template.between(junctions[start], junctions[end], geometry.length(line), line)
            features[record.place].append((template, street))
    listed = {each.record.place: records.lengths.listed(each.record) for each in usable}
    placed = [
        pair for place, parts in features.items() for pair in _shared_out(parts, listed[place])
    ]
    for _, template, line in unusable:
        u, v = junctions[line[0], 0], junctions[line[-1], 0]
        length = geometry.length(line) if template.is_road else 0.0
        placed.append((template, template.between(u, v, length, line)))
    return placed


def _shared_out(
    parts: list[tuple[Template, Street]], listed: float | None
) -> list[tuple[Template, Street]]:
    """The parts of one feature, with its demand and any `listed` length shared out as drawn."""
    total = sum(street.length for _, street in parts)
    if not total or (len(parts) == 1 and listed is None):
        return parts
    return [
        (
            template,
            replace(
                street,
                demand=street.demand * street.length / total,
                length=street.length if listed is None else listed * street.length / total,
            ),
        )
        for template, street in parts
    ]


def _question_lengths(drawn: Sequence[_Drawn], records: Records, options: Options) -> None:
    """Lines are measured, unless --column names their lengths. A column that differs is named."""
    columns, account = records.columns, records.account
    parts = Counter(each.record.place for each in drawn)
    whole = [(each.record, each.line) for each in drawn if parts[each.record.place] == 1]
    if "length" in columns.roles:
        records.lengths.question(whole, account, winding=False)
        return
    account.note("Lengths", "measured along the lines")
    if "length" in options.column:  # The planner has said that no column has them.
        return
    sample = whole[:: 1 + len(whole) // _SAMPLE]
    for found in candidates("length", columns.headings):
        heading, unit = found.heading, units.unit_in(found.heading, units.LENGTHS)
        if key(heading).startswith("shape") or key(heading) in ("cost", "weight"):
            continue
        pairs = [
            (rough_number(record.cells.get(heading, "")), geometry.length(line))
            for record, line in sample
        ]
        if unit:  # It must then be in proportion with that unit too.
            pairs += [(1, units.LENGTHS[unit])] * len(pairs)
        if not in_proportion(pairs):
            account.warn(
                f"the column {heading} disagrees with the lengths of the lines, which are used. "
                f"To use it instead, give --column length={heading}."
            )
