"""The evidence for a lower bound. docs/bounds.md has the argument, and `model/proof.py` checks it.

It speaks of *sets* of a `Relaxation`'s junctions, and of how often deadheads cross their borders.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]


class Nest(NamedTuple):
    """Sets within each other: for each of the rising `sizes`, the first so many `junctions`."""

    junctions: Numbers
    sizes: Numbers


class Ramp(NamedTuple):
    """A set of `junctions`, and for every junction a height on the way up to it, in demand."""

    junctions: Numbers
    heights: Numbers


class Split(NamedTuple):
    """Two cases: the border of a set is crossed `at_most` so often, or more often."""

    set: int
    at_most: int


class Prices(NamedTuple):
    """A dual solution: tolls on some sets and on some ramps, and potentials for all junctions or
    none. A toll may be negative only on a set whose crossings a `Split` has limited.
    """

    sets: Numbers
    tolls: Numbers
    ramps: Numbers
    ramp_tolls: Numbers
    potentials: Numbers


class Certificate(NamedTuple):
    """Sets are numbered from 0, through all `nests`. Prices are in parts of a cost, `scale` to one.

    `cases` is a tree, depth first: after a `Split` come all cases of its first half.
    """

    junctions: int
    scale: int
    nests: list[Nest]
    ramps: list[Ramp]
    cases: list[Split | Prices]


class Proof(NamedTuple):
    """A certificate that has been checked, and the bound that it was found to prove."""

    bound: int
    certificate: Certificate
