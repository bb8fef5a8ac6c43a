"""The process that talks to Ray for a coordinator, and starts Ray if there is no cluster.

A Ray driver can block for minutes, replaces signal handlers, and exits outright when it loses its
cluster. So the coordinator, which must answer on time whatever happens, is never one. This
process leads a family of its own, and everything that Ray starts for it belongs to that family.
"""

import os
import shutil
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NoReturn

from islands.archipelago.workers import cluster
from islands.archipelago.workers.launch import Launch
from islands.archipelago.workers.messages import Joined, RayGone
from islands.archipelago.workers.service import load, posting_errors
from islands.system.children import end_own_family, line_to_parent


def main() -> NoReturn:
    connection = line_to_parent()
    launch: Launch = connection.recv()
    inbox: SimpleQueue[Any] = SimpleQueue()
    sending = threading.Lock()

    def post(event: object) -> None:
        with sending, suppress(OSError):
            connection.send(event)

    def listen() -> NoReturn:
        with suppress(EOFError, OSError):
            while True:
                inbox.put(connection.recv())
        # The coordinator is gone. A cluster ends the actors of a driver that dies.
        end_own_family()
        shutil.rmtree(launch.scratch, ignore_errors=True)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with posting_errors(post):
        if launch.address is None:
            from islands.archipelago.workers import private_ray

            private_ray.start(launch.cpus, launch.scratch, lambda why: post(RayGone(why)))
        else:
            cluster.join(launch.address, lambda why: post(RayGone(why)))
        post(Joined())
        load(launch.service, inbox, post)()
    threading.Event().wait()
    os._exit(0)


if __name__ == "__main__":
    main()
