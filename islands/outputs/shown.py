"""The part of a plan on a map that one file shows: all its routes, or one."""

from typing import NamedTuple, Self

from islands.model.solution import Solution
from islands.streets.driving.journey import Journey, Stretch
from islands.streets.driving.priorities import Standing, standings
from islands.streets.replanning.comparison import Comparison
from islands.streets.roads import LeftOut, Stray
from islands.streets.street_map import StreetMap


class Shown(NamedTuple):
    """Each of `journeys` has its number in the whole plan. One route leaves nothing out."""

    street_map: StreetMap
    journeys: list[tuple[int, Journey]]
    left_out: list[LeftOut]
    strays: list[Stray]
    changes: Comparison | None = None

    @classmethod
    def of(cls, street_map: StreetMap, solution: Solution, route: int | None = None) -> Self:
        journeys = list(zip(solution.numbers, street_map.journeys(solution), strict=True))
        if route is None:
            return cls(street_map, journeys, list(street_map.left_out), list(street_map.strays))
        return cls(street_map, [(route, dict(journeys)[route])], [], [])

    @property
    def standings(self) -> list[Standing]:
        return standings([journey for _, journey in self.journeys], self.street_map.priorities)

    def priority_of(self, stretch: Stretch) -> str | None:
        """The name of the class that is served on it, if that has a priority."""
        index = stretch.street.priority if stretch.serving else None
        return None if index is None else self.street_map.priorities[index].name
