"""Where a user's caches and temporary files belong."""

import os
import stat
import sys
import tempfile
from pathlib import Path

from islands.system import is_posix


def user_cache(system: str = sys.platform) -> Path:
    """The usual folder for our cache on `system`. It need not exist."""
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  (Path.home fails for a nameless user.)
    usual = {
        "darwin": home / "Library" / "Caches",
        "win32": os.environ.get("LOCALAPPDATA") or home / "AppData" / "Local",
    }
    return Path(
        os.environ.get("XDG_CACHE_HOME") or str(usual.get(system, home / ".cache")), "islands"
    )


def private_cache() -> Path:
    """A temporary folder for code that we run: nobody else made it, or can write to it.

    It is the same from run to run where its owner can be checked.
    """
    if sys.platform != "win32" and is_posix():
        folder = Path(tempfile.gettempdir(), f"islands-cache-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if (
            stat.S_ISDIR(found.st_mode)
            and found.st_uid == os.getuid()
            and not found.st_mode & 0o077
        ):
            return folder
    return Path(tempfile.mkdtemp(prefix="islands-cache-"))


def root_for_sockets(wanted: str, longest: int) -> str:
    """`wanted`, unless it is too long for the sockets in it, whose paths have some 100 bytes."""
    return wanted if sys.platform == "win32" or len(wanted) <= longest else "/tmp"


def home_at(folder: str) -> dict[str, str]:
    """The environment in which `~` means `folder`. Python on Windows pays no heed to HOME."""
    return {"HOME": folder, "USERPROFILE": folder}
