"""One copy of the distance matrix for all processes on a machine.

It lives in an anonymous memory file, which others open through /proc. That takes no room in
/dev/shm, which is small in a container, and leaves nothing to clean up however the run ends.
"""

import mmap
import os
import secrets
import weakref
from pathlib import Path
from typing import NamedTuple

import numpy as np

from islands.model.distances import Matrix


class MatrixHandle(NamedTuple):
    """Where a matrix is, or on a system without memory files, the matrix itself."""

    shape: tuple[int, int]
    path: str = ""
    name: str = ""
    contents: Matrix | None = None

    def open(self) -> Matrix | None:
        """The matrix, read-only, or None if it is out of reach, as on another machine."""
        if self.contents is not None:
            return self.contents
        try:
            if not self.name or self.name not in str(Path(self.path).readlink()):
                return None
            return np.asarray(np.memmap(self.path, np.int32, "r", shape=self.shape))
        except OSError:
            return None


def allocate_matrix(shape: tuple[int, int]) -> tuple[Matrix, MatrixHandle]:
    """A matrix to fill, and a handle that is good for as long as the matrix lives."""
    name = f"islands-{secrets.token_hex(8)}"
    try:
        descriptor = os.memfd_create(name)
        os.ftruncate(descriptor, 4 * shape[0] * shape[1])
    except (AttributeError, OSError):
        matrix = np.empty(shape, np.int32)
        return matrix, MatrixHandle(shape, contents=matrix)
    memory = mmap.mmap(descriptor, 0, mmap.MAP_SHARED | mmap.MAP_POPULATE)
    weakref.finalize(memory, os.close, descriptor)
    matrix = np.ndarray(shape, np.int32, memory)
    return matrix, MatrixHandle(shape, f"/proc/{os.getpid()}/fd/{descriptor}", name)
