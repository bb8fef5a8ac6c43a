"""Who belongs where: pins, districts, locked routes, and the routes of an earlier plan.

A *team* is the tasks that go by one route's name. A task pays a *fine* on another team's route:
a small one if it only used to be there, and one that nothing outweighs if it is *bound*. A tour
does not say whose its routes are. Each is taken to belong to the team that has most at stake in it.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from islands.model.allotment import tasks_by_name
from islands.model.instance import Instance
from islands.model.solution import Route, Solution, numbers_of
from islands.search.problem import ALLEGIANCE, Problem, Records
from islands.search.tour import Tour, count_routes, route_numbers

NO_TEAM = -1

BOUND = 2**42
"""The fine of a task that is pinned, locked or in a district. All of them fit 64 bits."""

HABIT = 0.25
"""The fine for leaving an earlier route, in units of the mean task's cost. With less, whole
neighbourhoods change hands for a trifle. With more, a closure's detours are never made good."""


class Teams(NamedTuple):
    """The `names` of the teams, those of locked routes first, and each task's allegiance."""

    names: list[str]
    allegiances: Records

    @classmethod
    def of(cls, instance: Instance, earlier: Solution | None = None, habit: float = 0) -> Self:
        """`habit` is the fine for leaving a route of `earlier`, as `HABIT` is."""
        names = {route.name or "": team for team, route in enumerate(instance.locked)}
        allegiances = np.zeros(len(instance.tasks), ALLEGIANCE).view(np.recarray)
        allegiances.team = NO_TEAM

        def enlist(tasks: Sequence[int], name: str, fine: int) -> None:
            allegiances[np.array(tasks, np.intp) - 1] = names.setdefault(name, len(names)), fine

        if earlier and not instance.districts:
            fine = max(1, round(habit * fmean(task.cost for task in instance.tasks)))
            locked_names = set(names)
            for name, route in zip(earlier.names, earlier.routes, strict=True):
                if name not in locked_names:
                    enlist([step.task for step in route.services], name, fine)
        for name, tasks in tasks_by_name(instance).items():
            enlist(tasks, name, BOUND)
        return cls(list(names), allegiances)

    def named(self, instance: Instance, solution: Solution) -> Solution:
        """`solution` with its routes called after their teams, in the order of their numbers."""
        tasks = [step.task - 1 for route in solution.routes for step in route.services]
        sizes = [len(route.services) for route in solution.routes]
        routes = np.repeat(np.arange(len(sizes)), sizes)
        teams = _owners(self.allegiances[tasks], routes, len(sizes), bool(instance.districts))
        names: list[str | None] = [None] * len(sizes)
        taken: set[str] = set()
        for at in sorted(np.flatnonzero(teams != NO_TEAM), key=lambda at: (teams[at], -sizes[at])):
            own = self.names[teams[at]]
            further = (f"{own} ({n})" for n in range(2, len(sizes) + len(self.names) + 2))
            if own in taken:
                own = next(name for name in further if name not in taken and name not in self.names)
            names[at] = own
            taken.add(own)
        pairs = sorted(zip(names, solution.routes, strict=True), key=lambda pair: pair[0] or "~")
        return replace(solution, routes=_in_order([replace(r, name=name) for name, r in pairs]))


def _in_order(routes: Sequence[Route]) -> tuple[Route, ...]:
    """By their numbers, and with no names if their places would say as much."""
    numbers = numbers_of([route.name for route in routes])
    ordered = [routes[at] for at in np.argsort(numbers)]
    is_plain = all(route.name in (None, str(place)) for place, route in enumerate(ordered, 1))
    return tuple(replace(route, name=None) if is_plain else route for route in ordered)


def has_teams(problem: Problem) -> bool:
    return bool(problem.shape and len(problem.shape.allegiances))


def route_teams(problem: Problem, tour: Tour) -> NDArray[np.int64]:
    """The team of each route of `tour`."""
    members, routes = _members(problem, tour)
    return _owners(members, routes, count_routes(tour), problem.shape.are_districts)


def _members(problem: Problem, tour: Tour) -> tuple[Records, NDArray[np.intp]]:
    """For each task of `tour` its allegiance, and the number of its route."""
    is_task, allegiances = tour < 2 * problem.tasks, np.asarray(problem.shape.allegiances)
    return allegiances[tour[is_task] // 2], route_numbers(tour)[is_task]


def _owners(
    members: Records, routes: NDArray[np.intp], count: int, share: bool
) -> NDArray[np.int64]:
    """The team of each of `count` routes, given the `members` and the `routes` that they are on.

    The highest stakes are settled first. Unless teams `share`, each gets one route at most.
    """
    members, owners = np.asarray(members), np.full(count, NO_TEAM)
    has_stake = members["fine"] > 0
    keys = members["team"][has_stake] * count + routes[has_stake]
    pairs, inverse = np.unique(keys, return_inverse=True)
    stakes = np.bincount(inverse, members["fine"][has_stake], len(pairs))
    served = set()
    for pair in pairs[np.argsort(-stakes, kind="stable")].tolist():
        team, route = divmod(pair, count)
        if owners[route] == NO_TEAM and (share or team not in served):
            owners[route] = team
            served.add(team)
    return owners


def teams_with_spares(
    problem: Problem, tour: Tour, routes: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """The teams of so many `routes`: those of `tour`, and then some for the empty ones."""
    teams, members = route_teams(problem, tour), np.asarray(problem.shape.allegiances)
    spares = np.full(routes - len(teams), NO_TEAM)
    wanting = np.setdiff1d(members["team"][members["fine"] >= BOUND], teams)
    if problem.shape.are_districts:
        spares = rng.choice(teams, len(spares))
    spares[: len(wanting)] = wanting[: len(spares)]
    return np.concatenate([teams, spares])


def fines(problem: Problem, tour: Tour) -> int:
    """What the tasks of `tour` pay for being on the routes of other teams."""
    if not has_teams(problem):
        return 0
    members, routes = _members(problem, tour)
    hosts = route_teams(problem, tour)[routes]
    return int(members["fine"][members["team"] != hosts].sum())


def bound_routes(problem: Problem, tour: Tour) -> NDArray[np.int64]:
    """For each route the team of the tasks that are bound to it, if any are."""
    teams = np.full(count_routes(tour), NO_TEAM)
    if has_teams(problem):
        members, routes = _members(problem, tour)
        is_bound = members["fine"] >= BOUND
        teams[routes[is_bound]] = members["team"][is_bound]
    return teams


def regrouped(
    allegiances: Records, tasks: NDArray[np.integer], groups: NDArray[np.integer]
) -> Records:
    """Each group joins the team of its task with the highest fine, with all that team's fines."""
    if not len(allegiances):
        return allegiances
    members, joined = np.asarray(allegiances)[tasks], np.zeros(int(groups.max()) + 1, ALLEGIANCE)
    by_fine = np.argsort(members["fine"], kind="stable")
    # The last, and so the highest, stays.
    joined["team"][groups[by_fine]] = members["team"][by_fine]
    np.add.at(joined["fine"], groups, members["fine"] * (members["team"] == joined["team"][groups]))
    return joined.view(np.recarray)
