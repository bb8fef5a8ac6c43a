"""Stored files: writing them so that a failure never costs the earlier one, and their versions."""

import os
import stat
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from islands.model.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace the file that `path` leads to, keeping its mode, or raise `OSError` and leave it."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if _is_stream(path):
        path.write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise


def check_writable(path: Path) -> None:
    """Raise `InputError` now if `write_atomically` could not, or should not, write there later."""
    try:
        obstacle = _obstacle(path)
    except OSError as error:
        obstacle = error.strerror or str(error)
    if obstacle:
        raise InputError(f"{path} cannot be written: {obstacle}.")


def check_spares(outputs: Iterable[Path], inputs: Sequence[Path]) -> None:
    """Raise `InputError` if writing one of `outputs` would replace one of `inputs`."""
    for path in outputs:
        if not _is_stream(path) and any(_is_same(path, other) for other in inputs):
            raise InputError(f"{path} is also an input of this run. Write to another file.")


def _is_same(path: Path, other: Path) -> bool:
    """Links, and names that differ only in case where that does not count, lead to one file."""
    with suppress(OSError):
        return path.samefile(other)
    return os.path.realpath(path) == os.path.realpath(other)


def _obstacle(path: Path) -> str | None:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        return "it is a directory"
    with suppress(FileNotFoundError):
        path.stat()  # Fails on a name that is too long, and on a loop of links.
        if not os.access(path, os.W_OK):
            return "it is read-only"
    if _is_stream(path):
        return None
    if not target.parent.is_dir():
        return f"there is no directory {target.parent}"
    # Permission bits do not tell of read-only mounts or quotas. Trying does.
    draft = _draft_beside(target)
    draft.touch(exist_ok=False)
    draft.unlink()
    return None


def _is_stream(path: Path) -> bool:
    """Devices and pipes are written to, never replaced."""
    with suppress(OSError):
        return path.is_char_device() or path.is_fifo()
    return False


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".islands-{os.urandom(6).hex()}.tmp")


def refuse_newer(name: str, version: int, newest: int) -> None:
    """Raise `InputError` for a `version` of a stored format that only a later release reads."""
    if version > newest:
        raise InputError(
            f"this is version {version} of {name}, and this Islands reads up to version "
            f"{newest}. Upgrade Islands."
        )
