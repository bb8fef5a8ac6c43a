"""Work out the bound that a certificate proves: in whole numbers, and with no code of `bounds`.

Whatever the prices, the result is a true bound. Poor ones only make it a low one.
"""

from collections.abc import Iterator
from operator import mul

import numpy as np

from islands.model.certificate import Certificate, Numbers, Prices, Split
from islands.model.errors import SolutionError
from islands.model.needs import Climb, Sets
from islands.model.paths import NO_WAY
from islands.model.relaxation import Relaxation

_ROOM = 2**61
"""While all prices together stay below this, no sum of them overflows."""

_DEADHEADS_PER_TASK = 3
"""One to the task, one to a dump site and one home. None of them need take an arc twice."""

Ranges = dict[int, tuple[int, int | None]]
"""For some sets, the fewest and the most crossings that a case allows."""


def proven_bound(relaxation: Relaxation, certificate: Certificate) -> int:
    """What no plan can cost less than. Raises `SolutionError` if the certificate makes no sense."""
    if certificate.junctions != relaxation.size:
        raise SolutionError(
            f"it is for {certificate.junctions} junctions, and there are {relaxation.size}"
        )
    if certificate.scale < 1:
        raise SolutionError("its scale is less than 1")
    sets = Sets(relaxation, certificate.nests)
    climbs = [Climb.of(relaxation, ramp, at) for at, ramp in enumerate(certificate.ramps, 1)]
    least = min(
        _value(relaxation, sets, climbs, certificate.scale, prices, ranges)
        for prices, ranges in _cases(certificate.cases, sets.needs)
    )
    return relaxation.overhead - (-least // certificate.scale)


def _cases(cases: list[Split | Prices], needs: list[int]) -> Iterator[tuple[Prices, Ranges]]:
    waiting: list[Ranges] = [{}]
    for case in cases:
        if not waiting:
            raise SolutionError("it has more cases than its splits make")
        ranges = waiting.pop()
        if isinstance(case, Prices):
            yield case, ranges
            continue
        if not 0 <= case.set < len(needs):
            raise SolutionError(f"it splits on set {case.set}, which it does not have")
        fewest, most = ranges.get(case.set, (needs[case.set], None))
        # Crossings are odd or even as the need is, so the next count may be two higher.
        more = case.at_most + 1 + (case.at_most + 1 - needs[case.set]) % 2
        waiting.append(ranges | {case.set: (max(fewest, more), most)})
        fewer = case.at_most if most is None else min(most, case.at_most)
        waiting.append(ranges | {case.set: (fewest, fewer)})
    if waiting:
        raise SolutionError("it leaves a case out")


def _value(
    relaxation: Relaxation,
    sets: Sets,
    climbs: list[Climb],
    scale: int,
    prices: Prices,
    ranges: Ranges,
) -> int:
    """The least that driving and serving cost in one case, times `scale`."""
    _check_prices(relaxation, len(sets.needs), climbs, scale, prices)
    potentials = prices.potentials if len(prices.potentials) else np.zeros(relaxation.size, int)

    def at_potentials(costs: Numbers, pairs: Numbers) -> Numbers:
        return np.asarray(scale * costs + potentials[pairs[0]] - potentials[pairs[1]])

    tolls, crossings = prices.tolls.tolist(), []
    for number, toll in zip(prices.sets.tolist(), tolls, strict=True):
        fewest, most = ranges.get(number, (sets.needs[number], None))
        if (count := fewest if toll >= 0 else most) is None:
            raise SolutionError(f"it has a negative toll on set {number}, which it does not limit")
        crossings.append(count)

    can_serve, ends = relaxation.services < NO_WAY, relaxation.task_ends
    along, against = relaxation.services * can_serve
    services = [at_potentials(along, ends), at_potentials(against, ends[::-1])]
    serving = np.where(can_serve, services, np.iinfo(np.int64).max).min(axis=0)

    margins = at_potentials(relaxation.costs, relaxation.arcs) - sets.tolls_on_arcs(prices)
    for number, toll in zip(prices.ramps.tolist(), prices.ramp_tolls.tolist(), strict=True):
        margins -= np.array([toll * weight for weight in climbs[number].weights], np.int64)
        tolls.append(toll)
        crossings.append(climbs[number].need)
    overcharge = _DEADHEADS_PER_TASK * len(serving) * sum(margins[margins < 0].tolist())
    return int(sum(map(mul, tolls, crossings)) + sum(serving.tolist()) + overcharge)


def _check_prices(
    relaxation: Relaxation, sets: int, climbs: list[Climb], scale: int, prices: Prices
) -> None:
    if len(prices.sets) != len(prices.tolls) or ((prices.sets < 0) | (prices.sets >= sets)).any():
        raise SolutionError("its tolls do not match its sets")
    if len(prices.potentials) not in (0, relaxation.size):
        raise SolutionError("its potentials do not match its junctions")
    ramps, ramp_tolls = prices.ramps.tolist(), prices.ramp_tolls.tolist()
    if len(ramps) != len(ramp_tolls) or not all(0 <= number < len(climbs) for number in ramps):
        raise SolutionError("its tolls do not match its ramps")
    if min(ramp_tolls, default=0) < 0:
        raise SolutionError("it has a negative toll on a ramp")
    highest = max(map(abs, prices.potentials.tolist()), default=0)
    steepest = (max(climbs[number].weights, default=0) for number in ramps)
    tolls = sum(map(abs, prices.tolls.tolist())) + sum(map(mul, ramp_tolls, steepest))
    if scale * max(1, relaxation.dearest) + 2 * highest + tolls >= _ROOM:
        raise SolutionError("its prices are too large to add up")
