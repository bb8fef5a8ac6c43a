"""The streets that a truck enters only to work in them: dead ends, and roads for access only.

The *core* is the largest network in which a truck can go round and round without either. All else
falls into *zones*, each of which can be reached from the core, and left again, by itself.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph

from islands.streets.planning.moves import Moves, State

Pairs: TypeAlias = Sequence[tuple[State, State]]


def tips_of(moves: Moves, circuits: Sequence[Sequence[State]]) -> set[State]:
    """The states from which the only way on in their circuit is back along the same street."""
    tips, courses = set[State](), moves.courses
    for inside in map(set, circuits):
        tips.update(
            state
            for state in inside
            if all(
                courses[on].street == courses[state].street
                for on in moves.onward[state]
                if on in inside
            )
        )
    return tips


def find_zones(
    moves: Moves, circuits: Sequence[Sequence[State]], tips: set[State], kind: int | None = None
) -> dict[State, int]:
    """The zone of each state outside a core, for any vehicle or the `kind` with this index.

    Without `tips`, dead ends count as part of the core.
    """
    zones: dict[State, int] = {}
    bit = 0 if kind is None else 1 << kind
    for number, circuit in enumerate(circuits):
        streets = ((state, moves.streets[moves.courses[state].street]) for state in circuit)
        restricted = {state for state, one in streets if one.access_only or one.fit.passing & bit}
        own = _zones_of(moves, circuit, restricted, tips.intersection(circuit))
        zones |= {state: number * len(moves.onward) + zone for state, zone in own.items()}
    return zones


def _zones_of(
    moves: Moves, circuit: Sequence[State], restricted: set[State], tips: set[State]
) -> dict[State, int]:
    inside, size = set(circuit), len(moves.onward)
    if not (restricted or tips):
        return {}
    pairs = [(state, on) for state in circuit for on in moves.onward[state] if on in inside]
    public = [pair for pair in pairs if restricted.isdisjoint(pair)] if restricted else pairs
    core = _largest_circuit(size, [pair for pair in public if pair[0] not in tips])
    if not core:
        return {}
    behind = inside - (_largest_circuit(size, public) if restricted else inside)
    outside = inside - core
    near = [(a, b) for a, b in pairs if a in outside or b in outside]
    ties = [pair for pair in near if behind.issuperset(pair)]
    ties += _ways_from(core, near)
    ties += _ways_from(core, [(b, a) for a, b in near])
    labels = _components(size, ties, "weak")
    return {state: int(labels[state]) for state in sorted(outside)}


def _ways_from(core: set[State], pairs: Pairs) -> Iterator[tuple[State, State]]:
    """The moves between states outside `core` on the shortest ways from it to each of them."""
    onward: dict[State, list[State]] = {}
    for state, successor in pairs:
        onward.setdefault(state, []).append(successor)
    frontier = [state for state in onward if state in core]
    reached = set(core)
    for state in frontier:  # It grows as it is walked.
        for successor in onward.get(state, ()):
            if successor not in reached:
                reached.add(successor)
                frontier.append(successor)
                if state not in core:
                    yield state, successor


def _largest_circuit(size: int, pairs: Pairs) -> set[State]:
    labels = _components(size, pairs, "strong")
    members = np.flatnonzero(labels == np.bincount(labels).argmax())
    return set(members.tolist()) if len(members) > 1 else set()


def _components(size: int, pairs: Pairs, connection: str) -> NDArray[np.int32]:
    ends = np.array(pairs, np.int32).reshape(-1, 2).T
    graph = coo_array((np.ones(len(pairs)), tuple(ends)), shape=(size, size))
    labels: NDArray[np.int32] = csgraph.connected_components(graph, connection=connection)[1]
    return labels
