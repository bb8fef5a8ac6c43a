"""How kernels are compiled.

A field of a tuple may be None, as `problem.fleet` is for most benchmarks. Code under
`if problem.fleet is not None` is then not compiled, so a search pays only for what it has.

All of this works by Numba's documented means. `shortcuts` makes it quicker where it can.
Under `NUMBA_DISABLE_JIT=1` nothing is compiled, and the kernels run as they are written.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

from islands.search.cache import cache_dir
from islands.search.jit import shortcuts
from islands.search.jit.compiler import compiler_for
from islands.search.jit.interpreted import interpreted
from islands.search.jit.shortcuts import Purpose

Function = TypeVar("Function", bound=Callable[..., Any])

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call, into each of its callers."""
    return _linked(function, inline=True)


def subroutine(function: Function) -> Function:
    """Compile a long kernel that has many callers just once. Each copy would slow a cold start."""
    return _linked(function, inline=False)


def view(function: Function) -> Function:
    """Compile a function that returns a record of an array. A real call would return a copy."""
    return cast(Function, _njit(function, "linking", inline="always"))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and cache it."""
    return _cached(function, "running")


def vectorised(function: Function) -> Function:
    """Compile an entry point whose inner loops are worth turning into vector instructions."""
    return _cached(function, "vectors")


def _njit(function: Callable[..., Any], purpose: Purpose, **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy", **shortcuts.options(purpose)}
    return numba.njit(pipeline_class=compiler_for(purpose), **options)(function)


def _linked(function: Function, *, inline: bool) -> Function:
    if IS_INTERPRETED:
        return function
    if shortcuts.can_widen():
        return cast(Function, shortcuts.widened(_njit(function, "linking", forceinline=inline)))
    # An `int` must be signed whatever was passed, or a sum of signed and unsigned is a float.
    kinds = function.__annotations__.items()
    integers = {name: numba.int64 for name, kind in kinds if kind is int and name != "return"}
    return cast(Function, _njit(function, "linking", forceinline=inline, locals=integers))


def _cached(function: Function, purpose: Purpose) -> Function:
    if IS_INTERPRETED:
        return cast(Function, interpreted(function))

    @cache
    def dispatcher(variant: str) -> Any:
        """Numba's index of a cache has no lock, so what may compile at once gets folders apart."""
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(cache_dir() / variant)
        try:
            compiled = _njit(function, purpose, cache=True)
        finally:
            numba.config.CACHE_DIR = usual
        shortcuts.load_quickly(compiled)
        return compiled

    def call(first: Any, *others: Any) -> Any:
        absent = (name for name in getattr(first, "_fields", ()) if getattr(first, name) is None)
        compiled = dispatcher("-".join(["without", *absent]))
        try:
            return compiled(first, *others)
        except OSError:  # The disk is too full to cache it, but it has been compiled.
            return compiled(first, *others)

    return cast(Function, call)
