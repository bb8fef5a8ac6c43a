"""The area to serve. A street is in it if its midpoint is, so districts share no street."""

import re
from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import shapely

from islands.model.errors import InputError
from islands.streets import geometry
from islands.streets.account import Account
from islands.streets.parsers import Filter, misread
from islands.streets.planning.matching import matching
from islands.streets.readers.files.layers import read_layer
from islands.streets.readers.files.source import opened
from islands.streets.roads import Street


def within_area(
    streets: Sequence[Street],
    chosen: Sequence[bool],
    area: str,
    filters: Sequence[Filter],
    account: Account,
) -> list[bool]:
    """Which of the `chosen` streets lie in `area`: a file, corners or WKT."""
    if Path(area).is_absolute():
        polygons = _from_file(Path(area), filters, account)
    elif filters:
        raise InputError("--area-where chooses features of a file, but --area is no file.")
    else:
        polygons = [_from_text(area)]
    if not any(chosen):
        return list(chosen)
    shape = shapely.union_all(shapely.make_valid(polygons))
    shapely.prepare(shape)
    midpoints = [geometry.midpoint(street.line) for street in compress(streets, chosen)]
    if (inside := shapely.intersects_xy(shape, midpoints)).any():
        answers = iter(inside.tolist())
        return [wanted and next(answers) for wanted in chosen]
    exchanged = shapely.intersects_xy(shape, [point[::-1] for point in midpoints]).any()
    hint = "Its latitudes and longitudes seem exchanged" if exchanged else "Check where it lies"
    raise InputError(
        f"--area holds no street to serve. {hint}: the map is around "
        f"{geometry.format_point(midpoints[len(midpoints) // 2])}."
    )


def read_polygons(
    path: Path, option: str, account: Account
) -> tuple[list[Mapping[str, str]], list[Any]]:
    """The columns and the shape of each polygon in the file that `option` names.

    The parts of one feature share one mapping of columns.
    """
    if not path.exists():
        raise InputError(f"--{option} {path}: there is no such file.")
    own = Account()
    try:
        with opened(path, "Polygon", own) as source:
            features = read_layer(source).features
    except InputError as error:
        raise InputError(_without_flags(str(error))) from None
    account.note(option.title(), f"{path.name}, {own.facts.get('Format', 'a table')}")
    account.files += own.files
    account.warnings += map(_without_flags, own.warnings)
    try:
        polygons = [shapely.Polygon(rings[0], rings[1:]) for _, rings in features]
    except ValueError:
        raise InputError(f"{path}: a polygon has fewer than three corners. Repair it.") from None
    return [feature.record.cells for feature in features], polygons


def _without_flags(message: str) -> str:
    """A reader may advise --crs or --encoding, but neither applies to a file of polygons."""
    message = re.sub(r"Name [^.]* --crs \S+", "Save it in WGS 84 (EPSG:4326).", message)
    return message.replace("give --encoding", "save it as UTF-8")


def _from_file(path: Path, filters: Sequence[Filter], account: Account) -> list[Any]:
    rows, polygons = read_polygons(path, "area", account)
    if not any(wanted := matching(str(path), rows, filters)):
        raise InputError(f"no feature of {path} has all that --area-where asks for.")
    return list(compress(polygons, wanted))


def _from_text(text: str) -> Any:
    try:
        if text[:1].isalpha():
            return shapely.from_wkt(text)
        numbers = [float(number) for number in re.split(r"[,;\s]+", text.strip(",; "))]
        corners = list(zip(numbers[1::2], numbers[::2], strict=True))
        if len(corners) == 2:
            return shapely.MultiPoint(corners).envelope
        return shapely.Polygon(corners)
    except (ValueError, shapely.GEOSException):
        expected = "a file, two corners of a box (LAT,LON,LAT,LON), or the corners of a polygon"
        raise misread("area", text[:60], expected) from None
