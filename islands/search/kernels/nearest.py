"""Each task's nearest tasks, by the shortest deadhead between them in any modes."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from islands.search.jit import kernel, vectorised
from islands.search.problem import UNREACHABLE, Indices, Matrix, Problem

Keys: TypeAlias = NDArray[np.int64]
"""A key has a gap in its upper half and a task in its lower, so ties go to the lower number."""

TASK_MASK = 2**32 - 1

CHUNK = 32
"""So many places are passed over at once, if none of them is near enough."""


def with_neighbours(problem: Problem, most: int) -> Problem:
    """Give each task as neighbours itself, and then those nearest before or after it."""
    tasks, modes = problem.tasks, problem.modes[: 2 * problem.tasks]
    starts, ends = (np.array(modes[side], np.uint32).reshape(tasks, 2) for side in ("start", "end"))
    by_start = np.argsort(starts, axis=None, kind="stable").astype(np.uint32)
    chunks = np.arange(0, problem.distance.shape[1] + CHUNK, CHUNK)
    firsts = starts.ravel()[by_start].searchsorted(chunks).astype(np.uint32)
    ranked = np.full((tasks, min(tasks, most)), np.iinfo(np.int64).max)
    _rank_successors(problem.distance, starts, ends, by_start, firsts, ranked)
    # A symmetric problem has none to add. The call still compiles the kernel for other problems.
    successors = ranked[:0] if problem.symmetric else ranked
    _add_predecessors(successors.copy(), ranked)
    return problem._replace(neighbours=(ranked & TASK_MASK).astype(np.uint32))


@vectorised
def _rank_successors(
    distance: Matrix,
    starts: Indices,
    ends: Indices,
    by_start: Indices,
    firsts: Indices,
    ranked: Keys,
) -> None:
    """The modes that start in a chunk of places are in `by_start`, from its entry in `firsts`."""
    chunks = len(firsts) - 1
    for task in range(len(ranked)):
        onward, backward, keys = distance[ends[task, 0]], distance[ends[task, 1]], ranked[task]
        worst = _insert(keys, len(keys) - 1, (-1 << 32) + task)
        # Places of near numbers are near, so beginning with them leaves few later ones to insert.
        chunk = max(0, starts[task, 0] // CHUNK - 1)
        for _ in range(chunks):
            least, last = np.int32(UNREACHABLE), min(len(onward), (chunk + 1) * CHUNK)
            for place in range(np.uint64(chunk * CHUNK), np.uint64(last)):
                least = min(least, min(onward[place], backward[place]))
            for at in range(firsts[chunk], firsts[chunk + 1] if least <= worst >> 32 else 0):
                other, way = by_start[at] >> 1, by_start[at] & 1
                start, rival = starts[other, way], starts[other, 1 - way]
                gap = min(onward[start], backward[start])
                key = (gap << 32) + other
                is_nearer_mode = gap + way <= min(onward[rival], backward[rival])
                if key < worst and is_nearer_mode and other != task:
                    worst = _insert(keys, len(keys) - 1, key)
            chunk = chunk + 1 if chunk + 1 < chunks else 0


@vectorised
def _add_predecessors(successors: Keys, ranked: Keys) -> None:
    """Only rows of the table were read, since walking down a column misses the cache each time."""
    most = ranked.shape[1]
    for task in range(len(successors)):
        for rank in range(1, most):
            other = successors[task, rank] & TASK_MASK
            keys, key = ranked[other], successors[task, rank] - other + task
            at = most - 1
            for earlier in range(most):
                at = min(at, earlier if keys[earlier] & TASK_MASK == task else most)
            if key < keys[at]:
                _insert(keys, at, key)


@kernel
def _insert(keys: Keys, at: int, key: int) -> int:
    """Put `key` in order, in place of a greater one `at` some rank. Returns the last."""
    while at and keys[at - 1] > key:
        keys[at] = keys[at - 1]
        at -= 1
    keys[at] = key
    return int(keys[len(keys) - 1])
