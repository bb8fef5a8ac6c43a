"""Whether a truck may drive a way or pass a node, and if not, why not."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import Literal, NamedTuple, TypeAlias

from islands.streets.readers.osm.limits import SIZES, conditional_rules, read_limit, unit_of
from islands.streets.readers.osm.tags import (
    FOR_ACCESS,
    FORBIDDEN,
    MODES,
    OPEN,
    Tags,
    is_roundabout,
    values_of,
    word_set,
)
from islands.streets.truck import Truck

ACCESS_KEYS = (*MODES, "access")

BEARS_ON_ACCESS = re.compile(
    rf"(max({'|'.join(SIZES)})|{'|'.join(ACCESS_KEYS)}|motorcar|oneway|junction|highway|service|"
    r"barrier|kerb|locked|impassable|smoothness|status)(:.*)?"
)
"""The keys that a verdict can depend on."""

_LIMIT = re.compile(rf"max({'|'.join(SIZES)})((?::\w+)*)")
_BINDING = word_set("hgv goods motor_vehicle vehicle physical legal lanes")
_PURPOSES = word_set("destination delivery")
_NO_THOROUGHFARE = word_set("drive-through drive_through driveway parking_aisle")
_PASSABLE = word_set(
    "no gate swing_gate sliding_gate bump_gate hampshire_gate entrance cattle_grid toll_booth "
    "border_control sally_port height_restrictor arch"
)
_ALONG, _AGAINST = word_set("yes true 1"), word_set("-1 reverse")
_TWO_WAY = word_set("no false 0 alternating")


class Level(IntEnum):
    OPEN = 0
    FOR_ACCESS = 1
    CLOSED = 2


class Ruling(NamedTuple):
    """How far a truck is let in, and by what: "a weight limit of 7.5 t" or "access=private"."""

    level: Level
    cause: str = ""


Doubt: TypeAlias = Literal["unread limit", "unknown value", "timed rule"]


class Verdict(NamedTuple):
    """The rulings along a way and against it, and the tags that could not be fully obeyed."""

    forward: Ruling
    backward: Ruling
    doubts: frozenset[tuple[Doubt, str]] = frozenset()


def judge_way(way: Tags, truck: Truck) -> Verdict:
    reading = _Reading(way, truck)
    forward, backward = (reading.of_way(direction) for direction in ("forward", "backward"))
    return Verdict(forward, backward, frozenset(reading.doubts))


def judge_node(node: Tags, truck: Truck) -> Verdict:
    """A node has no direction, so what holds for either holds for both."""
    reading = _Reading(node, truck)
    ruling = _strictest(*(reading.of_node(direction) for direction in ("forward", "backward")))
    return Verdict(ruling, ruling, frozenset(reading.doubts))


def _strictest(*rulings: Ruling | None) -> Ruling:
    return max(filter(None, rulings), key=lambda one: one.level, default=Ruling(Level.OPEN))


def _level_of(value: str) -> Level | None:
    """Of "agricultural;delivery" any one will do."""
    for words, level in zip((OPEN, FOR_ACCESS, FORBIDDEN), Level, strict=True):
        if values_of(value) & words:
            return level
    return None


class _Reading:
    """One set of tags, held to one truck. `doubts` gathers what could not be fully obeyed."""

    def __init__(self, tags: Tags, truck: Truck) -> None:
        self.doubts: set[tuple[Doubt, str]] = set()
        self._tags = tags
        self._truck = truck

    def of_way(self, direction: str) -> Ruling:
        rulings = (*self._limits(direction), self._access(direction), *self._nature())
        return _strictest(*rulings, self._one_way(direction))

    def of_node(self, direction: str) -> Ruling:
        """Access tags beat the kind of barrier and its lock, but not a limit."""
        tags, access = self._tags, self._access(direction)
        barrier = tags.get("barrier", "no")
        passable = barrier in _PASSABLE or (barrier == "kerb" and tags.get("kerb") != "raised")
        locked = "barrier" in tags and tags.get("locked") == "yes"
        kind = barrier.replace("_", " ").replace("yes", "barrier")
        name = f"a locked {kind}" if locked else f"a {kind}"
        if access is None and (locked or not passable):
            access = Ruling(Level.CLOSED, name)
        elif access and "barrier" in tags:
            access = access._replace(cause=f"{name} with {access.cause}")
        return _strictest(*self._limits(direction), access)

    def _tag(self, key: str) -> str:
        return f"{key}={self._tags[key]}"

    def _present(self, keys: Iterable[str]) -> Iterator[str]:
        return (key for key in keys if key in self._tags)

    def _nature(self) -> Iterator[Ruling]:
        """The rulings that follow from a way's state, or from what kind of service road it is."""
        for key, value in (
            ("impassable", "yes"),
            ("smoothness", "impassable"),
            ("status", "impassable"),
            ("service", "emergency_access"),
        ):
            if self._tags.get(key) == value:
                yield Ruling(Level.CLOSED, self._tag(key))
        if self._tags.get("service") in _NO_THOROUGHFARE:
            yield Ruling(Level.FOR_ACCESS, self._tag("service"))

    def _one_way(self, direction: str) -> Ruling | None:
        tags, keys = self._tags, [*(f"oneway:{mode}" for mode in MODES), "oneway"]
        for key in self._present(f"{key}:conditional" for key in keys):
            rules = conditional_rules(tags[key], self._truck)
            if any(value not in _TWO_WAY and truth != "never" for value, truth in rules):
                self.doubts.add(("timed rule", self._tag(key)))
        if not (key := next(self._present(keys), "")):
            implied = is_roundabout(tags) or tags.get("highway", "").startswith("motorway")
            return Ruling(Level.CLOSED, "one-way") if implied and direction == "backward" else None
        values = values_of(tags[key])
        if not values <= _ALONG | _AGAINST | _TWO_WAY | {"reversible"}:
            self.doubts.add(("unknown value", self._tag(key)))
        # A reversible road's direction depends on the hour, which a plan does not know.
        closing = {"reversible", *(_AGAINST if direction == "forward" else _ALONG)}
        return Ruling(Level.CLOSED, self._tag(key)) if values & closing else None

    def _access(self, direction: str) -> Ruling | None:
        """The narrowest class of vehicle that has a rule decides. None if none has."""
        excepted = False
        for mode in ("hgv", "motorcar", *ACCESS_KEYS[1:]):
            directed = f"{mode}:{direction}"
            keys = f"{directed}:conditional", directed, f"{mode}:conditional", mode
            for key in self._present(keys):
                level, exception = self._level(key)
                excepted |= exception
                # Where a car may not go a truck may not either, but a car's leave is not a truck's.
                if level is not None and (mode != "motorcar" or level is not Level.OPEN):
                    return Ruling(
                        min(level, Level.FOR_ACCESS) if excepted else level, self._tag(key)
                    )
        return None

    def _level(self, key: str) -> tuple[Level | None, bool]:
        """What an access tag lays down for the truck, and if it excepts those who need access."""
        if not key.endswith(":conditional"):
            if (level := _level_of(self._tags[key])) is None:
                self.doubts.add(("unknown value", self._tag(key)))
            return level, False
        level, excepted = None, False
        for value, truth in conditional_rules(self._tags[key], self._truck):
            found = _level_of(value)
            if truth == "always":
                level = found
            elif truth == "for access" and found in (Level.OPEN, Level.FOR_ACCESS):
                excepted = True
            elif truth != "never" and found is not Level.OPEN:
                self.doubts.add(("timed rule", self._tag(key)))
        return level, excepted

    def _limits(self, direction: str) -> Iterator[Ruling]:
        """A ruling for each limit that is exceeded. One that is physical or unread excepts none."""
        exceeded: list[tuple[str, str]] = []
        excepted: set[str] = set()
        for key, size, qualifiers in self._limit_keys(direction):
            for value, truth in self._limit_rules(key, qualifiers):
                limit = read_limit(value, size)
                fits = limit is not None and getattr(self._truck, size) <= limit
                if truth == "for access" and fits:
                    excepted.add(size)
                elif truth == "at times" and not fits:
                    self.doubts.add(("timed rule", self._tag(key)))
                elif truth == "never" or fits:
                    continue
                elif limit is None:
                    self.doubts.add(("unread limit", self._tag(key)))
                    exceeded.append(("", f"a limit that cannot be read, {self._tag(key)}"))
                else:
                    cause = f"a limit of {limit:.3g} {unit_of(size)} on {size.replace('_', ' ')}"
                    exceeded.append(("" if "physical" in qualifiers else size, cause))
        for size, cause in exceeded:
            yield Ruling(Level.FOR_ACCESS if size in excepted else Level.CLOSED, cause)

    def _limit_keys(self, direction: str) -> Iterator[tuple[str, str, set[str]]]:
        """The limits that concern a truck in this direction: their keys, sizes and qualifiers."""
        for key in self._tags:
            if match := _LIMIT.fullmatch(key):
                qualifiers = set(match[2].split(":")[1:])
                if qualifiers <= {*_BINDING, *_PURPOSES, direction, "conditional"}:
                    yield key, SIZES[match[1]], qualifiers

    def _limit_rules(self, key: str, qualifiers: set[str]) -> list[tuple[str, str]]:
        if "conditional" in qualifiers:
            return list(conditional_rules(self._tags[key], self._truck))
        return [(self._tags[key], "for access" if qualifiers & _PURPOSES else "always")]
