"""From each kind of source to `Roads`. A reader and its libraries are loaded only when used."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from islands.formats.text import some_of
from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.readers.files.source import Source, opened
from islands.streets.roads import Roads
from islands.streets.sources import require

if TYPE_CHECKING:
    from islands.streets.readers.graph import Graph


def read_roads(source: "str | PathLike[str] | Graph", options: Options, account: Account) -> Roads:
    if isinstance(source, str | PathLike):
        hints = options.encoding, options.layer, options.crs
        with opened(Path(source), "LineString", account, *hints) as file:
            roads = replace(_read_file(file, options), source=str(Path(source)))
    else:
        from islands.streets.readers.graph import read_graph

        roads = read_graph(source, options, account)
    if not roads.streets:
        causes = some_of((each.reason for each in (*roads.closed, *roads.others)), 3)
        why = f" Each {causes}." if causes else ""
        raise InputError(f"{roads.source} has no road that a truck may drive.{why}")
    return roads


def _read_file(source: Source, options: Options) -> Roads:
    match source.kind:
        case "osm":
            require("reading OpenStreetMap", "osmium")
            from islands.streets.readers.osm.ways import roads_of
            from islands.streets.readers.osm.xml_and_pbf import read_extract

            extract = read_extract(source.path, source.encoding, source.account)
            return roads_of(source.path, extract, options, source.account)
        case "json":
            return _read_json(source, options)
        case "graphml":
            from islands.streets.readers.graph import read_graphml

            return read_graphml(source, options)
        case "table" | "workbook":
            from islands.streets.readers.table import read_table

            return read_table(source, options)
        case _:
            from islands.streets.readers.files.layers import read_layer
            from islands.streets.readers.lines import read_lines

            return read_lines(source, read_layer(source), options)


def _read_json(source: Source, options: Options) -> Roads:
    from islands.streets.readers.files import json_maps
    from islands.streets.readers.files.layers import layer_of
    from islands.streets.readers.lines import read_lines
    from islands.streets.readers.osm.overpass_json import extract_of
    from islands.streets.readers.osm.ways import roads_of

    document = json_maps.load(source)
    if isinstance(document.get("elements"), list):
        source.account.note("Format", "OpenStreetMap JSON")
        return roads_of(source.path, extract_of(source.path, document), options, source.account)
    return read_lines(source, layer_of(source, json_maps.collection_of(source, document)), options)
