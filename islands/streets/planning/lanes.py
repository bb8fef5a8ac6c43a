"""From the legal moves of a circuit to the edges and turns of an instance."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from islands.model.edges import Arc, Turns, Vertex, Zones
from islands.streets.costs import Tariff
from islands.streets.kerbs import Pass, passes_of
from islands.streets.options import Options
from islands.streets.planning.moves import Moves, State
from islands.streets.roads import Street
from islands.streets.turns import Compass, Course, Manoeuvre, Turn


class Lane(NamedTuple):
    """An edge of the instance: the states of its one or two directions, and if it is a task."""

    states: tuple[State, ...]
    to_serve: bool
    work: Pass = Pass(None, None)

    @property
    def stopped(self) -> float:
        """The seconds for which a vehicle stands at its pickups."""
        return sum(pickup.seconds for pickup in self.work.pickups)


class Layout:
    """Lays the states of `circuit` out as lanes, and numbers their arcs as the model does.

    A street that is served twice in one direction has two lanes, and so its state two arcs.
    """

    def __init__(self, moves: Moves, circuit: Sequence[State], options: Options) -> None:
        self._moves = moves
        self.lanes = list(self._lanes(circuit, options))
        self._states: dict[Arc, State] = {
            2 * index + side: state
            for index, lane in enumerate(self.lanes)
            for side, state in enumerate(lane.states)
        }
        self._arcs: dict[State, list[Arc]] = defaultdict(list)
        for arc, state in self._states.items():
            self._arcs[state].append(arc)
        self.courses = {arc: moves.courses[state] for arc, state in self._states.items()}

    def street(self, lane: int) -> Street:
        return self._moves.streets[self.courses[2 * lane].street]

    def arcs_outside(self, states: Container[State]) -> list[Arc]:
        return [arc for arc, state in self._states.items() if state not in states]

    def manoeuvres(self, edge: Container[Vertex]) -> dict[tuple[Arc, Arc], Manoeuvre]:
        """Every turn that is allowed, on a map that is cut off at the junctions of its `edge`."""
        pairs = [
            (arc, onward)
            for arc, state in self._states.items()
            for way_on in self._moves.onward[state]
            for onward in self._arcs.get(way_on, ())
        ]
        arcs = np.fromiter(chain.from_iterable(pairs), np.intp)
        places = np.searchsorted(list(self.courses), arcs)
        compass = Compass(self._moves.streets, edge)
        found = compass.manoeuvres(list(self.courses.values()), places[::2], places[1::2])
        return dict(zip(pairs, found, strict=True))

    def turns(self, allowed: Mapping[tuple[Arc, Arc], Manoeuvre], tariff: Tariff) -> Turns:
        """Every turn that is forbidden or has a price."""
        leaving: dict[Vertex, list[Arc]] = defaultdict(list)
        for arc, state in self._states.items():
            leaving[self._moves.tail(state)].append(arc)
        prices = {turn: tariff.turn_cost(turn) for turn in Turn}
        costs: dict[tuple[Arc, Arc], int | None] = {}
        for arc, state in self._states.items():
            for onward in leaving[self._moves.head(state)]:
                if (manoeuvre := allowed.get((arc, onward))) is None:
                    costs[arc, onward] = None
                elif price := prices[manoeuvre.turn]:
                    costs[arc, onward] = price
        return costs

    def zones(self, of_states: Mapping[State, int]) -> Zones:
        return {arc: zone for state, zone in of_states.items() for arc in self._arcs[state]}

    def turns_round(self, states: Container[State]) -> set[tuple[Arc, Arc]]:
        """The turns from each of `states` back along its own street."""
        return {
            (arc, back)
            for arc, state in self._states.items()
            if state in states
            for way_on in self._moves.onward[state]
            for back in self._arcs.get(way_on, ())
        }

    def _lanes(self, circuit: Sequence[State], options: Options) -> Iterator[Lane]:
        # A street is served in its first state. Its copies can only be driven through.
        first: dict[Course, State] = {}
        copies = []
        for state in circuit:
            if first.setdefault(self._moves.courses[state], state) != state:
                copies.append(state)
        for index in self._moves.streets_of(circuit):
            street = self._moves.streets[index]
            courses = Course(index, backward=False), Course(index, backward=True)
            states = tuple(first[course] for course in courses if course in first)
            if not street.to_serve:
                yield Lane(states, to_serve=False)
                continue
            passes = passes_of(street, options)
            for work in passes:
                if work.way is None:
                    yield Lane(states, to_serve=True, work=work)
                elif courses[work.way] in first:
                    yield Lane((first[courses[work.way]],), to_serve=True, work=work)
            if street.pickups and len(passes) == 1 and passes[0].way is not None:
                # Only one kerb has pickups, but the street can still be driven the other way.
                other = first.get(courses[1 - passes[0].way])
                if other is not None:
                    yield Lane((other,), to_serve=False)
        yield from (Lane((state,), to_serve=False) for state in copies)
