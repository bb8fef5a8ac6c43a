"""Annealing one route on two-way streets as what it really is: a pairing of its tasks' ends.

Each end of a task has a *mate*, to which a deadhead leads. Tasks that touch form a *cluster*. As
long as the deadheads connect all clusters, some tour drives just those. So a move need not keep to
an order, nor walk the route: it hands mates on round a ring, as Lin and Kernighan's does.

End `2t` is where task `t` starts in its first mode, and `2t + 1` where it ends. The depot is
the last task.
"""

import math
from typing import NamedTuple

import numpy as np

from islands.search.jit import entry_point, kernel
from islands.search.kernels.rng import Rng, below, uniform
from islands.search.kernels.settings import Cooling
from islands.search.plan import ABSENT
from islands.search.problem import Indices, Matrix, Records

END = np.dtype(
    [
        ("place", np.uint32),
        ("mate", np.uint32),
        ("cluster", np.uint32),
        ("slot", np.uint32),  # Where it is among the `crossings`, or 0.
    ],
    align=True,
)

DEEPEST = 30
"""The most deadheads that one move replaces."""

MOVES = 8
"""Moves in a step, which then takes about as long as a ruin."""

BLINK, PATCH_BLINK = 0.55, 0.3
"""The chance of overlooking an end, in a ring and in a patch. Without it moves would repeat."""

IDLE_MOVES = 0.02
"""The share that is taken of the moves that change no cost. They are most, and of little use."""


class Pairing(NamedTuple):
    distance: Matrix
    ends: Records
    nearest: Indices
    """For each end the nearest ones."""
    foreign: Indices
    """Those of them that are in other clusters, and then ABSENT."""
    members: Indices
    """All ends, cluster by cluster."""
    firsts: Indices
    """Where each cluster begins among those, and then where they all end."""
    crossings: Indices
    """How many ends have their mate in another cluster, and then those ends."""
    leaders: Indices
    """Working space: for each cluster an earlier one that it is connected with, or itself."""
    ring: Indices
    """Working space: the ends that a move parts from their mates, each beside that mate."""


@entry_point
def anneal_pairing(pairing: Pairing, cooling: Cooling, rng: Rng) -> None:
    turn = below(rng, len(pairing.members))
    for _ in range(MOVES * cooling.steps):
        turn = turn + 1 if turn + 1 < len(pairing.members) else 0
        hand_on(pairing, pairing.members[turn], -cooling.temperature * math.log(uniform(rng)), rng)


@kernel
def gap(pairing: Pairing, end: int, other: int) -> int:
    return int(pairing.distance[pairing.ends[end].place, pairing.ends[other].place])


@kernel
def hand_on(pairing: Pairing, first: int, allowance: float, rng: Rng) -> None:
    """Give away the mate of `first`, then its taker's, and on until `first` can take one."""
    ring, loose = pairing.ring, pairing.ends[first].mate + 0
    ring[0], ring[1], change = first, loose, -gap(pairing, first, loose)
    for length in range(2, len(ring), 2):
        taker = best_taker(pairing, length, allowance - change, rng)
        if taker == ABSENT:
            return
        change += gap(pairing, loose, taker) - gap(pairing, taker, pairing.ends[taker].mate)
        loose = pairing.ends[taker].mate
        ring[length], ring[length + 1] = taker, loose
        total = change + gap(pairing, first, loose)
        if total < allowance and (total != 0 or uniform(rng) < IDLE_MOVES):
            close_ring(pairing, length + 2, allowance - total, rng)
            return


@kernel
def best_taker(pairing: Pairing, length: int, reach: float, rng: Rng) -> int:
    """The end within `reach` that gains most by leaving its mate for the last of the ring."""
    loose, taker, least = pairing.ring[length - 1], ABSENT, 2**62
    for end in pairing.nearest[loose]:
        added = gap(pairing, loose, end)
        if added >= reach:
            break
        saved = gap(pairing, end, pairing.ends[end].mate)
        is_better = added - saved < least and added + saved > 0 and uniform(rng) > BLINK
        if is_better and not is_in_ring(pairing, length, end):
            taker, least = end, added - saved
    return taker


