"""How kernels are compiled.

No kernel allocates, so Numba's reference counting is switched off. That lets related arrays
travel together in a NamedTuple at no cost.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from islands.search.cache import cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call, into each of its callers."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def view(function: Function) -> Function:
    """Compile a function that returns a record of an array. A real call would return a copy."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and cache it."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_dir())
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual
