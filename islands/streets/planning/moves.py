"""Where a truck can go next from each street, and so which streets a round trip can take in.

A state is a street in one direction. A restriction that spans three streets or more depends on how
the truck came, so each beginning of one is a further state: a copy of its last street.
A circuit is a set of states that can all be reached from one another.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

from islands.model.edges import Vertex
from islands.streets.planning.restrictions import Run, forbidden_runs, head
from islands.streets.roads import Restriction, Street
from islands.streets.turns import Course

State: TypeAlias = int


class Moves:
    """The legal moves among `streets`.

    Attributes:
        courses: The street and direction of each state. Copies come last.
        onward: The states that may follow each state.
    """

    def __init__(
        self,
        streets: Sequence[Street],
        restrictions: Sequence[Restriction],
        banned: Iterable[Run] = (),
    ) -> None:
        self.streets = streets
        leaving: dict[Vertex, list[Course]] = defaultdict(list)
        for index, street in enumerate(streets):
            leaving[street.u].append(Course(index, backward=False))
            if not street.one_way:
                leaving[street.v].append(Course(index, backward=True))
        forbidden = forbidden_runs(streets, leaving, restrictions).union(banned)
        runs: list[Run] = sorted((course,) for courses in leaving.values() for course in courses)
        runs += sorted({run[:end] for run in forbidden for end in range(2, len(run))})
        states = {run: state for state, run in enumerate(runs)}
        watched = {course for run in forbidden for course in run}

        unwatched = {at: [states[course,] for course in on] for at, on in leaving.items()}

        def successors(run: Run) -> list[State]:
            junction = head(streets, run[-1])
            if run[-1] not in watched:
                return unwatched.get(junction, [])
            ways_on = leaving[junction]
            endings = [
                [(*run[start:], course) for start in range(len(run) + 1)] for course in ways_on
            ]
            return [
                next(states[ending] for ending in longest_first if ending in states)
                for longest_first in endings
                if forbidden.isdisjoint(longest_first)
            ]

        self.courses = [run[-1] for run in runs]
        self.onward = [successors(run) for run in runs]

    @cached_property
    def circuits(self) -> list[list[State]]:
        """All of them, that with most to serve first."""
        return self._circuits_among(np.arange(len(self.onward)))

    def _circuits_among(self, states: NDArray[np.intp]) -> list[list[State]]:
        _, labels = csgraph.connected_components(
            self._matrix[states][:, states], connection="strong"
        )
        groups = defaultdict(list)
        for state, label in zip(states.tolist(), labels.tolist(), strict=True):
            groups[label].append(state)
        circuits = (group for group in groups.values() if len(group) > 1)
        return sorted(circuits, key=self.work, reverse=True)

    def work(self, states: Sequence[State]) -> float:
        """The metres to serve among `states`."""
        return sum(
            self.streets[i].length for i in self.streets_of(states) if self.streets[i].to_serve
        )

    def length(self, states: Sequence[State]) -> float:
        return sum(self.streets[index].length for index in self.streets_of(states))

    def streets_of(self, states: Sequence[State]) -> list[int]:
        return sorted({self.courses[state].street for state in states})

    def head(self, state: State) -> Vertex:
        return head(self.streets, self.courses[state])

    def tail(self, state: State) -> Vertex:
        index, backward = self.courses[state]
        return self.streets[index].v if backward else self.streets[index].u

    def circuit_through(self, junction: Vertex) -> list[State]:
        """The best of the circuits that come to `junction`. Empty if none does."""
        return self._best_through(junction, self.circuits)

    def circuits_from(self, depots: Iterable[Vertex], kind: int | None = None) -> list[list[State]]:
        """The best through each of `depots`, for any vehicle or the `kind` with this index."""
        circuits = self.circuits
        if kind is not None:
            barred = [
                self.streets[street].fit[backward] >> kind & 1 for street, backward in self.courses
            ]
            circuits = self._circuits_among(np.flatnonzero(np.logical_not(barred)))
        best = (self._best_through(depot, circuits) for depot in depots)
        return list({circuit[0]: circuit for circuit in best if circuit}.values())

    def _best_through(self, junction: Vertex, circuits: Iterable[list[State]]) -> list[State]:
        return next((circuit for circuit in circuits if junction in map(self.head, circuit)), [])

    def reachable_from(self, state: State) -> list[State]:
        return list(csgraph.breadth_first_order(self._matrix, state, return_predecessors=False))

    @cached_property
    def _matrix(self) -> Any:
        starts = np.cumsum([0, *map(len, self.onward)], dtype=np.int32)
        targets = np.array([state for states in self.onward for state in states], dtype=np.int32)
        return csr_array((np.ones(len(targets)), targets, starts), shape=(len(self.onward),) * 2)
