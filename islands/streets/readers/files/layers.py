"""The points, lines or polygons of any file that has them, in WGS 84."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from islands.formats.foreign import foreign
from islands.model.errors import InputError
from islands.streets.geometry import Line
from islands.streets.readers.files import json_maps
from islands.streets.readers.files.gdal import Collection, read_dataset
from islands.streets.readers.files.kml import read_kml
from islands.streets.readers.files.projection import to_wgs84
from islands.streets.readers.files.record import Record, record_of
from islands.streets.readers.files.sheets import find_table, read_sheets
from islands.streets.readers.files.source import Shape, Source
from islands.streets.readers.files.wkt import is_geometry, read_geometry


class Feature(NamedTuple):
    """One part of a feature. Only a polygon has several `lines`: its outline, then holes."""

    record: Record
    lines: list[Line]


class Layer(NamedTuple):
    """The features of the wanted shape, and the records of the others."""

    features: list[Feature]
    skipped: list[Record]
    credit: str = ""


_WANTED = {"Point": "points", "LineString": "lines, as streets must be", "Polygon": "polygons"}
_MALFORMED = (TypeError, ValueError, LookupError, AttributeError, OverflowError, RecursionError)


def read_layer(source: Source) -> Layer:
    match source.kind:
        case "json":
            return layer_of(source, json_maps.collection_of(source, json_maps.load(source)))
        case "kml":
            return layer_of(source, read_kml(source))
        case "gpkg" | "shp" | "fgb" | "gdb":
            return layer_of(source, read_dataset(source))
        case "table" | "workbook":
            table = find_table(source, read_sheets(source), lambda *rows: (heads_shapes(*rows),))
            records = table.records()
            for heading, cell in records[0].cells.items() if records else ():
                if is_geometry(cell):
                    return layer_in_column(source, records, heading)
    raise InputError(f"{source.path}: {foreign(f'a file without {_WANTED[source.shape]}')}")


def heads_shapes(header: list[str], below: list[str]) -> bool:
    """Whether `header` heads a table of shapes: it has none, and the row `below` has one."""
    return any(map(is_geometry, below)) and not any(map(is_geometry, header))


def layer_of(source: Source, collection: Collection) -> Layer:
    shapes = []
    for number, feature in enumerate(collection.features, 1):
        try:
            properties = feature.get("properties") or {}
            record = record_of(f"feature {number}", properties, feature.get("id"))
            shapes.append((record, list(_parts(feature.get("geometry"), source.shape))))
        except _MALFORMED:
            raise _malformed(source, f"feature {number}") from None
    return _projected(source, shapes, collection.crs)._replace(credit=collection.credit)


def layer_in_column(source: Source, records: Sequence[Record], heading: str) -> Layer:
    """The layer of a table whose column `heading` holds each row's shape."""
    shapes, crs = [], None
    for record in records:
        try:
            geometry, stated = read_geometry(record.cells[heading])
            shapes.append((record, list(_parts(geometry, source.shape))))
        except InputError:
            raise
        except _MALFORMED:
            raise _malformed(source, record.place) from None
        crs = crs or stated
    return _projected(source, shapes, crs)


def _malformed(source: Source, place: str) -> InputError:
    return InputError(f"{source.path}, {place}: its geometry is malformed. Repair or remove it.")


def _projected(
    source: Source, shapes: Sequence[tuple[Record, list[list[Line]]]], crs: str | None
) -> Layer:
    """The layer in WGS 84. `--crs` beats `crs`, the file's own coordinate system."""
    features = [Feature(record, lines) for record, parts in shapes for lines in parts]
    if not features:
        raise InputError(f"{source.path} has no {_WANTED[source.shape]}. Is it the right file?")
    lines = [line for feature in features for line in feature.lines]
    converted = iter(to_wgs84(str(source.path), lines, source.crs or crs, source.account))
    features = [Feature(record, list(islice(converted, len(lines)))) for record, lines in features]
    return Layer(features, [record for record, parts in shapes if not parts])


def _parts(geometry: Any, shape: Shape) -> Iterator[list[Line]]:
    """The lines of each part of a GeoJSON `geometry` that has the wanted `shape`."""
    kind = geometry["type"] if geometry else None
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member, shape)
    elif kind in (shape, f"Multi{shape}"):
        for part in [geometry["coordinates"]] if kind == shape else geometry["coordinates"]:
            lines = {"Polygon": part, "LineString": [part], "Point": [[part]]}[shape]
            if part and (shape == "Point" or len(lines[0]) > 1):
                yield [tuple((float(p[0]), float(p[1])) for p in line) for line in lines]
