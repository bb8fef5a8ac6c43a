"""Serving one project folder until interrupted."""

import gc
import secrets
import shutil
import socket
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from filelock import FileLock, Timeout

from islands import InputError
from islands.workbench.app import application
from islands.workbench.folder import Folder
from islands.workbench.guard import Guard
from islands.workbench.project import Project

_EVERYWHERE = ("0.0.0.0", "::")


def serve(
    path: Path,
    *,
    host: str,
    port: int,
    other_hosts: Sequence[str],
    address: str | None,
    on_ready: Callable[[str], None],
) -> None:
    """`path` is the project folder, or a file in it to open. `on_ready` is told the URL."""
    folder = Folder(path if path.is_dir() and path.suffix != ".gdb" else path.absolute().parent)
    with _claimed(folder), _listener(host, port) as listener:
        # A city is millions of objects, and at the usual pace each edit would look through all.
        gc.set_threshold(1_000_000)
        project = Project(folder, address)
        if folder.inside(path.absolute()) != folder.root:
            project.open(folder.inside(path.absolute()))
        name = "127.0.0.1" if host in _EVERYWHERE else f"[{host}]" if ":" in host else host
        token = secrets.token_urlsafe(24)
        app = Guard(application(project), token, [name, *other_hosts])
        config = uvicorn.Config(
            app,
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        on_ready(f"http://{name}:{listener.getsockname()[1]}/?token={token}")
        try:
            uvicorn.Server(config).run([listener])
        finally:
            if solver := project.solver:
                solver.kill()


@contextmanager
def _claimed(folder: Folder) -> Iterator[None]:
    """Two workbenches on one folder would save over each other."""
    try:
        folder.store.mkdir(exist_ok=True)
        lock = FileLock(folder.inside(folder.store / "lock"), timeout=0)
        lock.acquire()
        shutil.rmtree(folder.scratch, ignore_errors=True)
        folder.scratch.mkdir(exist_ok=True)
    except Timeout:
        raise InputError(f"a workbench is open on {folder.root} already. Use that one.") from None
    except OSError as error:
        raise InputError(f"work cannot be saved in {folder.root}: {error.strerror}.") from None
    # Archives are unpacked in the temporary directory, and downloads are made there.
    usual, tempfile.tempdir = tempfile.tempdir, str(folder.scratch)
    try:
        yield
    finally:
        tempfile.tempdir = usual
        lock.release()


def _listener(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(f"cannot listen on port {port} of {host}: {cause}. Try another.") from None
