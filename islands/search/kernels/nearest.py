"""Neighbours for problems that live too briefly to wait for NumPy."""

from islands.model.distances import Matrix
from islands.search.kernels.jit import entry_point
from islands.search.problem import Problem


@entry_point
def fill_neighbours(problem: Problem, gaps: Matrix) -> None:
    """List the tasks that are nearest after each, in either mode, and in `gaps` how near."""
    modes, last = problem.modes, problem.neighbours.shape[1] - 1
    for task in range(problem.tasks):
        nearest, gap_to = problem.neighbours[task], gaps[task]
        onward = problem.distance[modes[2 * task].end]
        backward = problem.distance[modes[2 * task + 1].end]
        for rank in range(last + 1):
            gap_to[rank] = 2**31 - 1
        # Tasks of near numbers are near, so beginning with them leaves few later ones to insert.
        other = max(0, task - last)
        for _ in range(problem.tasks):
            start, end = modes[2 * other].start, modes[2 * other + 1].start
            gap = min(min(onward[start], onward[end]), min(backward[start], backward[end]))
            gap = -1 if other == task else gap
            if gap < gap_to[last]:
                rank = last
                while rank and gap_to[rank - 1] > gap:
                    nearest[rank], gap_to[rank] = nearest[rank - 1], gap_to[rank - 1]
                    rank -= 1
                nearest[rank], gap_to[rank] = other, gap
            other = other + 1 if other + 1 < problem.tasks else 0
