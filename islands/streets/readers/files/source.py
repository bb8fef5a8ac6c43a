"""A file to read, unpacked if it came in a zip archive."""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Literal, TypeAlias

from islands.formats.foreign import foreign, seems_to_be
from islands.formats.text import MAX_BYTES, choices, read_decoded
from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.sources import Kind, first_bytes, kind_by_content, kind_by_name

Shape: TypeAlias = Literal["Point", "LineString", "Polygon"]

MAX_UNPACKED_BYTES = 500 * 2**20

_SHAPE_CODES = {"Point": 1, "LineString": 3, "Polygon": 5}
"""The last digit of the code for each shape in the header of a Shapefile."""


@dataclass(frozen=True)
class Source:
    """A file, the `shape` that is wanted of it, and what the planner has said about reading it."""

    path: Path
    kind: Kind | Literal["workbook"]
    shape: Shape
    account: Account
    encoding: str | None = None
    layer: str | None = None
    crs: str | None = None

    def text(self) -> str:
        decoded = read_decoded(self.path, self.encoding)
        self.account.note_encoding(self.path, decoded)
        return decoded.text


@contextmanager
def opened(
    path: Path,
    shape: Shape,
    account: Account,
    encoding: str | None = None,
    layer: str | None = None,
    crs: str | None = None,
) -> Iterator[Source]:
    """`path` as a `Source`. The map in an archive is unpacked for as long as the block lasts."""
    account.files.append(path)
    if (kind := _kind(path)) != "zip":
        yield Source(path, kind, shape, account, encoding, layer, crs)
        return
    with tempfile.TemporaryDirectory(prefix="islands-") as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                inner = _unpack(path, archive, Path(folder), shape, layer)
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, UnicodeError) as e:
            raise InputError(f"{path} cannot be unpacked ({e}). Download it again.") from None
        if inner is None:
            yield Source(path, "workbook", shape, account, encoding, layer, crs)
            return
        account.note("Format", f"{inner.name} in a zip archive")
        try:
            if (kind := _kind(inner)) == "zip":
                raise InputError(f"{inner} is an archive in an archive. Unpack the outer one.")
            yield Source(
                inner, kind, shape, account, encoding, None if kind == "shp" else layer, crs
            )
        except InputError as error:
            raise InputError(str(error).replace(folder, str(path))) from None


def choose_layer(path: Path, names: list[str], asked: str | None, shape: Shape) -> str:
    """The layer that was `asked` for, or the only one, or that in which a known tool puts roads."""
    if asked is not None:
        if asked not in names:
            raise InputError(f"{path} has no layer {asked!r}. {choices(asked, names)}")
        return asked
    known = [
        name for name in names if name in ("lines", "edges") or name.startswith("gis_osm_roads")
    ]
    fitting = known if known and shape == "LineString" else names
    if len(fitting) == 1:
        return fitting[0]
    way_out = "Name one with --layer" if shape == "LineString" else "Export that on its own"
    raise InputError(f"{path} must have one layer to read. {choices('', fitting)} {way_out}.")


def _kind(path: Path) -> Kind:
    """Only what a file's own first bytes vouch for may reach GDAL, some of whose formats fetch."""
    if not path.exists():
        raise InputError(f"{path}: there is no such file.")
    if kind := kind_by_content(path):
        return kind
    if path.is_dir():
        raise InputError(f"{path}: this is a directory. Name a file in it.")
    named, seeming = kind_by_name(path.name), seems_to_be(first_bytes(path))
    if named in ("zip", "gpkg", "shp", "fgb"):
        cause = foreign(seeming) if seeming else "Export it again."
        raise InputError(f"{path} is not the {path.suffix} file that its name says: {cause}")
    if seeming and not (named in ("json", "osm", "kml", "graphml") and "another kind" in seeming):
        raise InputError(f"{path}: {foreign(seeming)}")
    return named or "table"


def _unpack(
    path: Path, archive: zipfile.ZipFile, folder: Path, shape: Shape, layer: str | None
) -> Path | None:
    """Put the one map of an archive in `folder`. A workbook stays as it is, and gives None."""
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not member.filename.startswith("__MACOSX")
    ]
    if any(member.filename in ("xl/workbook.xml", "content.xml") for member in members):
        _check_size(path, members, MAX_BYTES)
        return None
    datasets = {dataset for member in members if (dataset := _dataset(member))}
    chosen = _choose(path, archive, sorted(datasets), shape, layer)
    parts = [member for member in members if _is_part_of(chosen, member)]
    _check_size(path, parts, MAX_UNPACKED_BYTES)
    unpacked = {member.filename: Path(archive.extract(member, folder)) for member in parts}
    return unpacked.get(str(chosen)) or next(iter(unpacked.values())).parent


def _is_part_of(dataset: PurePosixPath, member: zipfile.ZipInfo) -> bool:
    if dataset.suffix.lower() == ".shp":  # Its other files differ only in their endings.
        return PurePosixPath(member.filename).with_suffix("") == dataset.with_suffix("")
    return _dataset(member) == dataset


def _dataset(member: zipfile.ZipInfo) -> PurePosixPath | None:
    """The map that `member` may be, or the File Geodatabase, a folder, that it is in."""
    name = PurePosixPath(member.filename)
    if name.parent.suffix.lower() == ".gdb":
        return name.parent
    return name if kind_by_name(name.name) and not name.name.startswith(".") else None


def _choose(
    path: Path,
    archive: zipfile.ZipFile,
    datasets: list[PurePosixPath],
    shape: Shape,
    layer: str | None,
) -> PurePosixPath:
    def has_shape(shapefile: PurePosixPath) -> bool:
        with archive.open(str(shapefile)) as file:
            return int.from_bytes(file.read(33)[32:]) % 10 == _SHAPE_CODES[shape]

    # Beside a map, tables and JSON are its description.
    maps = [one for one in datasets if one.suffix.lower() not in (".csv", ".json", ".xlsx")]
    maps = maps or datasets
    if not maps:
        is_office = "[Content_Types].xml" in archive.namelist()
        what = "an Office document" if is_office else "an archive with no map"
        raise InputError(f"{path}: {foreign(what)}")
    if len(maps) == 1:
        return maps[0]
    if layer is None:
        maps = [one for one in maps if one.suffix.lower() != ".shp" or has_shape(one)] or maps
    stems = [one.stem for one in maps]
    names = stems if len(set(stems)) == len(stems) else list(map(str, maps))
    return maps[names.index(choose_layer(path, names, layer, shape))]


def _check_size(path: Path, members: list[zipfile.ZipInfo], most: int) -> None:
    """No member is ever unpacked to more than it declares, so that can be trusted."""
    if sum(member.file_size for member in members) > most:
        raise InputError(
            f"{path} unpacks to more than the limit of {most // 2**20} MB. Export a smaller area."
        )
