"""What OpenStreetMap's tags mean for a truck."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from islands.streets import units

Tags: TypeAlias = Mapping[str, str]

CREDIT = "© OpenStreetMap contributors, ODbL"


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_ORDINARY = _set(
    "primary primary_link secondary secondary_link tertiary tertiary_link unclassified "
    "residential living_street road"
)
ROAD_CLASSES = _ORDINARY | _set("motorway motorway_link trunk trunk_link service track")
_BY_PERMISSION = _set("pedestrian busway")
KNOWN_CLASSES = (
    ROAD_CLASSES
    | _BY_PERMISSION
    | _set(
        "footway path steps cycleway bridleway corridor platform elevator construction proposed "
        "raceway bus_guideway escape abandoned"
    )
)

_MODES = ("hgv", "motor_vehicle", "vehicle")
"""The classes of vehicle that a truck belongs to, the narrowest first."""

_ACCESS_KEYS = (*_MODES, "access")
_ALLOWED = _set("yes permissive designated destination delivery official discouraged")
_FORBIDDEN = _set(
    "no private permit customers residents agricultural forestry emergency military psv bus taxi"
)
_PASSABLE = _set(
    "no gate swing_gate sliding_gate bump_gate hampshire_gate entrance cattle_grid toll_booth "
    "border_control sally_port height_restrictor arch"
)
_ALONG, _AGAINST = _set("yes true 1"), _set("-1 reverse")
_SIGNS = {"left_turn": -90, "straight_on": 0, "right_turn": 90, "u_turn": 180}


class Directions(NamedTuple):
    """Whether a line may be driven as it is drawn, and the other way."""

    forward: bool
    backward: bool


class Sign(NamedTuple):
    only: bool
    angle: float | None


@dataclass(frozen=True)
class Truck:
    """A vehicle of this many tonnes and metres."""

    weight: float
    height: float

    def directions(self, way: Tags) -> Directions:
        """Which ways along a highway the truck may drive. Neither, if it is closed."""
        unusable = (
            way.get("area") == "yes"
            or way.get("impassable") == "yes"
            or way.get("service") == "emergency_access"
        )
        if unusable or not is_road(way) or not self._fits(way):
            return Directions(False, False)
        forward, backward = _one_way(way)
        return Directions(
            forward and _may_enter(way, _ACCESS_KEYS, ":forward", otherwise=True),
            backward and _may_enter(way, _ACCESS_KEYS, ":backward", otherwise=True),
        )

    def passes(self, node: Tags) -> bool:
        """Whether the truck gets past a barrier."""
        barrier = node.get("barrier", "no")
        usual = barrier in _PASSABLE or (barrier == "kerb" and node.get("kerb") != "raised")
        if node.get("locked") == "yes" or not self._fits(node):
            return False
        return _may_enter(node, _ACCESS_KEYS, "", otherwise=usual)

    def _fits(self, tags: Tags) -> bool:
        weights = ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv")
        heights = ("maxheight", "maxheight:physical")
        return all(
            size <= (_limit(tags[key], sizes) or size)
            for keys, sizes, size in (
                (weights, units.WEIGHTS, self.weight),
                (heights, units.LENGTHS, self.height),
            )
            for key in keys
            if key in tags
        )


def is_road(way: Tags) -> bool:
    """Whether a highway is for motor vehicles, be it open to a truck or not."""
    road_class = way.get("highway")
    if road_class in _BY_PERMISSION:  # There, a plain access=yes is about people.
        return _may_enter(way, _MODES, "", otherwise=False)
    return road_class in ROAD_CLASSES


def street_fields(way: Tags) -> dict[str, Any]:
    """The fields of a `Street` that follow from a highway's tags."""
    road_class = way["highway"]
    return {
        "road_class": road_class,
        "roundabout": way.get("junction") in ("roundabout", "circular"),
        "to_serve": road_class in _ORDINARY and way.get("motorroad") != "yes",
        "on_request": road_class == "track",
        "speed_limit": _limit(way.get("maxspeed", ""), units.SPEEDS, plain=units.KMH),
    }


def sign(relation: Tags) -> Sign | None:
    """What a turn restriction tells a truck, if it binds one. One with hours binds all day."""
    if {word.strip() for word in relation.get("except", "").split(";")} & set(_MODES):
        return None
    kinds = [*(f"restriction:{mode}" for mode in (*_MODES, "motorcar")), "restriction"]
    if relation.get("type") not in kinds:
        return None
    for key in [*kinds, *(f"{kind}:conditional" for kind in kinds)]:
        if key in relation:
            match = re.match(r"(no|only)_(\w+)", relation[key])
            if match is None or match[2].endswith("on_red"):
                return None
            return Sign(match[1] == "only", _SIGNS.get(match[2]))
    return None


def _one_way(way: Tags) -> Directions:
    keys = [*(f"oneway:{mode}" for mode in _MODES), "oneway"]
    value = next((way[key].lower() for key in keys if key in way), None)
    if value is None:
        implied = way.get("junction") in ("roundabout", "circular")
        return Directions(True, not (implied or way["highway"].startswith("motorway")))
    if value == "reversible":  # Its direction depends on the hour, which a plan does not know.
        return Directions(False, False)
    return Directions(value not in _AGAINST, value not in _ALONG)


def _may_enter(tags: Tags, keys: tuple[str, ...], direction: str, *, otherwise: bool) -> bool:
    for key in keys:
        # Where a car may not go a truck may not either, unless hgv says so.
        if key == "motor_vehicle" and tags.get("motorcar") in _FORBIDDEN:
            return False
        if value := tags.get(key + direction) or tags.get(key):
            values = {word.strip() for word in value.split(";")}
            if values & _ALLOWED or values & _FORBIDDEN:
                return bool(values & _ALLOWED)
    return otherwise


def _limit(value: str, sizes: Mapping[str, float], plain: float = 1) -> float | None:
    if feet := re.fullmatch(r"""(\d+)'\s*(?:(\d+)")?""", value):
        return (int(feet[1]) + int(feet[2] or 0) / 12) * units.FOOT
    if (read := units.quantity(value)) is None:
        return None
    return read.number * (sizes.get(read.unit, 0) if read.unit else plain) or None
