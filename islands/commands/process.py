"""This process's beginning and end, both of which the time limit covers."""

import os
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NoReturn

from islands.system.machine import process_age

_IMPORTED = time.monotonic()
_LONGEST_START = 1.5
"""Seconds that Python may have taken to get as far as this module."""


def started() -> float:
    """When this process began, by `time.monotonic`."""
    # A shell that ends in `exec islands` hands on its own age, which is not ours to pay for.
    return min(_IMPORTED, max(time.monotonic() - process_age(), _IMPORTED - _LONGEST_START))


@contextmanager
def noting_signals() -> Iterator[list[int]]:
    """Collect Ctrl-C and SIGTERM in a list, instead of dying of them."""
    caught: list[int] = []
    usual = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield caught
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def exit_status(signals: Sequence[int], *, succeeded: bool = True) -> int:
    """A command that a signal cut short says so, as if it had died of it."""
    if signals:
        return 128 + signals[0]
    return 0 if succeeded else 1


def leave(status: int) -> NoReturn:
    """Exit now, without waiting for a thread that is still compiling or for Python to tidy up."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)
