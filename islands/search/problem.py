"""An instance as arrays: the only form in which the search sees it.

A *mode* is one way to do one thing. Of `n` tasks, task `t` has mode `2t` and, if it can be served
either way, mode `2t + 1`. Mode `2n` is a stop at the depot, and mode `2(n + 1 + s)` a visit to
dump site `s`. A mode starts and ends at *places*, the rows and columns of `distance`.

With several kinds of vehicle or depots, each *base* has its own table of the same modes. Its depot
is a place of its own, and if it drives differently from the others, so are its rows.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = Any
"""A NumPy record array. Compiled code reads its fields as attributes."""

Indices: TypeAlias = NDArray[np.uint32]
Matrix: TypeAlias = NDArray[np.int32]

# Indices are unsigned throughout, which spares compiled code the check for negative ones.
MODE = np.dtype(
    [
        ("start", np.uint32),
        ("end", np.uint32),
        ("opposite", np.uint32),  # The same task the other way, or this mode if it has no other.
        ("remoteness", np.int32),  # The cost of the way from the depot.
        ("service", np.int32),
        ("premium", np.int32),  # Serving less driving through: the least that an insertion adds.
        ("demand", np.int64),
    ],
    align=True,
)

TIE = np.dtype(
    [
        ("owner", np.uint32),
        ("other", np.uint32),
        ("weight", np.int64),
        ("of_kerbs", np.int64),  # The part of the weight that holds the kerbs of a block together.
    ],
    align=True,
)

ALLEGIANCE = np.dtype(
    [
        ("team", np.int64),
        ("fine", np.int64),  # What the task pays on another team's route. Zero if it is free.
    ],
    align=True,
)

BASE = np.dtype(
    [
        ("kind", np.int64),
        ("ends", np.int64),  # The same number for bases whose routes start and end alike.
        ("capacity", np.int64),
        ("shift", np.int64),
        ("fixed_cost", np.int64),
        ("per_load", np.float64),  # The share of a whole day's work that a unit of demand is.
        ("per_cost", np.float64),
    ],
    align=True,
)

DEPOT_PLACE = NO_STREET = 0
UNLIMITED = 2**62

UNREACHABLE = 2**30 - 1
"""Stands for no path. Two of them still add up within 32 bits."""

FOREVER = UNREACHABLE
"""What a task takes a vehicle that cannot serve it. No base has so long a shift."""


class Shape(NamedTuple):
    """What a plan pays for being untidy. `search/shape.py` has the terms."""

    first_ties: Indices
    """For each task where its `ties` begin, and then where they all end."""
    ties: Records
    streets: Indices
    """For each mode the street on which it starts and that on which it ends."""
    stray_price: int
    patch_price: int
    break_price: int
    first_stretch: int
    """So much of a route's cost is paid for again, in part."""
    allegiances: Records
    """One for each task, or none at all. `search/teams.py` has the terms."""
    are_districts: bool
    """Whether a team may have several routes."""
    locked_teams: int
    """So many of the first teams have routes that are not to be touched."""


class Fleet(NamedTuple):
    """Who may go, from where, and by when their tasks are due."""

    bases: Records
    modes: Records
    """A row for each base."""
    counts: NDArray[np.int64]
    """Of each kind of vehicle."""
    deadlines: NDArray[np.int64]
    urgency: NDArray[np.uint8]
    """For each task and stop the index of its deadline or, if it has none, their number."""
    instalment: float = 1.0
    """How evenly a route pays its fixed cost as it fills: see `rules/fixed_cost.py`."""


class Problem(NamedTuple):
    """Everything about an instance that the search needs, and nothing that names it."""

    distance: Any
    """For the kernels a `Matrix`. Until a `District` has filled one, `Distances`."""
    modes: Records
    """With a `fleet`, as some base has them, and with the least premium that any has."""
    neighbours: Indices
    """For each task some near ones. With a table they are the nearest, and itself the first."""
    shape: Shape | Any
    """None unless the plan is to be compact, or its tasks have teams."""
    fleet: Fleet | Any
    """None unless the instance `has_dispatch`."""
    tasks: int
    dump_sites: int
    capacity: int
    """The least of any base, as is the `shift`."""
    tolerance: int
    """Overload beyond this, the demand of a few tasks, is gross."""
    shift: int
    vehicles: int
    balance: bool
    symmetric: bool
    """Whether any route costs the same when it is driven backward."""


def opposites(two_way: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The `opposite` of each mode, given for each whether it has another."""
    numbers = np.arange(len(two_way))
    return np.where(two_way, numbers ^ 1, numbers & ~1)


def common_modes(tables: Records) -> Records:
    """One table for all bases: each mode as it is for the ablest of those that can serve it."""
    able = tables["service"] < FOREVER
    ablest_first = np.argsort(-able.sum(axis=1), kind="stable")
    modes = tables[ablest_first[able[ablest_first].argmax(axis=0)], np.arange(able.shape[1])]
    premiums = np.where(able, tables["premium"], FOREVER).reshape(len(tables), -1, 2)
    modes["premium"] = premiums.min(axis=(0, 2)).repeat(2)
    return modes.view(np.recarray)
