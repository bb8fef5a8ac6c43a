"""Ending a process of ours with all that it started, even if some of them are orphans by now.

Such a *family* is a session where there are sessions. Elsewhere it is known by a mark in the
environment, which every member inherits.
"""

import ctypes
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

from islands.system import is_linux, is_posix

MARK = "ISLANDS_FAMILY"

_SET_CHILD_SUBREAPER, _GET_CHILD_SUBREAPER = 36, 37


def end_family(leader: int, mark: str = "", patience: float = 0.4) -> None:
    """Kill the family that `leader` began, bar the caller, and wait a little for it to go."""
    belongs = _in_session(leader) if is_posix() or not mark else _marked(mark)
    give_up = time.monotonic() + patience
    with _adopting_orphans():
        while members := _members(belongs):
            for process in members:
                with suppress(psutil.Error):
                    process.kill()
                    process.wait(0)
            if time.monotonic() > give_up:
                break
            time.sleep(0.003)


def _in_session(leader: int) -> Callable[[int], bool]:
    return lambda pid: sys.platform != "win32" and os.getsid(pid) == leader


def _marked(mark: str) -> Callable[[int], bool]:
    # On Windows our parent may be a launcher with our mark, whose death would be ours.
    spared = {parent.pid for parent in psutil.Process().parents()}
    return lambda pid: pid not in spared and psutil.Process(pid).environ().get(MARK) == mark


def _members(belongs: Callable[[int], bool]) -> list[psutil.Process]:
    """Those who belong, but for the dead ones that are another's to bury."""
    members, ourselves = [], os.getpid()
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if pid != ourselves and belongs(pid):
                process = psutil.Process(pid)
                if process.status() != psutil.STATUS_ZOMBIE or process.ppid() == ourselves:
                    members.append(process)
    return members


@contextmanager
def _adopting_orphans() -> Iterator[None]:
    """Orphans otherwise go to init, which in a container may never collect them."""
    if not is_linux():
        yield
        return
    prctl, before = ctypes.CDLL(None).prctl, ctypes.c_int()
    prctl(_GET_CHILD_SUBREAPER, ctypes.byref(before), 0, 0, 0)
    prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        yield
    finally:
        prctl(_SET_CHILD_SUBREAPER, before.value, 0, 0, 0)
