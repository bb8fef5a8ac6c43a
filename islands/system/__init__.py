"""All that differs between Linux, macOS and Windows. No other package asks which it is on.

Each job has a portable way, and some have a quicker one that leans on the system.
"""

import os
import sys
from typing import Literal

SWITCH = "ISLANDS_PORTABLE"


def may_lean_on(part: Literal["numba", "ray", "system"]) -> bool:
    """Whether to use the internals of `part`. The switch lists those that we may not, or `all`."""
    return not {part, "all"} & set(os.environ.get(SWITCH, "").lower().replace(",", " ").split())


def is_posix() -> bool:
    return sys.platform != "win32" and may_lean_on("system")


def is_linux() -> bool:
    return sys.platform == "linux" and may_lean_on("system")
