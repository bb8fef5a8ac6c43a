"""Where compiled kernels are kept. Imports no Numba."""

import hashlib
import os
import stat
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

_SEARCH = Path(__file__).parent
_COMPILED = ("jit.py", "plan.py", "problem.py", "tour.py", "kernels/*.py", "rules/*.py")


@cache
def source_key() -> str:
    """Numba misses a change in a function called from another file, so all sources count."""
    digest = hashlib.sha256(f"{sys.version} {version('numba')}".encode())
    switches = [os.environ.get(name) for name in ("NUMBA_BOUNDSCHECK", "NUMBA_DISABLE_JIT")]
    digest.update(f"{_SEARCH} {switches}".encode())
    digest.update((os.environ.get("NUMBA_CPU_NAME") or _cpu_features()).encode())
    for source in sorted(file for pattern in _COMPILED for file in _SEARCH.glob(pattern)):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _cpu_features() -> str:
    """Machines that share a home directory need not share a kind of CPU."""
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return ""


@cache
def cache_dir() -> Path:
    """The first of the usual places that can be written to."""
    roots = [os.environ.get("ISLANDS_CACHE_DIR"), os.environ.get("NUMBA_CACHE_DIR")]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for root in filter(None, [*roots, f"{user_cache}/islands"]):
        directory = Path(root, source_key())
        try:
            directory.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=directory).close()
        except OSError:
            continue
        return directory
    directory = _private_temporary_directory() / source_key()
    directory.mkdir(exist_ok=True)
    return directory


def _private_temporary_directory() -> Path:
    """A cache holds code that we run, so nobody else may have made it or be able to write it."""
    directory = Path(tempfile.gettempdir(), f"islands-cache-{os.getuid()}")
    directory.mkdir(mode=0o700, exist_ok=True)
    status = directory.lstat()
    if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o077:
        return directory
    return Path(tempfile.mkdtemp(prefix="islands-cache-"))
