"""Where compiled kernels are kept. Imports no Numba."""

import hashlib
import os
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

from islands.system import may_lean_on
from islands.system.folders import private_cache, user_cache
from islands.system.machine import processor_features

_SEARCH = Path(__file__).parent
_COMPILED = ("plan.py", "problem.py", "tour.py", "jit/*.py", "kernels/*.py", "rules/*.py")


@cache
def source_key() -> str:
    """Numba misses a change in a function called from another file, so all sources count."""
    digest = hashlib.sha256(f"{sys.version} {version('numba')}".encode())
    switches = [os.environ.get(name) for name in ("NUMBA_BOUNDSCHECK", "NUMBA_DISABLE_JIT")]
    digest.update(f"{_SEARCH} {switches} {may_lean_on('numba')}".encode())
    # Machines that share a home directory need not share a kind of CPU.
    digest.update((os.environ.get("NUMBA_CPU_NAME") or processor_features()).encode())
    for source in sorted(file for pattern in _COMPILED for file in _SEARCH.glob(pattern)):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_dir() -> Path:
    """The first of the usual places that can be written to."""
    roots = [os.environ.get("ISLANDS_CACHE_DIR"), os.environ.get("NUMBA_CACHE_DIR")]
    for root in filter(None, [*roots, str(user_cache())]):
        directory = Path(root, source_key())
        try:
            directory.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=directory).close()
        except OSError:
            continue
        return directory
    directory = private_cache() / source_key()
    directory.mkdir(exist_ok=True)
    return directory
