"""How large a table may be, and what it costs to fill.

The *breadth* of some tasks is the side of a square as large as their table, or their number if that
is more. A table takes time and memory by the square of it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from islands.model.instance import Instance
from islands.model.network import Network
from islands.search.problem import Problem
from islands.search.tour import Tour, modes_of_tasks, tasks_of

BROADEST = 6_000
"""The greatest breadth of one table, which then takes 144 MB."""

DISTRICT = 2_000
"""The breadth of the districts of a plan that is broader than that."""


def networks_of(instance: Instance) -> list[Network]:
    return list(dict.fromkeys(base.network for base in instance.bases))


def task_nodes(instance: Instance, network: Network) -> NDArray[np.int32]:
    """The place where each mode of a task starts, and that where it ends.

    A place has a node by which it is entered and one by which it is left. These are the two rows.
    """
    ends = network.all_ends[:, instance.task_arcs.ravel()]
    return ends.repeat(2, axis=1) if network.has_turns else np.tile(ends.T.ravel(), (2, 1))


def task_places(instance: Instance) -> NDArray[np.intp]:
    """A number for each column of `task_nodes`: the same for those that all networks have alike."""
    places = np.zeros(4 * len(instance.tasks), np.intp)
    for network in networks_of(instance):
        keys = places * len(network.links) + task_nodes(instance, network)[0]
        places = np.unique(keys, return_inverse=True)[1]
    return places


def breadth_of(instance: Instance) -> float:
    places = 1 + int(task_places(instance).max())
    return max(places * math.sqrt(len(networks_of(instance))), len(instance.tasks))


def breadth(problem: Problem, tour: Tour) -> float:
    rows, columns = problem.distance.shape
    modes = np.asarray(problem.modes)[modes_of_tasks(tasks := tasks_of(problem, tour))]
    places = len(np.union1d(modes["start"], modes["end"] % columns))
    return max(places * math.sqrt(rows // columns), len(tasks))


def entries(breadth: float) -> float:
    """The entries in all the tables that tasks of this `breadth` need."""
    return breadth * (DISTRICT if breadth > BROADEST else breadth)
