"""Which streets an edit means. `replanning.address` has the forms that an address may take."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise

from islands.formats.text import counted, some_of
from islands.model.edges import Vertex
from islands.model.paths import Links, shortest_path
from islands.streets import geometry
from islands.streets.account import Account
from islands.streets.geometry import Point
from islands.streets.parsers import OptionError, flag_of
from islands.streets.planning.simplify import is_driveway
from islands.streets.replanning.address import Address, name_key
from islands.streets.replanning.line_index import Hit, LineIndex
from islands.streets.replanning.matching import REACH, RENAMED_REACH
from islands.streets.roads import Street

_FROM_A_POINT = 50.0
"""Metres from a street at which a point that someone has typed still means it."""

_UNMOVED = 0.5
"""Metres within which the ends of a street are just where an address has them."""

_STRIDE = 2.0
"""Metres between the points of a line at which a street is looked for."""

_ONE_STREET = 1000.0
"""Metres between the parts of one name beyond which they are different streets."""

_AGAINST_ONE_WAY = 3
"""Times its length that a one-way street counts backwards, so that the other carriageway wins."""

_MOST_SAMPLES = 1000
"""Points of one line at which a street is looked for, however long it is."""


class Finder:
    """Finds addresses among `streets`, and gives their indices."""

    def __init__(self, streets: Sequence[Street], account: Account) -> None:
        self._streets, self._account = streets, account

    def all(self, option: str, texts: Iterable[str], *, may_be_gone: bool = False) -> list[int]:
        """What `find` gives for any of `texts`, each street once."""
        found = (self.find(option, text, may_be_gone=may_be_gone) for text in texts)
        return list(dict.fromkeys(index for indices in found for index in indices))

    def find(self, option: str, text: str, *, may_be_gone: bool = False) -> list[int]:
        """The streets at the address `text`, or an error that blames `option`.

        If the street `may_be_gone` from a newer map, an address with points gets only a warning.
        """
        address = Address.parse(text)
        try:
            if not address.line:
                return self._by_name(address)
            if found := self._by_place(address):
                return found
            if not may_be_gone:
                raise LookupError(self._why_not(address))
        except LookupError as error:
            raise OptionError(f"{flag_of(option)} {text!r}: {error.args[0]}", (option,)) from None
        self._account.warn(f"{flag_of(option)} {text!r} is no street of this map, and is ignored.")
        return []

    @cached_property
    def _named(self) -> dict[str, list[int]]:
        spellings, named = defaultdict(list), defaultdict[str, list[int]](list)
        for index, street in enumerate(self._streets):
            spellings[street.name or ("" if street.line else street.label)].append(index)
        for name, indices in spellings.items():
            named[name_key(name)] += indices
        return dict(named)

    @cached_property
    def _meeting(self) -> dict[Vertex, list[int]]:
        meeting = defaultdict(list)
        for index, street in enumerate(self._streets):
            meeting[street.u].append(index)
            meeting[street.v].append(index)
        return meeting

    @cached_property
    def _index(self) -> LineIndex:
        if not all(street.line for street in self._streets):
            raise LookupError("the map has no coordinates. Give NAME from JUNCTION to JUNCTION.")
        return LineIndex([street.line for street in self._streets])

    def _by_name(self, address: Address) -> list[int]:
        if address.text and (whole := self._named.get(name_key(address.text))):
            self._check_is_one(whole)
            return whole
        readings = [one for one in address.stretches() if name_key(one[0]) in (*self._named, "")]
        for name, begin, end in readings:
            streets = self._named[name_key(name)] if name else range(len(self._streets))
            begins, ends = (self._junctions(streets, place) for place in (begin, end))
            if path := begins and ends and self._between(streets, begins, ends):
                return path
        if readings:
            name, begin, end = readings[0]
            raise LookupError(f"{name or 'the map'} has no stretch from {begin} to {end}.")
        name = next((one[0] for one in address.stretches()), address.text)
        close = get_close_matches(name_key(name), self._named, 3, 0.7)
        labels = " or ".join(repr(self._streets[self._named[key][0]].label) for key in close)
        advice = f"Did you mean {labels}?" if close else "Give its name, or a point as LAT,LON."
        raise LookupError(f"the map has no street of that name. {advice}")

    def _check_is_one(self, indices: Sequence[int]) -> None:
        """Refuse streets of one name that leave a wide gap, north to south or east to west."""
        lines = [line for index in indices if (line := self._streets[index].line)]
        for axis in (0, 1):
            by_start = sorted(lines, key=lambda line: min(point[axis] for point in line))
            reached = None
            for line, following in pairwise(by_start):
                reached = max([*line, reached or line[0]], key=lambda point: point[axis])
                start = min(following, key=lambda point: point[axis])
                level = (start[0], reached[1]) if axis == 0 else (reached[0], start[1])
                if start[axis] > reached[axis] and geometry.distance(reached, level) > _ONE_STREET:
                    places = " and ".join(map(geometry.format_point, (reached, start)))
                    raise LookupError(
                        f"there are streets of that name at {places}. "
                        "Say which, as NAME from STREET to STREET, or NAME @ LAT,LON."
                    )

    def _junctions(self, streets: Collection[int], place: str) -> set[Vertex]:
        """Those on `streets` at a place: a crossing street, a junction's name, or a point."""
        points: dict[Vertex, Point | None] = {}
        for street in (self._streets[index] for index in streets):
            points[street.u] = street.line[0] if street.line else None
            points[street.v] = street.line[-1] if street.line else None
        if (line := Address.parse(place).line) and all(points.values()):
            gaps = {end: geometry.distance(at, line[0]) for end, at in points.items() if at}
            return {min(gaps, key=gaps.__getitem__)}
        key = name_key(place)
        if called := {end for end in points if name_key(str(end)) == key}:
            return called
        crossing = (self._streets[index] for index in self._named.get(key, ()))
        return points.keys() & {end for street in crossing for end in (street.u, street.v)}

    def _between(self, streets: Iterable[int], begins: set[Vertex], ends: set[Vertex]) -> list[int]:
        """The shortest way from `begins` to `ends` and back, and so both carriageways of two."""
        nodes: dict[Vertex, int] = defaultdict(lambda: len(nodes))
        joining = defaultdict(list)
        for index in streets:
            street = self._streets[index]
            joining[frozenset((nodes[street.u], nodes[street.v]))].append(index)
        links: Links = [{} for _ in nodes]
        for street in (self._streets[at] for indices in joining.values() for at in indices):
            u, v, length = nodes[street.u], nodes[street.v], round(street.length)
            against = length * _AGAINST_ONE_WAY if street.one_way else length
            links[u][v] = min(length, links[u].get(v, length))
            links[v][u] = min(against, links[v].get(u, against))
        goal = len(nodes)  # One more node, which every target leads to for nothing.
        found: dict[int, None] = {}
        for sources, targets in ((begins, ends), (ends, begins)):
            to_goal: Links = [*links, {}]
            for target in map(nodes.__getitem__, targets):
                to_goal[target] = links[target] | {goal: 0}
            ways = (shortest_path(to_goal, nodes[source], goal) for source in sources)
            _, path = min(filter(None, ways), default=(0, []))
            for pair in pairwise(path[:-1]):
                found |= dict.fromkeys(joining[frozenset(pair)])
        return list(found)

    def _by_place(self, address: Address) -> list[int]:
        if not all(map(geometry.is_on_earth, address.line)):
            return []
        if len(address.line) > 1:
            return self._along(address)
        hits = self._index.around(address.line[0], _FROM_A_POINT)
        fitting = [hit.line for hit in hits if self._is_called(hit.line, address.text or None)]
        renamed = [hit.line for hit in hits if hit.gap <= RENAMED_REACH]
        if not fitting and renamed and name_key(address.text) not in self._named:
            self._account.warn(f"{address} is now called {self._streets[renamed[0]].label}.")
            fitting = renamed
        return self._block(fitting[0]) if fitting else []

    def _is_called(self, index: int, name: str | None) -> bool:
        return name is None or name_key(self._streets[index].name) == name_key(name)

    def _along(self, address: Address) -> list[int]:
        """The street that has its line, or else those that are nearest for much of the way."""
        if (same := self._unmoved(address)) is not None:
            return [same]
        line, own = address.line, LineIndex([address.line])
        length = float(own.lengths[0])
        count = min(_MOST_SAMPLES, 1 + int(length / _STRIDE))
        points = (geometry.cut(line, length * (at + 0.5) / count)[1][0] for at in range(count))
        votes = Counter(hit.line for at in points if (hit := self._nearest(at, address.text)))
        found = []
        for index, times in votes.items():
            street, half = self._streets[index], min(self._index.lengths[index], length) / 2
            begin, end = (own.onto(0, street.line[at]).along for at in (0, -1))
            if times * length / count > half and (street.u == street.v or abs(end - begin) > half):
                found.append(index)
        return found

    def _unmoved(self, address: Address) -> int | None:
        """The street of that name with the very ends of its line. Its middle settles a tie."""
        wanted = address.line[0], address.line[-1]

        def misfit(hit: Hit) -> float:
            ends = self._streets[hit.line].line[0], self._streets[hit.line].line[-1]
            gaps = (max(map(geometry.distance, ends, way)) for way in (wanted, wanted[::-1]))
            return min(gaps) + hit.gap / 10 + (not self._is_called(hit.line, address.text))

        hits = self._index.around(geometry.midpoint(address.line), RENAMED_REACH)
        best = min(hits, key=misfit, default=None)
        return best.line if best and misfit(best) < _UNMOVED else None

    def _nearest(self, point: Point, name: str) -> Hit | None:
        hits = self._index.around(point, REACH)
        named = (hit for hit in hits if self._is_called(hit.line, name))
        renamed = (hit for hit in hits if hit.gap <= RENAMED_REACH)
        return next(named, None) or next(renamed, None)

    def _block(self, first: int) -> list[int]:
        """A street as far as the next junctions at which more than a driveway joins."""
        block, name = [first], self._streets[first].name
        for index in block:  # It grows as it is walked.
            for end in (self._streets[index].u, self._streets[index].v):
                others = [at for at in self._meeting[end] if at != index]
                if not is_driveway(self._streets[first]):
                    others = [at for at in others if not is_driveway(self._streets[at])]
                if len(others) == 1 and others[0] not in block and self._is_called(others[0], name):
                    block.append(others[0])
        return block

    def _why_not(self, address: Address) -> str:
        exchanged = Address(address.text, tuple(point[::-1] for point in address.line))
        if self._by_place(exchanged):
            return "its latitude and longitude seem exchanged. Give the latitude first."
        what = "street of that name" if address.text else "street"
        return f"the map has no {what} there. Correct the edit, or take it out."


def note_edit(account: Account, what: str, streets: list[Street]) -> None:
    if streets:
        names = some_of((street.label for street in streets), 3)
        account.note("Edits", f"{counted(len(streets), 'block')} {what} ({names})")
