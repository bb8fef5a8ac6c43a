"""GIS lines: each feature is a street, and junctions are wherever the lines meet."""

from collections import defaultdict
from dataclasses import replace
from itertools import count
from pathlib import Path

from islands.streets import geometry
from islands.streets.geometry import Line, Point
from islands.streets.options import Options
from islands.streets.readers.layers import read_layer
from islands.streets.readers.noding import node
from islands.streets.readers.records import Record, Records, Template
from islands.streets.roads import Roads, Street

_AT_GROUND = ("", "0", "no", "f", "false", "n")


def read_lines(path: Path, options: Options) -> Roads:
    layer = read_layer(path, "LineString", options.layer, options.crs)
    records = Records(str(path), [feature.record for feature in layer.features], options)
    drawn: list[tuple[Record, Template, Line]] = []
    skipped = layer.skipped
    for record, [points] in layer.features:
        if len(line := geometry.without_repeats(points)) < 2:
            skipped += 1
        elif template := records.describe(record):
            drawn.append((record, template, line))
    warning = f"features of {path.name} that are not lines were passed over ({skipped} of them)."
    streets = _streets(drawn, options.tolerance) if drawn else []
    roads = records.roads(streets, [warning] if skipped else [], lengths_listed=False)
    return replace(roads, credit=layer.credit or roads.credit)


def _streets(drawn: list[tuple[Record, Template, Line]], tolerance: float) -> list[Street]:
    noded = node([line for *_, line in drawn], [_level(record) for record, *_ in drawn], tolerance)
    junctions: dict[Point, int] = defaultdict(count(1).__next__)
    features = defaultdict(list)
    for (record, template, _), pieces in zip(drawn, noded, strict=True):
        for line in pieces:
            u, v = junctions[line[0]], junctions[line[-1]]
            features[record.place].append(template.between(u, v, geometry.length(line), line))
    return [street for parts in features.values() for street in _sharing_demand(parts)]


def _level(record: Record) -> frozenset[tuple[str, str]]:
    """Equal for lines at the same height, as far as the usual columns tell."""
    return frozenset(
        (name.lower(), value)
        for name, value in record.cells.items()
        if name.lower() in ("bridge", "tunnel") and value.lower() not in _AT_GROUND
    )


def _sharing_demand(parts: list[Street]) -> list[Street]:
    """The parts of one feature, with its demand shared out by length."""
    total = sum(part.length for part in parts)
    if len(parts) == 1 or not total:
        return parts
    return [replace(part, demand=part.demand * part.length / total) for part in parts]
