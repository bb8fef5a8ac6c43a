"""Branch and cut: tighten the case with the lowest bound, and split it when cuts no longer do."""

import heapq
from collections.abc import Generator, Iterator
from contextlib import suppress

import numpy as np

from islands.bounds.cases import (
    WHOLE,
    Node,
    doubt,
    doubtful_cuts,
    fewer_crossings,
    halves,
    is_drivable,
)
from islands.bounds.effort import Effort
from islands.bounds.graph import TOLERANCE, Cut, Graph, RampCut
from islands.bounds.postman import route_of
from islands.bounds.programme import Dual, Point, Programme, Side
from islands.bounds.rounding import certificate_of
from islands.bounds.scope import is_postman
from islands.bounds.separation import FEW, Separator
from islands.model.certificate import Proof
from islands.model.errors import SolutionError
from islands.model.instance import Instance
from islands.model.proof import proven_bound
from islands.model.relaxation import Relaxation
from islands.model.solution import Solution
from islands.model.verify import check_rules, recount

PATIENCE = 2
"""Rounds without a gain after which a case is split."""

LONG_PATIENCE = 15
"""The same for the first case, whose cuts serve all others, and for one whose point is drivable."""

GAIN = 1e-6
"""The least rise that counts as one, as a share of the bound."""

TRIED_SPLITS = 8
"""Solving both halves of a few costs less than the cases that a poor split makes."""

CHECKING_SHARE = 0.1
"""Of the effort, at most, that goes on certificates before the last."""


class _SpentError(Exception):
    """The effort ran out, or HiGHS could not go on."""


