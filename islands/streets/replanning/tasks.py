"""The tasks of a map as passages, and a plan's routes as steps that serve them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from islands.model.edges import Edge
from islands.model.solution import Route, Serve
from islands.streets.kerbs import Kerb
from islands.streets.replanning.matching import Match, match
from islands.streets.replanning.plan import Passage, PlannedRoute
from islands.streets.roads import Street


class Tasks(NamedTuple):
    """For each task its edge, its street and its kerb."""

    edges: Sequence[Edge]
    streets: Sequence[Street]
    kerbs: Sequence[Kerb | None]

    def passage(self, step: Serve) -> Passage:
        street, kerb = self.streets[step.task - 1], self.kerbs[step.task - 1]
        line = street.line if step.start == street.u else street.line[::-1]
        return Passage(street.name, line, (str(step.start), str(step.end)), kerb)

    def matches(self, passages: Sequence[Passage]) -> dict[int, Match]:
        """How `passages` serve each task that they do, by the number of the task."""
        own = [self.passage(Serve(task, edge.u, edge.v)) for task, edge in enumerate(self.edges, 1)]
        found = match(passages, own, [edge.one_way for edge in self.edges])
        return {index + 1: one for index, one in found.items()}

    def routes(self, planned: Sequence[PlannedRoute]) -> list[Route]:
        """Each of `planned` with those of its streets that are tasks here, and no costs."""
        owners = [at for at, route in enumerate(planned) for _ in route.passages]
        matches = self.matches([passage for route in planned for passage in route.passages])
        steps = defaultdict(list)
        for task, found in sorted(matches.items(), key=lambda item: item[1].order):
            edge = self.edges[task - 1]
            ends = (edge.v, edge.u) if found.backward and not edge.one_way else (edge.u, edge.v)
            steps[owners[found.passage]].append(Serve(task, *ends))
        return [
            Route(tuple(steps[at]), vehicle=route.vehicle, name=route.name)
            for at, route in enumerate(planned)
        ]
