"""Which of many lines pass near a point."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from islands.streets.geometry import Line, Plane, Point

_SPACING = 20.0
"""Metres between the samples of a line that are indexed, at most."""


class Hit(NamedTuple):
    """A point is `gap` metres from a `line`, at so many metres `along` it."""

    gap: float
    line: int
    along: float


class LineIndex:
    """The straight segments of `lines`, on a flat map. Each line has two points at least.

    Attributes:
        lengths: Of each line, in metres.
    """

    def __init__(self, lines: Sequence[Line]) -> None:
        from scipy.spatial import KDTree

        self._plane = Plane.around(lines[0][0])
        points = self._flat(list(chain.from_iterable(lines)))
        owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
        is_segment = owners[:-1] == owners[1:]
        self._starts, self._steps = points[:-1][is_segment], np.diff(points, axis=0)[is_segment]
        self._owners, self._sizes = owners[:-1][is_segment], np.hypot(*self._steps.T)
        self._firsts = np.searchsorted(self._owners, np.arange(len(lines) + 1))
        before = np.cumsum(self._sizes) - self._sizes
        self._posts = before - before[self._firsts[self._owners]]
        self.lengths = np.bincount(self._owners, self._sizes, len(lines))

        # A tree holds points, so each segment is stood for by evenly spaced samples.
        counts = 1 + (self._sizes // _SPACING).astype(np.intp)
        self._sampled = sampled = np.repeat(np.arange(len(counts)), counts)
        within = np.arange(len(sampled)) - (np.cumsum(counts) - counts)[sampled]
        shares = (within + 0.5) / counts[sampled]
        samples = self._starts[sampled] + shares[:, None] * self._steps[sampled]
        self._tree = KDTree(samples, balanced_tree=False)

    def around(self, point: Point, reach: float) -> list[Hit]:
        """One for each line within `reach` metres, the nearest first."""
        [flat] = self._flat([point])
        segments = np.unique(self._sampled[self._tree.query_ball_point(flat, reach + _SPACING / 2)])
        nearest = {hit.line: hit for hit in sorted(self._hits(flat, segments), reverse=True)}
        return sorted(hit for hit in nearest.values() if hit.gap <= reach)

    def onto(self, line: int, point: Point) -> Hit:
        """The nearest place on this `line`, however far."""
        return min(self._hits(self._flat([point])[0], np.arange(*self._firsts[line : line + 2])))

    def _hits(self, point: NDArray[np.float64], segments: NDArray[np.intp]) -> list[Hit]:
        ways = point - self._starts[segments]
        steps, sizes = self._steps[segments], self._sizes[segments]
        shares = np.clip((ways * steps).sum(1) / np.maximum(sizes**2, 1e-12), 0, 1)
        gaps = np.hypot(*(ways - shares[:, None] * steps).T)
        columns = gaps, self._owners[segments], self._posts[segments] + shares * sizes
        return list(map(Hit, *(column.tolist() for column in columns)))

    def _flat(self, points: Sequence[Point]) -> NDArray[np.float64]:
        origin, east, north = self._plane
        return np.asarray(((np.array(points) - origin + 180) % 360 - 180) * (east, north))
