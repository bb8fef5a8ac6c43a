"""Problems that kernels can take, but whose tasks keep the numbers of their instance."""

import numpy as np

from islands.search.kernels.nearest import with_neighbours
from islands.search.preparation import build_problem


def with_table(problem):
    distance = problem.distance
    table = distance.table(np.arange(distance.stops, distance.shape[1]), None)
    return with_neighbours(problem._replace(distance=table), 48)


def tabulated(instance):
    return with_table(build_problem(instance))
