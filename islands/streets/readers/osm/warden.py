"""Holds a map's roads and barriers to the truck, and says what it could not be sure of."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from islands.formats.text import counted, some_of
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.readers.osm.access import (
    BEARS_ON_ACCESS,
    Doubt,
    Level,
    Ruling,
    Verdict,
    judge_node,
    judge_way,
)
from islands.streets.readers.osm.tags import Tags
from islands.streets.roads import FITS_ALL, Fit
from islands.streets.truck import Truck

_WARNINGS: dict[Doubt, str] = {
    "unread limit": "a limit that cannot be read closes its road: {}. Correct the map.",
    "unknown value": "these rules are not understood, and so not obeyed: {}. Check those roads.",
    "timed rule": "rules for certain hours or conditions are not obeyed: {}. "
    "Give --avoid TAG=VALUE to keep off such a road.",
}


class Passage(NamedTuple):
    """Whether a truck may drive a line as drawn and the other way, and the `cause` if neither.

    Of several kinds of truck it says what any may, and `fit` which may not.
    """

    forward: bool
    backward: bool
    access_only: bool = False
    cause: str = ""
    fit: Fit = FITS_ALL

    @property
    def is_open(self) -> bool:
        return self.forward or self.backward

    def within(self, other: "Passage") -> "Passage":
        """What both allow."""
        return Passage(
            self.forward and other.forward,
            self.backward and other.backward,
            self.access_only or other.access_only,
            self.cause or other.cause,
            self.fit | other.fit,
        )


class _Finding(NamedTuple):
    """What some tags come to. `too_small` has the kinds that pass only at their assumed size."""

    passage: Passage
    doubts: list[tuple[Doubt, str]]
    too_small: list[int]


_Judge: TypeAlias = Callable[[Tags, Truck], Verdict]


@cache
def _bears_on_access(key: str) -> bool:
    return BEARS_ON_ACCESS.fullmatch(key) is not None


class Warden:
    """Judges ways and nodes for every kind of vehicle, and keeps its doubts for `report`."""

    def __init__(self, options: Options) -> None:
        self._kinds = options.kinds
        self._verdicts: dict[object, _Finding] = {}
        self._doubts: dict[Doubt, list[str]] = defaultdict(list)
        self._too_small: dict[int, list[str]] = defaultdict(list)

    def way(self, tags: Tags, name: str) -> Passage:
        return self._judge(judge_way, tags, name) if tags else Passage(True, True)

    def node(self, tags: Tags, name: str) -> Passage:
        return self._judge(judge_node, tags, name)

    def report(self, account: Account) -> None:
        for kind in self._kinds:
            sizes = Truck.of(kind.options).describe(kind.options)
            account.note("Truck", f"{kind.name} ({sizes})" if kind.name else sizes)
        for doubt, places in self._doubts.items():
            account.warn(
                _WARNINGS[doubt].format(some_of(places, 20 if doubt == "unread limit" else 3))
            )
        for index, places in self._too_small.items():
            kind = self._kinds[index]
            truck, lorry = Truck.of(kind.options), Truck.lorry(kind.options)
            sizes = "its weight and height" if kind.name else "--truck-weight and --truck-height"
            account.warn(
                f"{kind.name or 'the truck'} is taken to be {truck.weight:g} t and "
                f"{truck.height:g} m high. One of {lorry.weight:g} t and {lorry.height:g} m would "
                f"be stopped by {counted(len(places), 'limit')}, on {some_of(places, 3)}. "
                f"Give {sizes}."
            )

    def _judge(self, judge: _Judge, tags: Tags, name: str) -> Passage:
        """Most roads of a map have the same few rules, so each mix of them is judged once."""
        rules = tuple(tag for tag in tags.items() if _bears_on_access(tag[0]))
        if (judge, rules) not in self._verdicts:
            self._verdicts[judge, rules] = self._finding(judge, dict(rules))
        passage, doubts, too_small = self._verdicts[judge, rules]
        name = name or "an unnamed road"
        for doubt, tag in doubts:
            self._doubts[doubt].append(f"{tag[:80]} on {name}")
        for index in too_small:
            self._too_small[index].append(name)
        return passage

    def _finding(self, judge: _Judge, tags: Tags) -> _Finding:
        verdicts = [judge(tags, Truck.of(kind.options)) for kind in self._kinds]
        too_small = [
            index
            for index, kind in enumerate(self._kinds)
            if _closures(judge(tags, Truck.lorry(kind.options))) > _closures(verdicts[index])
        ]
        doubts = sorted({doubt for verdict in verdicts for doubt in verdict.doubts})
        return _Finding(_passage(verdicts), doubts, too_small)


def _passage(verdicts: Sequence[Verdict]) -> Passage:
    """What any kind of vehicle may do, by the verdict for each. A set of kinds has a bit each."""

    def kinds(test: Callable[[Verdict], bool]) -> int:
        return sum(1 << index for index, verdict in enumerate(verdicts) if test(verdict))

    every = (1 << len(verdicts)) - 1
    along = kinds(lambda verdict: verdict.forward.level is Level.CLOSED)
    against = kinds(lambda verdict: verdict.backward.level is Level.CLOSED)
    passing = kinds(lambda one: Level.FOR_ACCESS in (one.forward.level, one.backward.level))
    if along == against == every:
        return Passage(
            False, False, cause=_first_cause([verdicts[0].forward, verdicts[0].backward])
        )
    access_only = passing | (along & against) == every
    forward, backward = along != every, against != every
    # What holds for every kind is the passage's to say, and the fit has only the rest.
    fit = Fit(along if forward else 0, against if backward else 0, 0 if access_only else passing)
    return Passage(forward, backward, access_only, "", fit)


def _closures(verdict: Verdict) -> int:
    return verdict.forward.level + verdict.backward.level


def _first_cause(rulings: Iterable[Ruling]) -> str:
    """Being one-way is no reason for a road to be closed, if there is another."""
    return min((one.cause for one in rulings), key=lambda cause: "way" in cause.partition("=")[0])
