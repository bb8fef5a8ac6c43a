"""The streets that no round trip can serve, each with what cuts it off."""

from collections import Counter, defaultdict, deque
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from typing import TypeAlias

from islands.model.edges import Vertex
from islands.streets.kerbs import passes_of
from islands.streets.options import Options
from islands.streets.planning.moves import Moves, State
from islands.streets.roads import LeftOut, Roads, Street
from islands.streets.turns import Course

Ways: TypeAlias = dict[Hashable, list[tuple[Hashable, str]]]
"""From each place, the next ones and what is in the way, if anything."""


def cut_off_streets(
    roads: Roads,
    shut: Sequence[LeftOut],
    moves: Moves,
    circuit: Sequence[State],
    options: Options,
) -> list[LeftOut]:
    """`roads` are as they were before being simplified, and `shut` those that a truck keeps off."""
    usable = {moves.courses[state] for state in circuit}
    lost, left_out = [], []
    for index, street in enumerate(moves.streets):
        if street.to_serve:
            sides = (Course(index, False) in usable) + (Course(index, True) in usable)
            if sides == 0:
                lost.append(index)
            elif sides == 1 and _has_a_lost_kerb(index, street, usable, options):
                left_out.append(
                    LeftOut(street, "can be served on one side only, by a turn restriction")
                )
    if not lost:
        return left_out
    reached = set(moves.streets_of(moves.reachable_from(circuit[0])))
    home = {moves.head(state) for state in circuit}
    obstacles = list(_obstacles(roads, shut, [moves.streets[index] for index in lost], home))
    outward = _first_obstacles(home, obstacles)
    homeward = _first_obstacles(home, ((b, a, what) for a, b, what in obstacles))
    for index in lost:
        street = moves.streets[index]
        verb, found, end = (
            ("left", homeward, street.v) if index in reached else ("reached", outward, street.u)
        )
        cause = (
            found.get(end, "no road of the map leads there") or "a turn restriction is in the way"
        )
        left_out.append(LeftOut(street, f"cannot be {verb}, as {cause}"))
    return left_out


def _has_a_lost_kerb(
    index: int, street: Street, usable: Container[Course], options: Options
) -> bool:
    ways = {one.way for one in passes_of(street, options)} - {None}
    return any(Course(index, way == 1) not in usable for way in ways)


def _obstacles(
    roads: Roads, shut: Sequence[LeftOut], lost: Sequence[Street], home: Container[Vertex]
) -> Iterator[tuple[Hashable, Hashable, str]]:
    """Every way from one place to the next, legal or not, with what forbids it."""
    for street in (*roads.streets, *lost):
        if street.u not in home or street.v not in home:
            yield street.u, street.v, ""
            yield street.v, street.u, f"{street.label} is one-way" * street.one_way
    for junction, (node, name) in roads.barriers.items():
        yield junction, ("barrier", node), ""
        yield ("barrier", node), junction, f"{name} is in the way"
    # A closed road is not cut at junctions, so it joins whatever it has a point in common with.
    on_closed = Counter(point for street, _ in shut for point in street.line)
    shared = {point for point, times in on_closed.items() if times > 1}
    for street in roads.streets if on_closed else ():
        for point in on_closed.keys() & street.line:
            shared.add(point)
            for junction in (street.u, street.v):
                yield from ((point, junction, ""), (junction, point, ""))
    for index, (street, reason) in enumerate(shut):
        for place in shared.intersection(street.line) if street.line else (street.u, street.v):
            yield place, ("closed", index), f"{street.label} {reason}"
            yield ("closed", index), place, ""


def _first_obstacles(
    home: Iterable[Hashable], ways: Iterable[tuple[Hashable, Hashable, str]]
) -> dict[Hashable, str]:
    """For each place, the first obstacle on the way from `home` that has the fewest."""
    onward: Ways = defaultdict(list)
    for place, other, obstacle in ways:
        onward[place].append((other, obstacle))
    first = dict.fromkeys(home, "")
    steps = (step for place in first for step in onward.get(place, ()))
    queue = deque(sorted(steps, key=lambda step: step[1]))  # Free steps go to the front.
    while queue:
        place, cause = queue.popleft()
        if place not in first:
            first[place] = cause
            for other, obstacle in onward[place]:
                (queue.append if obstacle else queue.appendleft)((other, cause or obstacle))
    return first
