"""The coordinator's line to Ray: through a gateway process, or to a Ray that is already here."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, Protocol

from islands.archipelago.workers.messages import Joined, Notice, RayGone
from islands.archipelago.workers.service import load
from islands.model.errors import InputError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

JOINING_SECONDS = (10.0, 10.0, 15.0, 20.0, 30.0, 60.0, 120.0)
"""How long each gateway in turn has to join a cluster. The later ones allow for a slow one.

A ray:// head forks a server for each client, and gRPC's threads now and then crash it before it has
begun. Ray takes 40 s to say so and then gives up, whereas a new client gets a new server.
"""

_DRIVER_DIED = RayGone("its driver died")


class Link(Protocol):
    def send(self, command: object) -> None:
        """Pass on a command. Never blocks."""

    def close(self) -> None:
        """End all that was started through this link, promptly."""


def connect(service: str, address: str | None, cpus: int, post: Callable[[Any], None]) -> Link:
    """Start `service`, named by its dotted path, on Ray. Trouble is posted, not raised."""
    if address is None and ray_is_running():
        return _ThreadLink(service, post)
    if not ray_is_installed():
        if not is_private(address):
            raise InputError(f"cannot join the Ray cluster at {address}: Ray is not installed.")
        post(RayGone("it is not installed"))
        return _NoLink()
    return _GatewayLink(service, None if address == "local" else address, cpus, post)


def is_private(address: str | None) -> bool:
    """Whether a link to `address` starts a Ray of its own."""
    return address == "local" or (address is None and not ray_is_running())


def ray_is_installed() -> bool:
    return find_spec("ray") is not None


def ray_is_running() -> bool:
    """Whether this program has started or joined Ray by itself."""
    ray = sys.modules.get("ray")
    return bool(ray and ray.is_initialized())


def cluster_address(given: str | None) -> str | None:
    """The cluster that the user asked for, if any, other than one this program is already on."""
    return given or (None if ray_is_running() else os.environ.get("RAY_ADDRESS") or None)


class _NoLink:
    def send(self, command: object) -> None:
        pass

    def close(self) -> None:
        pass


class _ThreadLink:
    def __init__(self, service: str, post: Callable[[Any], None]) -> None:
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        self._thread = threading.Thread(target=load(service, self._inbox, post), daemon=True)
        self._thread.start()

    def send(self, command: object) -> None:
        self._inbox.put(command)

    def close(self) -> None:
        self._inbox.put(None)
        self._thread.join(0.2)


class _GatewayLink:
    """Holds commands back until a gateway has joined Ray, so that one which cannot loses none."""

    def __init__(
        self, service: str, address: str | None, cpus: int, post: Callable[[Any], None]
    ) -> None:
        from islands.archipelago.workers.launch import Gateway  # One island need not load this.

        self._launch = partial(Gateway, service, address, cpus)
        self._address = address
        self._post = post
        self._outbox: SimpleQueue[object] = SimpleQueue()
        self._gateway: Gateway | None = None
        self._closed = False
        self._changing = threading.Lock()
        threading.Thread(target=self._run, daemon=True).start()

    def send(self, command: object) -> None:
        self._outbox.put(command)

    def close(self) -> None:
        self._closed = True
        self._outbox.put(None)
        self._renew()

    def _renew(self) -> "Connection | None":
        """End the gateway, if there is one, and start another unless the link is closed."""
        with self._changing:
            if self._gateway:
                self._gateway.end()
                self._gateway = None
            if self._closed:
                return None
            gateway = self._gateway = self._launch()
        return gateway.connect()

    def _run(self) -> None:
        try:
            connection = self._join()
        except OSError as error:
            self._post(RayGone(str(error)))
            return
        if connection:
            threading.Thread(target=self._write, args=(connection,), daemon=True).start()
            while (event := _receive(connection)) is not _DRIVER_DIED:
                self._post(event)
            self._post(event)

    def _join(self) -> "Connection | None":
        """The line to a gateway that has joined. If there is to be none, post why."""
        tries = JOINING_SECONDS if self._address else (None,)
        for number, seconds in enumerate(tries, 1):
            if (connection := self._renew()) is None:
                break
            match event := _receive(connection, seconds):
                case Joined():
                    return connection
                case RayGone(reason) if number < len(tries):
                    trouble = f"could not join the Ray cluster at {self._address}: {reason}"
                    self._post(Notice(f"{trouble}. Trying again."))
                case _:
                    self._post(event)
                    break
        return None

    def _write(self, connection: "Connection") -> None:
        with suppress(OSError):
            while (command := self._outbox.get()) is not None:
                connection.send(command)


def _receive(connection: "Connection", seconds: float | None = None) -> object:
    try:
        if seconds and not connection.poll(seconds):
            return RayGone(f"no answer in {seconds:g} s")
        return connection.recv()
    except (EOFError, OSError):
        return _DRIVER_DIED
