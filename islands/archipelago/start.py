"""What a run begins from, and what that means for the search and for its answer."""

from contextlib import suppress

from islands.archipelago.request import Request
from islands.model.errors import SolutionError
from islands.model.instance import Instance
from islands.model.solution import Route, Solution
from islands.model.verify import verify
from islands.search.familiar import with_familiar_routes
from islands.search.first_routes import first_routes
from islands.search.mending import mend
from islands.search.teams import HABIT, Teams
from islands.search.tour import decode, encode


class Start:
    """The routes that a search sets out with.

    Attributes:
        given: The caller's routes, mended if they had to be.
        is_valid: Whether they needed no mending, and so are an answer to be no dearer than.
        is_steady: Whether they are to change little.
        is_warm: Whether the search is to begin cool, so as not to undo them.
    """

    def __init__(self, instance: Instance, request: Request) -> None:
        self.given, self.is_valid = request.warm_start, request.warm_start is not None
        if draft := request.draft:
            with suppress(SolutionError):
                verify(instance, draft)
                self.is_valid = True
            self.given = draft if self.is_valid else mend(instance, draft)
        self.is_steady = draft is not None and not request.may_change
        self.is_warm = self.is_steady or request.warm_start is not None
        is_named = draft or (self.given and any(route.name for route in self.given.routes))
        self._namesake = self.given if is_named else None

    def routes(self, instance: Instance) -> list[Route]:
        """The first plan, with its true costs."""
        if self.given and self.given.routes:
            routes = decode(instance, encode(instance, self.given.routes))
            return list(self._named(instance, routes).routes)
        if instance.allotted:
            return list(mend(instance, Solution((), 0)).routes)
        return first_routes(instance)

    def teams(self, instance: Instance) -> Teams | None:
        """Which tasks belong on which route, if the search is to keep any there."""
        if self.is_steady and instance.most_routes != 1:
            return Teams.of(instance, self.given, HABIT)
        return Teams.of(instance) if instance.allotted else None

    def finished(self, instance: Instance, solution: Solution, *, is_final: bool) -> Solution:
        """`solution` with names. Unless its cost `is_final`, routes may keep their order."""
        solution = self._named(instance, solution)
        if is_final or not (self.is_steady and self.given):
            return solution
        familiar = with_familiar_routes(instance, solution, self.given)
        return solution if self.is_valid and familiar.cost > self.given.cost else familiar

    def _named(self, instance: Instance, solution: Solution) -> Solution:
        if not (self._namesake or instance.allotted):
            return solution
        return Teams.of(instance, self._namesake).named(instance, solution)
