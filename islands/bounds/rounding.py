"""From the dual solutions of a tree of cases to a certificate, in whole numbers."""

from collections.abc import Iterable, Iterator

import numpy as np

from islands.bounds.cases import Node
from islands.bounds.dendrogram import Dendrogram
from islands.bounds.graph import Cut, Graph, RampCut, Values
from islands.bounds.programme import Dual
from islands.bounds.separation import by_height
from islands.model.certificate import Certificate, Nest, Numbers, Prices, Ramp, Split
from islands.model.relaxation import Relaxation

FINEST = 2**32
"""The largest scale: parts of a cost in which prices are written."""

ROOM = 2**58
"""The scale keeps the sum of all prices below this, so that the checker's 64 bits hold it."""

WORTH_NESTING = 30
"""Junctions. A smaller set is written out alone, as sharing a nest would save little."""


def certificate_of(relaxation: Relaxation, graph: Graph, root: Node) -> Certificate:
    nodes = list(root.depth_first())
    largest = 1 + relaxation.dearest + max(_size(node.dual) for node in nodes)
    cuts: list[Cut | RampCut] = [node.split[0] for node in nodes if node.split]
    cuts += (side.cut for node in nodes if not node.split for side in node.dual.tolls)
    sets = _Sets(graph, max(1, min(FINEST, int(ROOM / largest))), list(dict.fromkeys(cuts)))
    cases = [
        Split(sets.numbers[node.split[0]], node.split[1]) if node.split else sets.prices(node.dual)
        for node in nodes
    ]
    return Certificate(graph.size, sets.scale, sets.nests, sets.ramps, cases)


def _size(dual: Dual) -> float:
    steepest = np.abs(dual.potentials).max(initial=0)
    return float(sum(dual.tolls.values()) + 2 * steepest + dual.heights.sum())


def _chains(cuts: Iterable[Cut], size: int) -> Iterator[list[Cut]]:
    """Put large sets that lie within each other together, the smallest first."""
    chains: list[list[Cut]] = []
    outsides: list[int] = []  # Of each chain's smallest set so far, with a bit for each junction.
    for cut in sorted(cuts, key=lambda cut: -len(cut.members)):
        if len(cut.members) < WORTH_NESTING:
            yield [cut]
            continue
        inside = int.from_bytes(np.packbits(np.bincount(cut.members, None, size)).tobytes())
        at = next((at for at, outside in enumerate(outsides) if not inside & outside), len(chains))
        if at == len(chains):
            chains.append([cut])
            outsides.append(~inside)
        else:
            chains[at].append(cut)
            outsides[at] = ~inside
    yield from (chain[::-1] for chain in chains)


class _Sets:
    """Numbers the sets and the ramps of `cuts`, and then contours as they are needed."""

    def __init__(self, graph: Graph, scale: int, cuts: list[Cut | RampCut]) -> None:
        self.scale = scale
        self.nests: list[Nest] = []
        ramps = [cut for cut in cuts if isinstance(cut, RampCut)]
        self.ramps = [Ramp(one.members.astype(int), one.heights.astype(int)) for one in ramps]
        self.numbers: dict[Cut | RampCut, int] = {cut: number for number, cut in enumerate(ramps)}
        self._graph = graph
        self._count = 0
        for chain in _chains((cut for cut in cuts if isinstance(cut, Cut)), graph.size):
            self.numbers |= {cut: number for number, cut in enumerate(chain, self._count)}
            junctions = chain[-1].members.astype(np.int64)
            if len(chain) > 1:
                depths = np.bincount(np.concatenate([cut.members for cut in chain]))
                junctions = junctions[np.argsort(-depths[junctions], kind="stable")]
            self._add(Nest(junctions, np.array([len(cut.members) for cut in chain])))

    def prices(self, dual: Dual) -> Prices:
        on_sets = {side: toll for side, toll in dual.tolls.items() if isinstance(side.cut, Cut)}
        sets = [self.numbers[side.cut] for side in on_sets]
        tolls = [side.sign * toll for side, toll in on_sets.items()]
        on_ramps = {
            self.numbers[cut]: toll / cut.unit
            for (cut, _), toll in dual.tolls.items()
            if isinstance(cut, RampCut)
        }
        if len(dual.heights):
            first = self._count
            tolls += self._contours(dual.heights)
            sets += range(first, self._count)
        return Prices(
            np.array(sets, np.int64),
            self._rounded(tolls),
            np.array(list(on_ramps), np.int64),
            self._rounded(list(on_ramps.values())),
            np.rint(self.scale * dual.potentials).astype(np.int64),
        )

    def _rounded(self, tolls: list[float]) -> Numbers:
        """Down, so that they overcharge no street."""
        return np.asarray(np.floor(self.scale * np.array(tolls)), np.int64)

    def _contours(self, heights: Values) -> list[float]:
        """Add each hill that stands above some level, and return for how far it does.

        A link then pays the difference in height between its ends, as it does in the programme.
        But a hill's need is rounded up to whole trips, and so the bound comes out higher.
        """
        links = by_height(self._graph, heights)
        tree = Dendrogram(self._graph, links)
        joined_at = np.r_[heights[self._graph.ends[:, links]].min(axis=0), 0][tree.joints]
        size = self._graph.size
        tops = np.r_[heights, np.sort(joined_at)[::-1][: len(tree.firsts) - size]]
        depths = tops - np.maximum(joined_at[tree.firsts - 1], joined_at[tree.lasts - 1])
        hills = np.flatnonzero(depths * self.scale >= 1)
        hills = hills[np.lexsort((tree.lasts[hills], tree.firsts[hills]))]
        for nest in np.split(hills, 1 + np.flatnonzero(np.diff(tree.firsts[hills]))):
            if len(nest):
                self._add(Nest(tree.members(nest[-1]), tree.lasts[nest] - tree.firsts[nest]))
        return list(depths[hills])

    def _add(self, nest: Nest) -> None:
        self.nests.append(nest)
        self._count += len(nest.sizes)
