"""When a plan has served each class of streets, and what would help if that is too late."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from islands.formats.text import counted
from islands.streets.driving.journey import Journey, Stretch, metres
from islands.streets.options import Priority
from islands.streets.units import format_time


class Standing(NamedTuple):
    """How a class of `metres` in all has fared: the `last` of it that each route serves."""

    priority: Priority
    metres: float
    last: list[Stretch]

    @property
    def done(self) -> float:
        """In seconds from the start."""
        return max(stretch.seconds for stretch in self.last)

    @property
    def missed_by(self) -> float:
        return max(0.0, round(self.done - self.priority.within, 3))

    @property
    def _miss(self) -> str:
        return format_time(math.ceil(self.missed_by))

    def __str__(self) -> str:
        done, due = format_time(self.done), format_time(self.priority.within)
        if self.missed_by:
            return f"{self.priority.name}: due in {due}, and MISSED by {self._miss}."
        return f"{self.priority.name}: done in {done}, and due in {due}."

    def as_fields(self) -> dict[str, object]:
        return {
            "name": self.priority.name,
            "served_m": round(self.metres, 1),
            "within_s": self.priority.within,
            "done_s": round(self.done, 1),
            "missed_by_s": round(self.missed_by, 1),
        }

    def advice(self, routes: int) -> str:
        """For a class that is late in a plan of so many `routes`."""
        busy = sum(stretch.seconds for stretch in self.last)
        more = max(1, math.ceil(busy / self.priority.within) - routes)
        latest = max(self.last, key=lambda stretch: stretch.seconds).street.label
        kept = format_time(60 * math.ceil(self.done / 60)).replace(" ", "")
        return (
            f"the priority {self.priority.name!r} is missed by {self._miss}: "
            f"its last street, {latest}, is done after {format_time(self.done)}. To meet it, try "
            f"{counted(more, 'more vehicle')}, fewer streets in the class, or a longer search. "
            f'This plan would keep within = "{kept}".'
        )


def standings(journeys: Sequence[Journey], priorities: Sequence[Priority]) -> list[Standing]:
    """One for each of `priorities` that `journeys` serve a street of."""
    found = []
    for index, priority in enumerate(priorities):
        served = [
            [each for each in journey.stretches if each.serving and each.street.priority == index]
            for journey in journeys
        ]
        if last := [stretches[-1] for stretches in served if stretches]:
            found.append(Standing(priority, sum(map(metres, served)), last))
    return found
