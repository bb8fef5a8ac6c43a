"""Reading through GDAL. It picks its format by content, so it sees only what we have checked."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from islands.formats.text import Decoded, decode
from islands.model import limits
from islands.model.errors import InputError
from islands.streets.readers.files.source import Source, choose_layer
from islands.streets.sources import first_bytes, require

MAX_FEATURES = 5 * limits.MAX_EDGES

_NAMES = {"gpkg": "GeoPackage", "shp": "Shapefile", "fgb": "FlatGeobuf", "gdb": "File Geodatabase"}
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")

_DEFAULT_CODE_PAGES = (0, 87)
"""In the header of a .dbf these say nothing: 87 is whatever the writer's system had."""


class Collection(NamedTuple):
    """Features as GeoJSON has them."""

    features: list[Any]
    crs: str | None
    credit: str = ""


def read_dataset(source: Source) -> Collection:
    """A GeoPackage, a Shapefile, a FlatGeobuf or a File Geodatabase."""
    path = source.path
    if b"<OGRVRT" in first_bytes(path):
        raise InputError(f"{path} points to other data, and holds none. Export it again.")
    if source.kind == "shp":
        _find_sidecars(source)
    with gdal(path) as pyogrio:
        kinds = {
            str(name): str(kind) for name, kind in pyogrio.list_layers(path.absolute()) if kind
        }
        fitting = [name for name, kind in kinds.items() if source.shape in kind] or list(kinds)
        layer = choose_layer(
            path, list(kinds) if source.layer else fitting, source.layer, source.shape
        )
        unsure = source.kind == "shp" and (source.encoding or not _names_its_encoding(path))
        # Latin-1 has a letter for every byte, so the bytes can be had back and decoded by us.
        collection = read_features(
            path, path.absolute(), layer, encoding="ISO-8859-1" if unsure else None
        )
    name = _NAMES[source.kind]
    source.account.note("Format", f"{name}, layer {layer}" if len(kinds) > 1 else name)
    decoded = _recode(source, collection) if unsure else Decoded("", "as the file says")
    source.account.note_encoding(path, decoded)
    return collection


def read_features(
    path: Path, dataset: Path | bytes, layer: str | None = None, **options: Any
) -> Collection:
    """One layer of `dataset`, which is `path` or what has been made of it."""
    with gdal(path) as pyogrio:
        import shapely

        meta, ids, shapes, columns = pyogrio.raw.read(
            dataset,
            layer=layer,
            force_2d=True,
            return_fids=True,
            datetime_as_string=True,
            max_features=MAX_FEATURES + 1,
            **options,
        )
        if shapes is None:
            return Collection([], None)
        if len(shapes) > MAX_FEATURES:
            raise InputError(f"{path} has over {MAX_FEATURES:,} features. Export a smaller area.")
        texts = shapely.to_geojson(shapely.from_wkb(shapes, on_invalid="ignore"))
    rows = zip(ids.tolist(), texts, *(column.tolist() for column in columns), strict=True)
    features = [
        {
            "id": own_id,
            "geometry": json.loads(text or "null"),
            "properties": dict(zip(meta["fields"], values, strict=True)),
        }
        for own_id, text, *values in rows
    ]
    return Collection(features, meta["crs"])


@contextmanager
def gdal(path: Path) -> Iterator[Any]:
    """pyogrio, with its failures turned into errors about `path`."""
    require(f"reading {path.name}", "pyogrio", "shapely")
    import pyogrio
    import shapely

    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL remarks on heights and measures.
            yield pyogrio
    except InputError:
        raise
    except (RuntimeError, OSError, ValueError, IndexError, shapely.GEOSException) as error:
        cause = re.sub(r"'?/vsimem/[^\s']*'?", "it", str(error).split(";")[0])
        raise InputError(f"{path} cannot be read ({cause}). Export it again.") from None


def _sidecar(path: Path, ending: str) -> Path | None:
    spellings = (path.with_suffix(each) for each in (ending, ending.upper()))
    return next((each for each in spellings if each.exists()), None)


def _find_sidecars(source: Source) -> None:
    for ending in _SIDECARS:
        if sidecar := _sidecar(source.path, ending):
            source.account.files.append(sidecar)
        elif ending in (".shx", ".dbf"):
            missing = source.path.with_suffix(ending).name
            raise InputError(f"{source.path} needs {missing} beside it. Copy it too.")


def _names_its_encoding(path: Path) -> bool:
    header = first_bytes(_sidecar(path, ".dbf") or path)
    code_page = int.from_bytes(header[29:30])
    return bool(_sidecar(path, ".cpg")) or code_page not in _DEFAULT_CODE_PAGES


def _recode(source: Source, collection: Collection) -> Decoded:
    """Decode all text that was read as Latin-1 again, in one piece so that it is decoded alike."""
    cells = (
        item for each in collection.features for pair in each["properties"].items() for item in pair
    )
    texts = list({text: None for text in cells if isinstance(text, str) and not text.isascii()})
    raws = [text.encode("latin-1", errors="replace") for text in texts]
    try:
        decoded = decode(b"\x1f".join(raws), source.encoding)
    except InputError as error:
        raise InputError(f"{source.path}: {error}") from None
    recoded = dict(zip(texts, decoded.text.split("\x1f"), strict=False))
    for feature in collection.features:
        feature["properties"] = {
            recoded.get(key, key): recoded.get(value, value)
            for key, value in feature["properties"].items()
        }
    return decoded
