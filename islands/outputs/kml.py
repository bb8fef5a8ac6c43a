"""A plan as KML: folders of streets, routes and stops, in each route's colour."""

import colorsys
from collections.abc import Iterator

from islands.outputs import layers
from islands.outputs.layers import Feature
from islands.outputs.shown import Shown
from islands.outputs.xml_text import elements

_GOLDEN_SHARE = 0.382
"""Of the range of hues, from one route to the next. It keeps any few in a row far apart."""
_LEFT_OUT = "ff1c19d7"


def dumps(shown: Shown) -> str:
    street_map = shown.street_map
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        elements(name=street_map.instance.name, Snippet=street_map.credit),
        _style("left-out", _LEFT_OUT),
        *(_style(f"route-{number}", _colour(number)) for number, _ in shown.journeys),
    ]
    for layer in (layers.streets, layers.routes, layers.stops):
        # A route's whole line would hide the streets that others serve.
        visibility = elements(visibility=int(layer is not layers.routes))
        lines.append(f"<Folder>{elements(name=layer.__name__)}{visibility}")
        lines += ["".join(_placemark(feature, visibility)) for feature in layer(shown)]
        lines.append("</Folder>")
    return "\n".join([*lines, "</Document></kml>\n"])


def _placemark(feature: Feature, visibility: str) -> Iterator[str]:
    properties, is_point = dict(feature.properties), len(feature.line) == 1
    yield f"<Placemark>{elements(name=properties.pop('name'))}{visibility}"
    if not is_point:
        route = properties.get("route")
        yield elements(styleUrl=f"#route-{route}" if route else "#left-out")
    yield "<ExtendedData>"
    for name, value in properties.items():
        if value not in ("", None):
            yield f'<Data name="{name}">{elements(value=value)}</Data>'
    yield "</ExtendedData>"
    points = elements(coordinates=" ".join(f"{x:.7f},{y:.7f}" for x, y in feature.line))
    yield f"<Point>{points}</Point>" if is_point else f"<LineString>{points}</LineString>"
    yield "</Placemark>"


def _style(name: str, colour: str) -> str:
    return f'<Style id="{name}"><LineStyle>{elements(color=colour, width=3)}</LineStyle></Style>'


def _colour(number: int) -> str:
    """Opacity, blue, green and red. Red is kept for what is left out."""
    hue = 0.08 + 0.8 * (number * _GOLDEN_SHARE % 1)
    red, green, blue = (round(255 * share) for share in colorsys.hsv_to_rgb(hue, 0.9, 0.8))
    return f"ff{blue:02x}{green:02x}{red:02x}"
