"""Kernels in plain Python, for debuggers and coverage, with the same answers as compiled ones.

Compiled code widens each integer that it reads to 64 bits. NumPy would add two entries of a
table in 32, and wrap an unsigned one round. So arrays are wrapped to give Python's own numbers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


def interpreted(entry_point: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *arguments: entry_point(*map(_wrapped, arguments))


def _wrapped(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.void):
        return _Array(np.asarray(value) if isinstance(value, np.ndarray) else value)
    if hasattr(value, "_fields"):
        return value._make(map(_wrapped, value))
    return value.item() if isinstance(value, np.generic) else value


class _Array:
    """An array, or one record of an array. As in compiled code, a field is an attribute."""

    __slots__ = ("array",)
    array: Any

    def __init__(self, array: Any) -> None:
        object.__setattr__(self, "array", array)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.array.shape)

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, key: Any) -> Any:
        return _wrapped(self.array[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        self.array[key] = value.array if isinstance(value, _Array) else value

    def __getattr__(self, field: str) -> Any:
        if field not in (self.array.dtype.names or ()):
            raise AttributeError(field)
        return self[field]

    def __setattr__(self, field: str, value: Any) -> None:
        self[field] = value

    def __repr__(self) -> str:
        return repr(self.array)
