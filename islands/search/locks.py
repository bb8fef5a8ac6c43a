"""Locked routes are set aside before an island anneals, and put back afterwards."""

import numpy as np
from numpy.typing import NDArray

from islands.search.orders import Answer, Individual, Order
from islands.search.problem import UNLIMITED, Problem
from islands.search.ranking import rank_of
from islands.search.teams import bound_routes
from islands.search.tour import Tour, count_routes, route_kinds, route_numbers


def free_tasks(problem: Problem) -> NDArray[np.intp]:
    """Those that are on no locked route."""
    if not (problem.shape and problem.shape.locked_teams):
        return np.arange(problem.tasks)
    teams = problem.shape.allegiances["team"]
    return np.flatnonzero((teams < 0) | (teams >= problem.shape.locked_teams))


class Locks:
    """The locked routes of one tour, which all of its population have alike."""

    def __init__(self, problem: Problem, tour: Tour) -> None:
        self._problem = problem
        self.routes = tour[self._is_locked(tour)]

    def without(self, individual: Individual) -> Individual:
        return individual._replace(tour=individual.tour[~self._is_locked(individual.tour)])

    def narrowed(self, order: Order) -> Order:
        """`order` without these routes or their vehicles."""
        problem, counts = self._problem, order.counts
        if problem.fleet:
            whole = np.array(counts or problem.fleet.counts)
            taken = np.bincount(route_kinds(problem, self.routes), minlength=len(whole))
            counts = tuple(np.where(whole < UNLIMITED, whole - taken, whole).tolist())
        vehicles = min(order.vehicles, problem.vehicles)
        if vehicles < UNLIMITED:
            vehicles -= count_routes(self.routes)
        return order._replace(
            immigrants=tuple(map(self.without, order.immigrants)),
            vehicles=vehicles,
            counts=counts,
        )

    def restored(self, individual: Individual) -> Individual:
        return individual._replace(tour=np.r_[self.routes, individual.tour])

    def completed(self, answer: Answer) -> Answer:
        tour = np.r_[self.routes, answer.tour]
        return Answer(rank_of(self._problem, tour), tour)

    def _is_locked(self, tour: Tour) -> NDArray[np.bool_]:
        teams = bound_routes(self._problem, tour)[route_numbers(tour)]
        return np.asarray((teams >= 0) & (teams < self._problem.shape.locked_teams))
