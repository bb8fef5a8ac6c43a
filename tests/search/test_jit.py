"""Kernels compile the same without Numba's internals."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import sys
from typing import NamedTuple
import numpy as np
from islands.search.jit import entry_point, kernel, shortcuts

class Depot(NamedTuple):
    bays: np.ndarray
    fleet: np.ndarray | None

@kernel
def bay_after(depot: Depot, bay: int, offset: int) -> int:
    after = bay + bay if offset else offset - 1
    return depot.bays[after]

@entry_point
def count(depot: Depot) -> int:
    total = bay_after(depot, depot.bays[1], 1)
    if depot.fleet is not None:
        total += depot.fleet[0]
    return total

bays = np.array([0, 1, 40], np.uint32)
print(count(Depot(bays, None)), count(Depot(bays, np.array([2]))), shortcuts.can_widen())
"""


@pytest.mark.parametrize(("switch", "has_shortcuts"), [("", True), ("numba", False)])
def test_absent_fields_and_unsigned_indices_compile_either_way(tmp_path, switch, has_shortcuts):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    environment = os.environ | {"ISLANDS_PORTABLE": switch, "ISLANDS_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, program], env=environment, capture_output=True, text=True
    )
    assert done.stdout.split() == ["40", "42", str(has_shortcuts)], done.stderr


def test_a_shortcut_is_left_out_if_any_part_that_it_needs_is_missing():
    from islands.search.jit.shortcuts import internal

    assert internal("caching:Cache", "caching:Cache._gone") is None
    assert internal("caching:Cache", "no_such_module:Cache") is None
