"""What a file that we cannot read seems to be, so that its owner can be told."""

import re

WHAT_WE_READ = (
    "Islands reads benchmark files (the judge's, CARPLIB, mixed, general and postman formats) "
    "and maps: OpenStreetMap, GeoJSON, GeoPackage, Shapefile, File Geodatabase, FlatGeobuf, KML, "
    "TopoJSON, Esri JSON, GraphML, CSV, xlsx and ods."
)

_XML = rb"\s*(<\?xml[^>]*>\s*)?(<!--(?:(?!-->).)*-->\s*)*"
_SIGNATURES = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*": "a picture",
    rb"\xd0\xcf\x11\xe0": "an old Office file, such as an .xls workbook",
    rb"\0\x01\0\0Standard (Jet|ACE)": "an Access database or a Personal Geodatabase",
    rb"PAR1|ARROW1": "a Parquet or Arrow table",
    rb"7z\xbc\xaf|Rar!|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar": "an archive to unpack first",
    rb"AC10\d\d|\s*0\s+SECTION\s": "a CAD drawing",
    rb"\xff\xe0\x04o5[mc]": "OpenStreetMap data as o5m, which `osmium cat` converts",
    rb"\x03.[\x01-\x0c][\x01-\x1f]...\0": "the .dbf table of a Shapefile, whose .shp is the map",
    rb"version https://git-lfs": "a Git LFS pointer, in place of the file itself",
    rb"(GEOGCS|PROJCS)\[": "the .prj file of a Shapefile, whose .shp is the map",
    rb"(?i:!table|version \d+\s+charset)": "a MapInfo file",
    _XML + rb"(?i:<!doctype html|<html)": "a web page, perhaps an error in place of a download",
    _XML + rb"<gpx": "a GPX track",
    _XML + rb"<(!DOCTYPE )?qgis": "a QGIS project, which only names its maps",
    _XML + rb"<(\w+:)?FeatureCollection": "GML",
    _XML + rb"<osm": "an OpenStreetMap map",
    _XML + rb"<[A-Za-z]": "XML of another kind",
    rb'\s*\{\s*"format":\s*"islands-': "an answer or a checkpoint, and not what it solves",
    rb'\s*(\{\s*"|\[\s*[\[{])': "JSON of another kind",
    rb"PK\x03\x04": "a zip archive",
}


def seems_to_be(head: bytes) -> str | None:
    """What a file is that begins with `head`, unless it is plain text or nothing that we know."""
    head = head[:2000].removeprefix(b"\xef\xbb\xbf")
    return next((what for mark, what in _SIGNATURES.items() if re.match(mark, head, re.S)), None)


def foreign(what: str) -> str:
    """The cause, for an error that names a file."""
    return f"this seems to be {what}. {WHAT_WE_READ}"
