"""A module run as a child process, with a line to its parent, and a family of its own.

The line is a socket that the child inherits. Where nothing can be inherited, the child calls a port
on loopback, and each side proves itself with half of a secret before anything is unpickled.
"""

import os
import secrets
import socket
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing.connection import Connection

from islands.system import is_posix
from islands.system.families import MARK, end_family

_SECRET = "ISLANDS_LINE_SECRET"
_HALF = 32
"""Hexadecimal digits in each side's half of the secret."""
_GREETING_SECONDS = 2.0

if sys.platform == "win32":
    _APART = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
else:
    _APART = 0


class Child:
    """It does not hear the terminal's Ctrl-C, and what it prints is dropped."""

    def __init__(self, module: str, environment: Mapping[str, str]) -> None:
        self._mark, self._secret = secrets.token_hex(8), secrets.token_hex(_HALF)
        self._inherits = is_posix()
        if self._inherits:
            self._socket, theirs = socket.socketpair()
            door, ours = theirs.fileno(), {}
        else:
            self._socket = socket.create_server(("127.0.0.1", 0))
            # Without the last, a process that sets its title writes over its environment.
            door, ours = self._socket.getsockname()[1], {_SECRET: self._secret, "SPT_NOENV": "1"}
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", module, str(door)],
                env={**os.environ, **environment, **ours, MARK: self._mark},
                pass_fds=[door] if self._inherits else [],
                start_new_session=True,
                creationflags=_APART,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        finally:
            if self._inherits:
                theirs.close()

    def line(self) -> Connection:
        """Wait for the child to call, once. It is an OSError if it ends first."""
        if self._inherits:
            return Connection(self._socket.detach())
        with self._socket as door:
            door.settimeout(0.1)
            while self._process.poll() is None:
                with suppress(TimeoutError, ConnectionError), door.accept()[0] as caller:
                    if _hears(caller, self._secret[:_HALF], _GREETING_SECONDS):
                        caller.sendall(self._secret[_HALF:].encode())
                        return _as_line(caller)
        raise OSError("its process ended as it began")

    def end(self) -> None:
        """Kill it, and all that it started."""
        end_family(self._process.pid, self._mark)
        self._process.poll()


def line_to_parent() -> Connection:
    """The other end of `Child.line`."""
    door = int(sys.argv[1])
    if (secret := os.environ.pop(_SECRET, None)) is None:
        return Connection(door)
    with socket.create_connection(("127.0.0.1", door)) as parent:
        parent.sendall(secret[:_HALF].encode())
        if not _hears(parent, secret[_HALF:], None):
            raise OSError("what answers is not our parent")
        return _as_line(parent)


def end_own_family() -> None:
    """For a child whose parent is gone: kill all that it has started."""
    end_family(os.getpid(), os.environ[MARK])


def _hears(other: socket.socket, word: str, seconds: float | None) -> bool:
    other.settimeout(seconds)
    heard = b""
    while len(heard) < len(word) and (more := other.recv(len(word) - len(heard))):
        heard += more
    return secrets.compare_digest(heard, word.encode())


def _as_line(other: socket.socket) -> Connection:
    other.setblocking(True)
    other.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return Connection(other.detach())
