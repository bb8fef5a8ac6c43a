"""What kind of turn it is from one street into the next."""

import math
from collections import Counter
from collections.abc import Container, Sequence
from enum import Enum
from itertools import product, starmap
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from islands.model.edges import Vertex
from islands.streets import geometry
from islands.streets.roads import Street

Indices: TypeAlias = NDArray[np.intp]

_TURN = 40
_HAIRPIN = 160
"""Degrees from which a change of direction is a turn, and from which it is a U-turn."""


class Turn(Enum):
    ONWARD = "onward"
    """There is no junction, however the road bends."""
    STRAIGHT = "straight"
    LEFT = "left"
    RIGHT = "right"
    U_TURN = "U-turn"
    DEAD_END = "dead end"


class Course(NamedTuple):
    """The street with this index, driven from `u` to `v` or else `backward`."""

    street: int
    backward: bool

    @property
    def opposite(self) -> "Course":
        return Course(self.street, not self.backward)


class Manoeuvre(NamedTuple):
    """A turn, and its angle in degrees to the right."""

    turn: Turn
    angle: float = 0


class Compass:
    """Classifies the turns between `streets`. A junction at the map's `edge` is no dead end."""

    def __init__(self, streets: Sequence[Street], edge: Container[Vertex] = ()) -> None:
        self._edge = edge
        self._streets = streets

    def manoeuvres(
        self, courses: Sequence[Course], arrivals: Indices, choices: Indices
    ) -> list[Manoeuvre]:
        """What it asks of a driver to go from each of `arrivals` into the one of `choices`.

        Both are indices into `courses`. With each arrival come all the ways on from it.
        """
        if not courses:
            return []
        streets = [self._streets[course.street] for course in courses]
        heads = [
            one.u if way.backward else one.v for way, one in zip(courses, streets, strict=True)
        ]
        degrees = Counter(end for street in self._streets for end in (street.u, street.v))
        # Street n is way 2n forward and 2n + 1 backward, so `^ 1` turns a way round.
        ways = np.array([2 * street + backward for street, backward in courses])
        headings = np.array(
            list(starmap(self._heading, product(range(len(self._streets)), (False, True))))
        )
        names = np.array([street.name for street in streets], object)
        is_round = np.array([street.roundabout for street in streets])

        is_back = ways[choices] == ways[arrivals] ^ 1
        swerves = _swerves(headings[ways[arrivals] ^ 1], headings[ways[choices]])
        angles = np.where(is_back, 180, np.nan_to_num(swerves))
        is_sharp = abs(angles) >= _HAIRPIN

        def any_choice(holds: NDArray[np.bool_]) -> NDArray[np.bool_]:
            return np.bincount(arrivals, holds, len(courses))[arrivals] > 0

        is_edge = np.array([head in self._edge for head in heads])[arrivals]
        is_bend = np.array([degrees[head] == 2 for head in heads])[arrivals]
        first_that_holds = [
            (Turn.DEAD_END, ~any_choice(~is_back) & ~is_edge),
            (Turn.U_TURN, is_back),
            (Turn.ONWARD, is_bend & (names[arrivals] == names[choices])),
            (Turn.STRAIGHT, is_round[arrivals] | is_round[choices]),
            (Turn.U_TURN, is_sharp & any_choice(~is_sharp)),
            (Turn.STRAIGHT, abs(angles) < _TURN),
            (Turn.RIGHT, angles > 0),
            (Turn.LEFT, angles <= 0),
        ]
        turns, conditions = zip(*first_that_holds, strict=True)
        found = np.array(turns)[np.argmax(conditions, axis=0)]
        return list(map(Manoeuvre, found.tolist(), angles.tolist()))

    def angle(self, arrival: Course, onward: Course) -> float:
        """Degrees to the right from one street into the next: 0 or 180 without coordinates."""
        if onward == arrival.opposite:
            return 180
        if not self._streets[arrival.street].line:
            return 0
        return float(_swerves(self._heading(*arrival.opposite), self._heading(*onward)))

    def _heading(self, street: int, backward: bool) -> float:
        line = self._streets[street].line
        return geometry.heading(line[::-1] if backward else line) if line else math.nan


def _swerves(back: ArrayLike, onward: ArrayLike) -> NDArray[np.float64]:
    """Degrees to the right that one turns from a street at bearing `back` into one at `onward`."""
    angles = np.subtract(onward, back) + 180
    return np.where(abs(angles) <= 180, angles, (angles + 180) % 360 - 180)
