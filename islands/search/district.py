"""Some routes of a plan as a problem of their own, with a table of its own for the kernels."""

import numpy as np
from numpy.typing import NDArray

from islands.search.kernels.nearest import with_neighbours
from islands.search.locks import free_tasks
from islands.search.problem import Problem, Records
from islands.search.shape import regrouped
from islands.search.tour import Tour, bare, gaps, modes_of_tasks, tasks_of

NEIGHBOURS = 48
"""Listed for each task, itself among them. The setting `neighbours` must stay below this."""


class District:
    """The tasks of `problem` are numbered as they lie, to keep a step's data in the cache."""

    def __init__(self, whole: Problem, tour: Tour | None = None) -> None:
        """Take the routes in `tour`, or else all tasks that are not locked, with an exact table."""
        tasks = free_tasks(whole) if tour is None else np.sort(tasks_of(whole, tour))
        tasks = tasks[np.argsort(whole.modes["start"][2 * tasks], kind="stable")]
        with_stops = np.r_[tasks, whole.tasks : len(whole.modes) // 2]
        self._outer = modes_of_tasks(with_stops)
        self._inner = np.zeros(len(whole.modes), np.intp)
        self._inner[self._outer] = np.arange(len(self._outer))

        modes, (_, size) = np.asarray(whole.modes)[self._outer], whole.distance.shape
        places = np.r_[: whole.distance.stops, modes["start"], modes["end"] % size]
        self._places, self._size = np.unique(places), size
        fleet, shape = whole.fleet, whole.shape
        if fleet:
            fleet = fleet._replace(
                modes=self._modes(fleet.modes), urgency=fleet.urgency[with_stops]
            )
        if shape:
            shape = regrouped(shape, tasks, np.arange(len(tasks)))
            shape = shape._replace(streets=shape.streets[self._outer])
        deadheads = None if tour is None else gaps(whole, tour)
        problem = whole._replace(
            distance=whole.distance.table(self._places[whole.distance.stops :], deadheads),
            modes=self._modes(whole.modes),
            shape=shape,
            fleet=fleet,
            tasks=len(tasks),
        )
        self.problem = with_neighbours(problem, NEIGHBOURS)

    def inward(self, tour: Tour) -> Tour:
        """A tour of the whole problem's modes, in the district's."""
        return _renumbered(tour, self._inner)

    def outward(self, tour: Tour) -> Tour:
        return _renumbered(tour, self._outer)

    def _modes(self, tables: Records) -> Records:
        modes = np.asarray(tables).take(self._outer, axis=-1)
        square, end = np.divmod(modes["end"], self._size)
        modes["start"] = self._places.searchsorted(modes["start"])
        modes["end"] = self._places.searchsorted(end) + square * len(self._places)
        modes["opposite"] = self._inner[modes["opposite"]]
        return modes.view(np.recarray)


def _renumbered(tour: Tour, numbers: NDArray[np.intp]) -> Tour:
    return (tour - bare(tour) + numbers[bare(tour)]).astype(np.uint32)