class Prover:
    """Keeps the tree of cases. Its leaves are a heap, and the lowest of them is the bound."""

    def __init__(self, instance: Instance, effort: Effort) -> None:
        self._instance, self._effort = instance, effort
        self._relaxation = Relaxation(instance)
        self._graph = Graph(self._relaxation)
        self._programme = Programme(self._relaxation, self._graph, effort)
        self._separator = Separator(self._relaxation, self._graph, effort)
        self._rng = np.random.default_rng(0)
        self._root = Node({}, Dual(-np.inf, {}, np.empty(0), np.empty(0)))
        self._open = [self._root]
        self._bound, self._checked, self._next_check = -1, -np.inf, 0.0
        effort.reckon(2e-5 * len(instance.edges))

    def findings(self) -> Iterator[Proof | Solution | None]:
        """Ever higher bounds and, for a postman, routes. None after a step that found neither."""
        yield self._proof()
        with suppress(_SpentError):
            for solution in self._branch_and_cut():
                is_due = self._effort.spent() >= self._next_check
                yield solution or (self._proof() if is_due else None)
        yield self._proof()

    def _branch_and_cut(self) -> Iterator[Solution | None]:
        self._programme.add(map(Side, self._separator.first_cuts()))
        wants_route = is_postman(self._instance)
        # On two-way streets the search finds better routes than a dive does, and sooner.
        dives = wants_route and self._programme.columns.is_directed
        while True:
            point = yield from self._tighten(node := self._open[0])
            if self._is_overtaken(node):
                heapq.heapreplace(self._open, node)
            elif splits := self._splits(point):
                self._split(node, point, splits)
                if dives and _is_power_of_four(len(self._open) - 1):
                    yield self._dive(node)
            else:  # No case is cheaper than this one, and it is whole.
                yield self._solution(point) if wants_route else None
                return

    def _tighten(self, node: Node) -> Generator[None, None, Point]:
        """Add cuts until they no longer help, or another case is the lowest."""
        self._programme.add(node.dual.tolls)
        self._programme.assume(node.case)
        fruitless = 0
        while True:
            before = node.dual.value
            point, cuts = self._round(node)
            yield None
            fruitless = 0 if node.dual.value - before > GAIN * abs(before) else fruitless + 1
            is_whole = is_drivable(self._graph, point.deadheads)
            # The cuts of a limit are found partly by luck, so a round with none is no proof.
            is_thorough = is_whole or node is self._root
            if cuts:
                is_done = not is_whole and fruitless >= (LONG_PATIENCE if is_thorough else PATIENCE)
            else:
                is_done = not (is_thorough and self._graph.binding) or fruitless >= LONG_PATIENCE
            if is_done or self._is_overtaken(node):
                return point

    def _is_overtaken(self, node: Node) -> bool:
        """Whether `node`, at the top of the heap, has risen above one of the two below it."""
        return min(self._open[1:3], default=node) < node

    def _round(self, node: Node) -> tuple[Point, list[Cut | RampCut]]:
        """Solve, and add the cuts that the solution breaks."""
        programme = self._programme
        if not programme.solve():
            if self._root.dual.value == -np.inf:
                self._root.dual = programme.dual().eased()
            raise _SpentError
        node.dual = max(node.dual, dual := programme.dual(), key=_value)
        point = programme.point()
        programme.prune()
        cuts = self._separator.broken(point, dual)
        if not self._effort.left():  # The search for cuts may have been cut short.
            raise _SpentError
        programme.add(map(Side, cuts))
        return point, cuts

    def _splits(self, point: Point) -> list[Cut]:
        return doubtful_cuts(self._graph, point.deadheads, TRIED_SPLITS, self._rng)

    def _split(self, node: Node, point: Point, splits: list[Cut]) -> None:
        """Try each of `splits`, and take the one whose halves both gain the most."""
        trials = []
        for cut in splits:
            at_most, children = fewer_crossings(cut, point.deadheads), []
            for case in halves(node.case, cut, at_most):
                self._programme.assume(case)
                if not self._programme.solve():
                    raise _SpentError
                children.append(Node(case, max(node.dual, self._programme.dual(), key=_value)))
            gains = (child.dual.value - node.dual.value + TOLERANCE for child in children)
            trials.append((np.prod(list(gains)), (cut, at_most), (children[0], children[1])))
        _, node.split, node.halves = max(trials, key=lambda trial: trial[0])
        heapq.heapreplace(self._open, node.halves[0])
        heapq.heappush(self._open, node.halves[1])

    def _dive(self, node: Node) -> Solution | None:
        """Settle one doubt after another in the nearer way, for a good route without a proof."""
        node = Node(node.case, node.dual)
        while True:
            self._programme.assume(node.case)
            point, cuts = self._round(node)
            splits = self._splits(point)
            if not splits and not cuts:
                return self._solution(point)
            if splits and len(cuts) < FEW:
                cut = min(splits, key=lambda cut: doubt(cut, point.deadheads))
                at_most = fewer_crossings(cut, point.deadheads)
                is_more = cut.crossings(point.deadheads) >= at_most + 1 or at_most < cut.need
                case = halves(node.case, cut, at_most)[is_more]
                if case == node.case:
                    return None
                node.case = case

    def _solution(self, point: Point) -> Solution | None:
        route = route_of(self._instance, self._relaxation, self._programme.columns, point)
        try:
            check_rules(self._instance, solution := recount(self._instance, [route]))
        except SolutionError:
            return None
        return solution

    def _proof(self) -> Proof | None:
        """That of the tree as it stands, if it proves more than the last did."""
        effort, began = self._effort, self._effort.spent()
        lowest = min(self._open[:3]).dual.value  # The top may have been overtaken.
        if self._bound >= 0 and lowest <= self._checked + WHOLE:
            return None
        self._checked = lowest
        certificate = certificate_of(self._relaxation, self._graph, self._root)
        bound = proven_bound(self._relaxation, certificate)
        nests, parts = len(certificate.nests), len(certificate.cases) + len(certificate.ramps)
        effort.reckon(1e-3 + 3e-5 * nests + parts * (2e-4 + 2e-7 * (self._graph.links + nests)))
        took = effort.spent() - began
        effort.reserve = max(2 * took, 4e-5 * self._graph.links)
        self._next_check = effort.spent() + took / CHECKING_SHARE
        if bound <= self._bound:
            return None
        self._bound = bound
        return Proof(bound, certificate)


def _value(dual: Dual) -> float:
    return dual.value


def _is_power_of_four(number: int) -> bool:
    return number.bit_count() == 1 and number.bit_length() % 2 == 1