@kernel
def is_in_ring(pairing: Pairing, length: int, end: int) -> bool:
    found = False
    for index in range(length):
        found |= pairing.ring[index] == end
    return found


@kernel
def close_ring(pairing: Pairing, length: int, spare: float, rng: Rng) -> None:
    """Make the move, unless it parts the route and there is too little to `spare` for a patch."""
    has_crossing = False
    for index in range(length):
        has_crossing |= pairing.ends[pairing.ring[index]].slot > 0
    pair_along(pairing, length, 1)
    parts = count_parts(pairing) if has_crossing else 1
    if parts > 2 or (parts == 2 and not patch(pairing, spare, rng)):
        pair_along(pairing, length, 0)


@kernel
def pair_along(pairing: Pairing, length: int, offset: int) -> None:
    for index in range(offset, length, 2):
        pair(pairing, pairing.ring[index], pairing.ring[index + 1 if index + 1 < length else 0])


@kernel
def pair(pairing: Pairing, one: int, other: int) -> None:
    ends, crossings = pairing.ends, pairing.crossings
    crosses = ends[one].cluster != ends[other].cluster
    for number, mate in ((one, other), (other, one)):
        end = ends[number]
        end.mate = mate
        if crosses and not end.slot:
            crossings[0] += 1
            end.slot, crossings[crossings[0]] = crossings[0], number
        elif end.slot and not crosses:
            last = crossings[crossings[0]]
            crossings[end.slot], ends[last].slot = last, end.slot
            crossings[0] -= 1
            end.slot = 0


@kernel
def count_parts(pairing: Pairing) -> int:
    """Into how many the deadheads leave the clusters. The first cluster leads its own."""
    ends, leaders = pairing.ends, pairing.leaders
    parts = len(leaders)
    for cluster in range(parts):
        leaders[cluster] = cluster
    for slot in range(1, pairing.crossings[0] + 1):
        end = ends[pairing.crossings[slot]]
        if end.cluster < ends[end.mate].cluster:
            one, other = leader(leaders, end.cluster), leader(leaders, ends[end.mate].cluster)
            leaders[max(one, other)] = min(one, other)
            parts -= one != other
    return parts


@kernel
def leader(leaders: Indices, cluster: int) -> int:
    while leaders[cluster] != cluster:
        leaders[cluster] = leaders[leaders[cluster]]
        cluster = leaders[cluster]
    return cluster


@kernel
def patch(pairing: Pairing, spare: float, rng: Rng) -> bool:
    """Join the two parts by crossing a deadhead of each, if there is enough to `spare`."""
    ends, leaders, firsts = pairing.ends, pairing.leaders, pairing.firsts
    in_first = 0
    for cluster in range(len(leaders)):
        leaders[cluster] = leaders[leaders[cluster]]
        in_first += (firsts[cluster + 1] + 0 - firsts[cluster]) * (leaders[cluster] == 0)
    ours = theirs = ABSENT
    for cluster in range(len(leaders)):
        if (leaders[cluster] == 0) != (2 * in_first < len(ends)):  # The smaller is the quicker.
            continue
        for end in pairing.members[firsts[cluster] : firsts[cluster + 1]]:
            for other in pairing.foreign[end]:
                if other == ABSENT:
                    break
                if leaders[ends[other].cluster] != leaders[cluster]:
                    change = crossing(pairing, end, other)
                    if change < spare and uniform(rng) > PATCH_BLINK:
                        spare, ours, theirs = float(change), end, other
    if ours != ABSENT:
        pair(pairing, ends[ours].mate, ends[theirs].mate)
        pair(pairing, ours, theirs)
    return ours != ABSENT


@kernel
def crossing(pairing: Pairing, end: int, other: int) -> int:
    """What it costs to pair two ends, and their mates."""
    mate, others_mate = pairing.ends[end].mate, pairing.ends[other].mate
    joined = gap(pairing, end, other) + gap(pairing, mate, others_mate)
    return joined - gap(pairing, end, mate) - gap(pairing, other, others_mate)
