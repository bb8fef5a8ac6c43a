"""The graph in which cuts are sought. A *link* stands for all that joins two junctions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from islands.model.paths import NO_WAY, runs
from islands.model.relaxation import Junctions, Limit, Relaxation

Links = NDArray[np.intp]
Flags = NDArray[np.bool_]
Values = NDArray[np.float64]

TOLERANCE = 1e-6

LEAST_LACK = 0.005
"""Crossings by which a cut must be broken to be worth a row of the programme."""

TASKS, AMOUNTS, ANCHORS = 0, slice(1, 3), slice(3, 5)
"""The columns of a *tally*. There are amounts and anchors for the load, and for the shift."""


@dataclass(frozen=True, slots=True)
class Cut:
    """Deadheads cross the `border` of a set at least `need` times, or an even number more."""

    members: Junctions = field(compare=False)
    border: Links = field(compare=False)
    need: int
    key: bytes

    @property
    def weights(self) -> Values:
        return np.ones(len(self.border))

    def crossings(self, deadheads: Values) -> float:
        return float(deadheads[self.border].sum())


@dataclass(frozen=True, slots=True)
class RampCut:
    """Deadheads on the links of `border`, times their `weights`, sum to `need` at least.

    Both are in parts of `unit`. They follow from a set's `members`, and the junctions' `heights`.
    """

    members: Junctions = field(compare=False)
    heights: Values = field(compare=False)
    border: Links = field(compare=False)
    weights: Values = field(compare=False)
    unit: float
    need: float
    key: bytes

    def crossings(self, deadheads: Values) -> float:
        return float(deadheads[self.border] @ self.weights)


class Graph:
    """What lies at each junction and on each link, and what a set of junctions therefore needs.

    Attributes:
        ends: For each link its lower junction, and in a second row its higher.
        arc_links, task_links: The link that each lies on. That of a loop is -1.
        at_junctions, on_links: Tallies. A task counts at both its ends, and an anchor twice.
        binding: The limit that calls for the most trips, if that is more than one.
        anchors: Those of that limit. A link `is_away` if it ends at none.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.size = size = relaxation.size
        low, high = np.sort(np.concatenate([relaxation.arcs, relaxation.task_ends], axis=1), axis=0)
        codes = np.unique((low * size + high)[low < high])
        self.ends: Junctions = np.array(np.divmod(codes, size))
        links = np.where(low < high, codes.searchsorted(low * size + high), -1)
        self.arc_links, self.task_links = np.split(links, [len(relaxation.costs)])

        limits = relaxation.load, relaxation.shift
        self._most = np.array([limit.most for limit in limits], float)
        tallies = np.zeros((len(self.task_links), ANCHORS.stop))
        tallies[:, TASKS], tallies[:, AMOUNTS] = 1, np.transpose([one.amounts for one in limits])
        self.at_junctions = sums(relaxation.task_ends.ravel(), np.r_[tallies, tallies], size)
        self.at_junctions[:, ANCHORS] = 2 * np.transpose([limit.anchors for limit in limits])
        self.on_links = sums(self.task_links + 1, tallies, len(codes) + 1)[1:]

        tightest = max(range(2), key=lambda index: limits[index].total / limits[index].most)
        self.binding: Limit | None = None
        if limits[tightest].most < NO_WAY and limits[tightest].fewest > 1:
            self.binding = limits[tightest]
        self.anchors = limits[tightest].anchors
        self.is_away: Flags = ~(self.anchors[self.ends[0]] | self.anchors[self.ends[1]])
        column, most = AMOUNTS.start + tightest, self._most[tightest]
        self.trips_at: Values = self.at_junctions[:, column] / most
        self.trips_on: Values = self.on_links[:, column] / most
        """The amounts of the tightest limit, in trips."""

        by_junction = np.argsort(self.ends, axis=None, kind="stable")
        self._firsts = self.ends.ravel()[by_junction].searchsorted(np.arange(size + 1))
        self._far_ends = self.ends[::-1].ravel()[by_junction]
        self._links_of_ends = np.tile(np.arange(len(codes)), 2)[by_junction]
        self._is_member = np.zeros((max(50, 2**20 // size), size), np.bool_)
        """Working space, with a row for each set of a batch."""

    @property
    def links(self) -> int:
        return len(self.on_links)

    def cuts(self, sets: Iterable[Junctions]) -> Iterator[Cut]:
        sets = iter(sets)
        while batch := list(islice(sets, len(self._is_member))):
            yield from self._cuts(batch)

    def _cuts(self, sets: list[Junctions]) -> Iterator[Cut]:
        members, sizes = np.concatenate(sets), np.array(list(map(len, sets)))
        owners = np.repeat(np.arange(len(sets)), sizes)
        ends = runs(self._firsts, members)
        owners_of_ends = np.repeat(owners, np.diff(self._firsts)[members])
        self._is_member[owners, members] = True
        leaves = ~self._is_member[owners_of_ends, self._far_ends[ends]]
        self._is_member[owners, members] = False

        owners, links = owners_of_ends[leaves], self._links_of_ends[ends[leaves]]
        links = links[np.lexsort((links, owners))]
        at_members = np.add.reduceat(self.at_junctions[members], sizes.cumsum() - sizes)
        needs = self.needs(at_members, sums(owners, self.on_links[links], len(sets))).astype(int)
        borders = pairwise(owners.searchsorted(np.arange(len(sets) + 1)).tolist())
        for junctions, need, (first, last) in zip(sets, needs.tolist(), borders, strict=True):
            key = links[first:last].tobytes()
            yield Cut(junctions.astype(np.int32), np.frombuffer(key, np.intp), need, key)

    def needs(self, at_members: Values, on_border: Values) -> Values:
        """Of one set or of many, given their tallies."""
        touching, served = (at_members + on_border) / 2, on_border[..., TASKS]
        trips = np.maximum(np.ceil(touching[..., AMOUNTS] / self._most), touching[..., :1] > 0)
        visits = (trips * (touching[..., ANCHORS] == 0)).max(axis=-1)
        return np.asarray(np.maximum(2 * visits - served, served % 2))

    def degrees(self, on_links: Values) -> Values:
        """For each junction, the sum over its links."""
        return sums(self.ends.ravel(), np.concatenate([on_links, on_links]), self.size)


def sums(groups: NDArray[np.intp], values: Values, count: int) -> Values:
    """For each of `count` groups, the sum of its rows of `values`."""
    if values.ndim == 1:
        return np.bincount(groups, values, count).astype(float)
    return np.transpose([sums(groups, column, count) for column in values.T])
