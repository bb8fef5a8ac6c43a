"""A journey as directions: one cue for each turn, however many junctions lie between."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from islands.formats.text import counted
from islands.streets import geometry
from islands.streets.driving.journey import Journey, Stretch, Visit, metres
from islands.streets.driving.priorities import standings
from islands.streets.driving.signs import Signs, name_of, nearest_names
from islands.streets.kerbs import Kerb
from islands.streets.options import Priority
from islands.streets.turns import Turn
from islands.streets.units import Units, format_time

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_SLIGHT, _SHARP = 20, 125
"""Degrees from which a fork is worth a word, and from which a turn is sharp."""

_SCRAP = 12
"""Metres. A shorter row is over before it can be read, and joins the one before."""

_ONWARD = "Continue"


class Cue(NamedTuple):
    """One row for the driver. `seconds` since the start and `load` are as at its end.

    Attributes:
        start: The cross street at which serving starts, and `end` where it stops.
        stretches: Those of the journey that it covers.
    """

    turn: str
    street: str
    action: Literal["serve", "drive through", "dump"]
    trip: int
    seconds: float
    load: float = 0
    stretches: tuple[Stretch, ...] = ()
    start: str = ""
    end: str = ""
    kerb: Kerb | None = None
    note: str = ""
    refills: bool = False

    @property
    def distance(self) -> float:
        return metres(self.stretches)

    @property
    def served(self) -> float:
        return metres(self.stretches, served=True)

    @property
    def pickups(self) -> int:
        return sum(stretch.pickups for stretch in self.stretches)

    @property
    def task(self) -> str:
        """What to do after the turn: "Serve Elm St from 1st Ave to 4th Ave"."""
        if self.action == "dump":
            return f"{'Refill' if self.refills else 'Empty or refill'} at {self.street}"
        if self.action != "serve":
            return self.street
        span = f" from {self.start} to {self.end}" if self.start else ""
        return f"Serve {self.street}{span}"


def cues(journey: Journey, signs: Signs, units: Units, priorities: Sequence[Priority]) -> list[Cue]:
    found = _without_scraps(_Writer(journey, signs).cues(), units)
    found = [_noting(cue, counted(cue.pickups, "stop")) if cue.pickups else cue for cue in found]
    for priority, _, [last] in standings([journey], priorities):
        at = next(at for at, cue in enumerate(found) if any(each is last for each in cue.stretches))
        found[at] = _noting(
            found[at], f"last of {priority.name}, due in {format_time(priority.within)}"
        )
    if found and found[-1].stretches and (stop := signs.stops.get(found[-1].stretches[-1].head)):
        found[-1] = _noting(found[-1], f"finish at {stop}")
    if found and found[0].stretches and (stop := signs.stops.get(found[0].stretches[0].tail)):
        found[0] = _noting(found[0], f"start at {stop}")
    return found


class _Writer:
    def __init__(self, journey: Journey, signs: Signs) -> None:
        self._journey, self._signs = journey, signs
        self._stretches = stretches = journey.stretches
        self._before, self._after = nearest_names(stretches), nearest_names(stretches[::-1])[::-1]

    def cues(self) -> Iterator[Cue]:
        done = 0
        for group in _groups(self._journey):
            if isinstance(group, Visit):
                yield Cue(
                    "Stop",
                    self._site(group, done),
                    "dump",
                    group.trip,
                    group.seconds,
                    refills=self._signs.refills,
                )
            else:
                yield self._cue(group, done)
                done += len(group)

    def _site(self, visit: Visit, done: int) -> str:
        if named := self._signs.stops.get(visit.site):
            return named
        road = name_of(self._stretches[done - 1].street) or self._before[done - 1]
        site = "the refill site" if self._signs.refills else "the dump site"
        return f"{site} on {road}" if road else site

    def _cue(self, group: Sequence[Stretch], at: int) -> Cue:
        signs, first, last, beyond = self._signs, group[0], group[-1], at + len(group)
        previous = self._stretches[at - 1] if at else None
        following = self._stretches[beyond] if beyond < len(self._stretches) else None
        serving = [stretch for stretch in group if stretch.serving]
        cue = Cue(
            _instruction(previous, first),
            signs.road(first.street, self._before[at], self._after[beyond - 1]),
            "serve" if serving else "drive through",
            last.trip,
            last.seconds,
            last.load,
            stretches=tuple(group),
            kerb=serving[0].kerb if serving else None,
        )
        if first.street.roundabout:
            cue = cue._replace(turn=self._way_round(group, following) or cue.turn)
            if len(serving) in (0, len(group)):
                return cue
            first, last, previous, following = serving[0], serving[-1], None, None
        if serving:
            start = signs.cross_street(first.tail, first.street, previous)
            end = signs.cross_street(last.head, last.street, following)
            return cue._replace(start=start, end=end)
        return _noting(cue, f"to {last.head}") if isinstance(last.head, str) else cue

    def _way_round(self, group: Sequence[Stretch], following: Stretch | None) -> str | None:
        """Exits are counted from the last time that the truck passes the road that it came by."""
        if following is None or following.street.roundabout:
            return None
        passed = [stretch.head for stretch in group[:-1]]
        laps = [index + 1 for index, junction in enumerate(passed) if junction == group[0].tail]
        number = 1 + sum(map(self._signs.exits, passed[max(laps, default=0) :]))
        ending = {1: "st", 2: "nd", 3: "rd"}.get(number if number < 20 else number % 10, "th")
        rounds = {0: "", 1: "once round, then "}.get(len(laps), f"{len(laps)} times round, then ")
        return f"Roundabout, {rounds}{number}{ending} exit"


def _groups(journey: Journey) -> Iterator[list[Stretch] | Visit]:
    for _, run in groupby(journey.parts, type):
        group: list[Stretch] = []
        for part in run:
            if isinstance(part, Visit):
                yield part
            elif group and not _carries_on(group[-1], part):
                yield group
                group = [part]
            else:
                group.append(part)
        if group:
            yield group


def _carries_on(previous: Stretch, stretch: Stretch) -> bool:
    if previous.street.roundabout or stretch.street.roundabout:
        return previous.street.roundabout and stretch.street.roundabout
    if stretch.turn in (Turn.LEFT, Turn.RIGHT) or stretch.turns_round:
        return False
    ours, theirs = (
        (name_of(each.street) or each.street.label, each.serving, each.kerb)
        for each in (previous, stretch)
    )
    return ours == theirs


def _instruction(previous: Stretch | None, stretch: Stretch) -> str:
    if previous is None or stretch.manoeuvre is None:
        if not stretch.line:
            return "Start"
        return f"Head {_COMPASS[round(geometry.heading(stretch.line) / 45) % 8]}"
    turn, angle = stretch.manoeuvre
    side = "right" if angle > 0 else "left"
    if stretch.turns_round:
        return "Make a U-turn" if turn is Turn.U_TURN else "Turn round at the end"
    if previous.street.roundabout != stretch.street.roundabout:
        return "Enter the roundabout" if stretch.street.roundabout else _ONWARD
    if turn in (Turn.LEFT, Turn.RIGHT):
        return f"Turn sharp {side}" if abs(angle) >= _SHARP else f"Turn {side}"
    return f"Bear {side}" if turn is Turn.STRAIGHT and abs(angle) >= _SLIGHT else _ONWARD


def _without_scraps(written: Iterator[Cue], units: Units) -> list[Cue]:
    """Fold away each scrap: a row too short to read. Its turn is told with the next row's.

    What it serves becomes a note on the row before.
    """
    rows, owed = list(written), ""
    kept = rows[:1]
    for cue, following in zip(rows[1:], [*rows[2:], None], strict=False):
        last, turns = kept[-1], [turn for turn in (owed, cue.turn) if turn not in ("", _ONWARD)]
        cue = cue._replace(turn=", then ".join([*turns[:1], *map(_lower, turns[1:])]) or _ONWARD)
        owed = ""
        if following and last.stretches and len(turns) < 2 and _is_scrap(cue, following):
            kept[-1], owed = _joined(last, cue), cue.turn
            if cue.action == "serve":
                kept[-1] = _noting(
                    kept[-1], f"then serve {units.length(cue.served)} of {cue.street}"
                )
        elif cue.turn == _ONWARD and last.stretches and _purpose(cue) == _purpose(last):
            kept[-1] = _joined(last, cue)._replace(end=cue.end)
        else:
            kept.append(cue)
    return kept


def _is_scrap(cue: Cue, following: Cue) -> bool:
    if not cue.stretches or not following.stretches or cue.distance >= _SCRAP:
        return False
    first, onward = cue.stretches[0], following.stretches[0]
    turns_round = first.turns_round or onward.turns_round
    return bool(first.line) and not (turns_round or first.street.roundabout)


def _purpose(cue: Cue) -> tuple[object, ...]:
    return cue.street, cue.action, cue.kerb, cue.note


def _joined(cue: Cue, rest: Cue) -> Cue:
    return cue._replace(
        stretches=cue.stretches + rest.stretches, seconds=rest.seconds, load=rest.load
    )


def _noting(cue: Cue, note: str) -> Cue:
    return cue._replace(note="; ".join(filter(None, [cue.note, note])))


def _lower(turn: str) -> str:
    return turn[0].lower() + turn[1:]
