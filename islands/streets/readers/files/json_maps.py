"""Maps in JSON: GeoJSON, TopoJSON and Esri's. One that says it is incomplete is refused."""

import json
import re
from typing import Any

from islands.formats.foreign import foreign
from islands.model.errors import InputError
from islands.streets.readers.files.gdal import Collection, read_features
from islands.streets.readers.files.record import as_text
from islands.streets.readers.files.source import Source, choose_layer

_PAGE_SIZES = (1000, 2000)
"""What servers of open data send at most, unless they are asked for more."""

_HALF_A_LETTER = re.compile(r"\\(?:(\\|ud[89ab]..\\ud[c-f]..)|ud[89a-f]..)", re.IGNORECASE)
"""A lone surrogate, which is left where a name was cut short, and which no file can hold."""


def load(source: Source) -> dict[str, Any]:
    path = source.path
    try:
        document = json.loads(_with_whole_letters(source.text()))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: the JSON is malformed or cut short ({error.msg})."
        ) from None
    except RecursionError:
        raise InputError(f"{path}: the JSON nests too deep to be a map.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{path}: the JSON has a number too long to be read.") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: {foreign('JSON, but not GeoJSON')}")
    return document


def _with_whole_letters(text: str) -> str:
    """The pattern's group is an escaped backslash or a whole pair of surrogates, which stay."""
    return _HALF_A_LETTER.sub(lambda escape: escape[0] if escape[1] else "\ufffd", text)


def collection_of(source: Source, document: dict[str, Any]) -> Collection:
    _check_whole(source, document)
    match document:
        case {"type": "Topology", "objects": dict()}:
            return _topojson(source, document)
        case {
            "features": [
                {"attributes": _} | {"geometry": {"paths": _} | {"rings": _} | {"x": _}},
                *_,
            ]
        }:
            return _esri(source, document)
        case {"features": list(features)}:
            pass
        case {"type": "Feature"}:
            features = [document]
        case {"type": str(), "coordinates": _} | {"type": "GeometryCollection"}:
            features = [{"geometry": document}]
        case _:
            raise InputError(f"{source.path}: {foreign('JSON, but not GeoJSON')}")
    source.account.note("Format", "GeoJSON")
    credit = as_text(document.get("attribution") or document.get("copyright"))
    return Collection(features, _named_crs(document), credit)


def _check_whole(source: Source, document: dict[str, Any]) -> None:
    features = document.get("features")
    count = len(features) if isinstance(features, list) else 0
    match document:
        case {"exceededTransferLimit": True} | {"properties": {"exceededTransferLimit": True}}:
            cause = f"its server stopped at {count:,} features (exceededTransferLimit)"
        case {"numberMatched": int(total)} | {"totalFeatures": int(total)} if total > count:
            cause = f"it has {count:,} of the {total:,} features that its server counts"
        case {"links": list(links)} if any(_is_next(link) for link in links):
            cause = "it is one page, and links to the next"
        case {"error": error} if error and not count:
            cause = f"its server sent an error, {json.dumps(error)[:150]}"
        case _:
            if count in _PAGE_SIZES:
                source.account.warn(
                    f"{source.path.name} has exactly {count:,} features, where many servers stop. "
                    "Check that the download is whole."
                )
            return
    raise InputError(f"{source.path} is incomplete: {cause}. Download the whole layer as a file.")


def _is_next(link: object) -> bool:
    return isinstance(link, dict) and link.get("rel") == "next"


def _named_crs(document: dict[str, Any]) -> str | None:
    match document.get("crs") or document.get("spatialReference"):
        case {"properties": {"name": str(crs)}} | {"wkt": str(crs)} | str(crs):
            return crs
        case {"properties": {"code": code}} | {"latestWkid": code}:
            return f"EPSG:{code}"
        case {"wkid": int(code)}:  # Esri's own codes begin where those of EPSG end.
            return f"{'ESRI' if code > 32767 else 'EPSG'}:{code}"
    return None


def _through_gdal(source: Source, members: dict[str, Any], crs: str | None) -> Collection:
    """GDAL gets only these `members`: it would fetch a coordinate system given as a link."""
    text = json.dumps(members).replace("<", "\\u003c")
    return read_features(source.path, text.encode())._replace(crs=crs)


def _topojson(source: Source, document: dict[str, Any]) -> Collection:
    objects = document["objects"]
    fitting = [name for name, each in objects.items() if f'{source.shape}"' in json.dumps(each)]
    layer = choose_layer(
        source.path,
        list(objects) if source.layer else fitting or list(objects),
        source.layer,
        source.shape,
    )
    source.account.note("Format", "TopoJSON")
    members = {"type": "Topology", "objects": {"layer": objects[layer]}}
    members |= {key: document[key] for key in ("transform", "arcs") if key in document}
    return _through_gdal(source, members, _named_crs(document))


def _esri(source: Source, document: dict[str, Any]) -> Collection:
    """GDAL reads the shapes. It would cut the attributes to the types of the first feature's."""
    features = [each for each in document["features"] if isinstance(each, dict)]
    source.account.note("Format", "Esri JSON")
    if source.shape == "Point":
        return Collection(list(map(_esri_point, features)), _named_crs(document))
    kind = "esriGeometryPolyline" if source.shape == "LineString" else "esriGeometryPolygon"
    part = "paths" if source.shape == "LineString" else "rings"
    drawn = [each for each in features if isinstance(each.get("geometry"), dict)]
    if any("curvePaths" in each["geometry"] for each in drawn):
        raise InputError(f"{source.path} has true curves. Export it without them, or as GeoJSON.")
    drawn = [each for each in drawn if part in each["geometry"]]
    shapes = [
        {"attributes": {"row": n}, "geometry": {part: each["geometry"][part]}}
        for n, each in enumerate(drawn)
    ]
    members = {
        "geometryType": kind,
        "fields": [{"name": "row", "type": "esriFieldTypeInteger"}],
        "features": shapes,
    }
    crs = _named_crs(document) or (_named_crs(drawn[0]["geometry"]) if drawn else None)
    collection = _through_gdal(source, members, crs)
    for feature in collection.features:
        feature["properties"] = drawn[feature["properties"]["row"]].get("attributes")
        del feature["id"]  # GDAL's own count, from 0.
    collection.features.extend({} for _ in range(len(features) - len(collection.features)))
    return collection


def _esri_point(feature: dict[str, Any]) -> dict[str, Any]:
    point = {"properties": feature.get("attributes")}
    match feature.get("geometry"):
        case {"x": int(x) | float(x), "y": y}:
            point["geometry"] = {"type": "Point", "coordinates": [x, y]}
    return point
