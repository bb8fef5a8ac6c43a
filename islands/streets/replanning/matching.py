"""Finding the streets of one plan among those of another map, which may cut them otherwise."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from islands.streets import geometry
from islands.streets.geometry import Point
from islands.streets.replanning.line_index import LineIndex
from islands.streets.replanning.plan import PLACES, Passage

REACH = 20.0
"""Metres by which a street may have moved from one map to the next."""

RENAMED_REACH = 4.0
"""The same for one whose name has changed too."""

_WRONG_WAY, _OTHER_KERB = 5.0, 0.5
"""Metres of gap that these count for, so that each pass along a street finds its own task."""


class Match(NamedTuple):
    """A task is served by `passage`, from the share `begin` of its length to the share `end`."""

    passage: int
    begin: float = 0.0
    end: float = 1.0

    @property
    def backward(self) -> bool:
        return self.begin > self.end

    @property
    def order(self) -> tuple[int, float]:
        return self.passage, self.begin + self.end

    def overlaps(self, other: "Match") -> bool:
        """Whether they share more than half of the shorter one's stretch of the passage."""
        (low, high), (other_low, other_high) = sorted(self[1:]), sorted(other[1:])
        shared = min(high, other_high) - max(low, other_low)
        return shared > min(high - low, other_high - other_low) / 2


def match(
    passages: Sequence[Passage], tasks: Sequence[Passage], one_way: Sequence[bool]
) -> dict[int, Match]:
    """For the index of each of `tasks` that `passages` serve, how. No stretch serves two."""
    matches: dict[int, Match] = {}
    claims: dict[int, list[Match]] = defaultdict(list)

    def settle(candidates: Iterator[tuple[float, int, Match]]) -> None:
        """Each is a gap in metres, a task and a match for it. The best fitting go first."""

        def misfit(candidate: tuple[float, int, Match]) -> float:
            gap, task, found = candidate
            is_wrong_way = one_way[task] and found.backward
            is_other_kerb = passages[found.passage].kerb != tasks[task].kerb
            return gap + _WRONG_WAY * is_wrong_way + _OTHER_KERB * is_other_kerb

        for _, task, found in sorted(candidates, key=misfit):
            if task not in matches and not any(map(found.overlaps, claims[found.passage])):
                matches[task] = found
                claims[found.passage].append(found)

    has_lines = bool(tasks and tasks[0].line)
    settle(_unchanged(passages, tasks, has_lines))
    left = [task for task in range(len(tasks)) if task not in matches]
    free = [at for at, passage in enumerate(passages) if passage.line and not claims[at]]
    if has_lines and left and free:
        settle(_nearby(passages, free, tasks, left))
    return matches


def _unchanged(
    passages: Sequence[Passage], tasks: Sequence[Passage], has_lines: bool
) -> Iterator[tuple[float, int, Match]]:
    """The passages with a task's very line or, where either has no line, its two junctions."""

    @cache
    def rounded(point: Point) -> Point:
        return round(point[0], PLACES), round(point[1], PLACES)

    by_line: dict[tuple[Hashable, ...], list[int]] = defaultdict(list)
    by_ends: dict[tuple[Hashable, ...], list[int]] = defaultdict(list)
    for index, passage in enumerate(passages):
        if has_lines and passage.line:
            by_line[tuple(map(rounded, passage.line))].append(index)
        else:
            by_ends[passage.ends].append(index)
    for known in filter(None, (by_line, by_ends)):
        for index, task in enumerate(tasks):
            key = tuple(map(rounded, task.line)) if known is by_line else task.ends
            for way, shares in ((key, (0.0, 1.0)), (key[::-1], (1.0, 0.0))):
                for at in known.get(way, ()):
                    yield float(passages[at].street != task.street), index, Match(at, *shares)


def _nearby(
    passages: Sequence[Passage], free: Sequence[int], tasks: Sequence[Passage], left: Sequence[int]
) -> Iterator[tuple[float, int, Match]]:
    """The passages that run beside the middle of each task that is `left`."""
    index = LineIndex([passages[at].line for at in free])
    for task in left:
        name, line = tasks[task].street, tasks[task].line
        length = geometry.length(line)
        for gap, found, _ in index.around(geometry.midpoint(line), REACH):
            is_renamed = passages[free[found]].street.casefold() != name.casefold()
            begin, end = (index.onto(found, line[at]).along for at in (0, -1))
            whole = index.lengths[found] or 1.0
            is_alongside = abs(end - begin) > min(length, whole) / 2
            if is_alongside and gap <= (RENAMED_REACH if is_renamed else REACH):
                yield gap + REACH * is_renamed, task, Match(free[found], begin / whole, end / whole)
