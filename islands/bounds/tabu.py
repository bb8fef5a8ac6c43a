"""Sets whose work just spills over into one more trip, by many tabu searches side by side.

Junctions that are tied by links with room to spare are first merged into clusters, as no short
border runs between them. Each search starts from a set that is at its limit, and moves clusters in
and out. It seeks the least driven border round more work than a whole number of trips.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from islands.bounds.dendrogram import Dendrogram
from islands.bounds.graph import LEAST_LACK, TASKS, TOLERANCE, Cut, Flags, Graph, Values, sums
from islands.bounds.programme import Point
from islands.model.relaxation import Junctions

SEARCHES, MOVES = 100, 30
"""How many searches run side by side, and how many clusters each moves."""

TENURE = 3, 9
"""The range of moves after which a cluster may move again. Sooner, a search undoes its last."""

MOST_CLUSTERS = 400
"""The weights between clusters are a full matrix, so the work grows with the square of this."""

KNOWN_STARTS = 0.9
"""The share of searches that start from a known set. The rest start from a single cluster."""


def overfull_sets(
    graph: Graph, point: Point, starts: Sequence[Cut], rng: np.random.Generator
) -> list[Junctions]:
    labels = _clusters(graph, point, rng)
    count = int(labels.max()) + 1
    is_barred = sums(labels, graph.anchors.astype(float), count) > 0
    inside = np.zeros((SEARCHES, count), np.bool_)
    for row in inside:
        if starts and rng.random() < KNOWN_STARTS:
            row[labels[starts[int(rng.integers(len(starts)))].members]] = True
        else:
            row[rng.integers(count)] = True
    inside[:, is_barred] = False

    found = {row.tobytes(): row for row in _search(graph, point, labels, inside, is_barred, rng)}
    return [np.flatnonzero(row[labels]) for row in found.values()]


def _search(
    graph: Graph,
    point: Point,
    labels: Junctions,
    inside: Flags,
    is_barred: Flags,
    rng: np.random.Generator,
) -> Flags:
    """From each row of `inside`, the set met that lacks the most crossings, if any lacks some."""
    passes = _Border(graph, labels, point.deadheads + graph.on_links[:, TASKS], inside)
    shared = _Border(graph, labels, graph.trips_on, inside)
    own = sums(labels, graph.trips_at, len(is_barred)).astype(np.float32)
    searches, signs = np.arange(SEARCHES), np.where(inside, -1, 1).astype(np.float32)
    within = inside @ own
    # Work is counted in crossings, two to a trip. Each search aims just past a whole trip.
    aim = 2 * (np.ceil((within + shared.total) / 2) - 1 + (rng.random(SEARCHES) < 0.4))
    aim = (np.maximum(aim, 0) + 1e-3).astype(np.float32)[:, None]
    fine = rng.uniform(1.2, 4, (SEARCHES, 1)).astype(np.float32)
    free_at = np.tile(np.where(is_barred, MOVES, 0), (SEARCHES, 1))
    best, worst_lack = inside.copy(), np.zeros(SEARCHES)
    for move in range(MOVES):
        work = (within + shared.total)[:, None] + signs * (own + shared.gains)
        scores = signs * passes.gains + fine * np.maximum(aim - work, 0)
        scores[free_at > move] = np.inf
        chosen = scores.argmin(axis=1)
        sign = signs[searches, chosen] * np.isfinite(scores[searches, chosen])
        passes.move(chosen, sign)
        shared.move(chosen, sign)
        within += sign * own[chosen]
        signs[searches, chosen] -= 2 * sign
        free_at[searches, chosen] = np.maximum(
            free_at[searches, chosen], move + rng.integers(*TENURE, SEARCHES)
        )
        lack = 2 * np.ceil((within + shared.total) / 2 - 10 * TOLERANCE) - passes.total
        is_better = lack > worst_lack
        best[is_better], worst_lack[is_better] = signs[is_better] < 0, lack[is_better]
    return np.asarray(best[worst_lack > LEAST_LACK])


def _clusters(graph: Graph, point: Point, rng: np.random.Generator) -> NDArray[np.intp]:
    slack = point.slack * rng.uniform(0.7, 1.3, graph.links) + rng.uniform(0, 0.1, graph.links)
    links = np.argsort(-slack)
    tree = Dendrogram(graph, links := links[graph.is_away[links]])
    wanted = 1 + int(min(graph.size, MOST_CLUSTERS) * rng.uniform(0.3, 1))
    turns = np.sort(tree.joints)[max(0, graph.size - wanted)]
    return tree.labels(int(turns))


class _Border:
    """For each search the `total` on its set's border, and what each cluster would add to it."""

    def __init__(self, graph: Graph, labels: Junctions, on_links: Values, inside: Flags) -> None:
        count = inside.shape[1]
        one, other = labels[graph.ends]
        weights = sums(one * count + other, on_links * (one != other), count**2)
        self._weights = (weights.reshape(count, -1) + weights.reshape(count, -1).T).astype("f4")
        toward = inside.astype(np.float32) @ self._weights
        self.gains = self._weights.sum(axis=0) - 2 * toward
        self.total = (toward * ~inside).sum(axis=1)

    def move(self, clusters: Junctions, signs: NDArray[np.float32]) -> None:
        """Take one cluster into each set, or with a sign of -1 out of it."""
        self.total += signs * self.gains[np.arange(len(clusters)), clusters]
        self.gains -= 2 * signs[:, None] * self._weights[clusters]
