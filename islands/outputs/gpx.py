"""Routes as GPX: as tracks to look at, or as routes for a navigator to follow.

A track is only a line. Where it crosses or overlaps itself, as ours do at most junctions, a
navigator cannot tell which way it goes on. A route's points are visited in order.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from islands.outputs.shown import Shown
from islands.outputs.xml_text import elements
from islands.streets import geometry
from islands.streets.driving.cues import Cue
from islands.streets.driving.journey import Journey, Visit
from islands.streets.driving.priorities import standings
from islands.streets.geometry import Point
from islands.streets.kerbs import KERB_WORDS
from islands.streets.street_map import StreetMap
from islands.streets.units import format_time

_MOST_POINTS = 50
"""In a route that a Garmin is to follow on roads."""
_FEWEST_POINTS = 35
"""In any part of a longer route but the last. The rest leave a choice of where to end it."""

_PAST_THE_TURN = 15
"""Metres. A point on the junction itself would not say which street to take."""
_SHAPING = 250
"""Metres without a point after which a navigator might take a way of its own."""


class _RoutePoint(NamedTuple):
    point: Point
    name: str
    description: str


def dumps(shown: Shown) -> str:
    tracks = (_track(shown.street_map, *numbered) for numbered in shown.journeys)
    return _document(shown, (line for track in tracks for line in track))


def dumps_for_navigators(shown: Shown) -> str:
    lines = []
    for number, journey in shown.journeys:
        parts = list(_parts(list(_route_points(shown.street_map.cues(journey)))))
        for part, points in enumerate(parts, 1):
            title = elements(name=f"Route {number}, part {part} of {len(parts)}")
            lines.append(f"<rte>{title}{elements(desc=journey.crew) if journey.crew else ''}")
            lines += [
                f"<rtept {_position(point)}>{elements(name=name, desc=description)}</rtept>"
                for point, name, description in points
            ]
            lines.append("</rte>")
    return _document(shown, lines)


def _document(shown: Shown, body: Iterable[str]) -> str:
    street_map = shown.street_map
    waypoints = [elements(name=label) for _, label in street_map.stop_labels]
    points = [street_map.stops[stop] for stop, _ in street_map.stop_labels]
    for street, reason in shown.left_out:
        waypoints.append(elements(name=f"Left out: {street.label}", desc=f"It {reason}."))
        points.append(geometry.midpoint(street.line))
    for pickup, reason in shown.strays:
        if pickup.point:
            waypoints.append(elements(name=f"Left out: {pickup.name}", desc=f"It {reason}."))
            points.append(pickup.point)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="Islands" xmlns="http://www.topografix.com/GPX/1/1">',
        f"<metadata>{elements(name=street_map.instance.name, desc=street_map.credit)}</metadata>",
        *(f"<wpt {_position(at)}>{text}</wpt>" for at, text in zip(points, waypoints, strict=True)),
    ]
    return "\n".join([*lines, *body, "</gpx>\n"])


def _track(street_map: StreetMap, number: int, journey: Journey) -> Iterator[str]:
    length = street_map.units.length
    site = "refill site" if street_map.instance.refills else "dump site"
    facts = [journey.crew] if journey.crew else []
    facts.append(f"{length(journey.distance)} in {format_time(journey.seconds)}")
    facts.append(f"{length(journey.served)} served")
    facts += [str(each).removesuffix(".") for each in standings([journey], street_map.priorities)]
    facts += [
        f"trip {part.trip} ends at a {site} after {format_time(part.seconds)}"
        for part in journey.parts
        if isinstance(part, Visit)
    ]
    yield f"<trk>{elements(name=f'Route {number}', desc=', '.join(facts), number=number)}"
    for _, stretches in groupby(journey.stretches, key=lambda stretch: stretch.trip):
        yield "<trkseg>"
        last = kerb = None
        for stretch in stretches:
            for point in stretch.line[1:] if stretch.line[0] == last else stretch.line:
                if stretch.kerb == kerb:
                    yield f"<trkpt {_position(point)}/>"
                else:  # The first new point of a stretch says that the kerb has changed.
                    note = elements(desc=KERB_WORDS[stretch.kerb] or "no kerb")
                    yield f"<trkpt {_position(point)}>{note}</trkpt>"
                last, kerb = point, stretch.kerb
        yield "</trkseg>"
    yield "</trk>"


def _route_points(cues: Sequence[Cue]) -> Iterator[_RoutePoint]:
    """A point just past each turn, named by its step on the sheet, and enough to hold the way."""
    here = next(cue.stretches[0].line[0] for cue in cues if cue.stretches)
    yield _RoutePoint(here, "Start", "")
    for step, cue in enumerate(cues, 1):
        description = "; ".join(
            filter(None, [f"{cue.turn}: {cue.task}", KERB_WORDS[cue.kerb], cue.note])
        )
        if not cue.stretches:
            yield _RoutePoint(here, f"{step} {cue.turn}", description)
            continue
        first, unmarked = cue.stretches[0].line, 0.0
        past = min(_PAST_THE_TURN, geometry.length(first) / 2)
        if cue.stretches[0].turns_round:
            past = 0  # The truck must go all the way there.
        yield _RoutePoint(geometry.cut(first, past)[1][0], f"{step} {cue.turn}", description)
        for index, stretch in enumerate(cue.stretches[1:], 2):
            unmarked += stretch.street.length
            if unmarked > _SHAPING or index == len(cue.stretches):
                unmarked = 0
                yield _RoutePoint(geometry.midpoint(stretch.line), f"{step} Keep on", cue.task)
        here = cue.stretches[-1].line[-1]
    yield _RoutePoint(here, "Finish", "")


def _parts(points: Sequence[_RoutePoint]) -> Iterator[Sequence[_RoutePoint]]:
    """Each ends far from where it began, since a device skips a part that seems to be over."""
    while len(points) > _MOST_POINTS:
        gaps = [geometry.distance(points[0].point, each.point) for each in points[:_MOST_POINTS]]
        end = max(range(_FEWEST_POINTS, _MOST_POINTS), key=gaps.__getitem__)
        yield points[: end + 1]
        points = points[end:]
    yield points


def _position(point: Point) -> str:
    return f'lat="{point[1]:.7f}" lon="{point[0]:.7f}"'
