"""KML. GDAL reads the shapes, from a copy that has nothing else, since KML can link to servers."""

import html
import re
from xml.etree.ElementTree import Element, SubElement, tostring

from islands.model.errors import InputError
from islands.streets.readers.files.gdal import Collection, read_features
from islands.streets.readers.files.source import Source, choose_layer
from islands.streets.readers.files.xml import local_name, read_xml

_SHAPES = {
    *("MultiGeometry", "Point", "LineString", "Polygon", "LinearRing"),
    *("outerBoundaryIs", "innerBoundaryIs", "coordinates"),
}
_DEEPEST = 8
"""Levels of nested shapes that are copied. A polygon in a MultiGeometry has five."""

_TABLE_ROW = re.compile(r"<t[dh][^<>]*>([^<]*)</t[dh]>\s*<td[^<>]*>([^<]*)</td>", re.IGNORECASE)


def read_kml(source: Source) -> Collection:
    """Folders only sort one map's streets, so all are read unless --layer names one."""
    root = read_xml(source)
    if _below(root, "NetworkLink"):
        raise InputError(
            f"{source.path} links to data elsewhere, which is not fetched. Save the map itself, "
            "with no network link."
        )
    if source.layer:
        folders = {_text(each, "name"): each for each in _below(root, "Folder")}
        root = folders[choose_layer(source.path, list(folders), source.layer, source.shape)]
    placemarks = _below(root, "Placemark")
    source.account.note("Format", "KML")
    if not placemarks:
        return Collection([], None)
    copy = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(copy, "Document")
    for number, placemark in enumerate(placemarks):
        bare = SubElement(document, "Placemark")
        SubElement(bare, "name").text = str(number)
        _copy_shapes(placemark, bare, _DEEPEST)
    read = read_features(source.path, tostring(copy)).features
    shapes = {int(feature["properties"]["Name"]): feature["geometry"] for feature in read}
    features = [
        {"geometry": shapes.get(number), "properties": _properties(placemark)}
        for number, placemark in enumerate(placemarks)
    ]
    return Collection(features, None)


def _below(element: Element, name: str) -> list[Element]:
    return [each for each in element.iter() if local_name(each) == name]


def _text(element: Element, child: str) -> str:
    return next((each.text or "" for each in element if local_name(each) == child), "")


def _copy_shapes(original: Element, copy: Element, depth: int) -> None:
    for child in original if depth else ():
        if (name := local_name(child)) in _SHAPES:
            _copy_shapes(child, added := SubElement(copy, name), depth - 1)
            added.text = child.text


def _properties(placemark: Element) -> dict[str, str]:
    """Attributes are in either kind of extended data or, from ArcGIS, in a table in the balloon."""
    rows = _TABLE_ROW.findall(_text(placemark, "description"))
    pairs = [(html.unescape(key).strip(), html.unescape(value)) for key, value in rows]
    pairs += [(each.get("name", ""), _text(each, "value")) for each in _below(placemark, "Data")]
    pairs += [(each.get("name", ""), each.text or "") for each in _below(placemark, "SimpleData")]
    properties = {key: "" if value == "<Null>" else value for key, value in pairs}
    return {"name": _text(placemark, "name")} | properties
