"""The processor, how much of it this process may use, and how long it has had it."""

import math
import os
import platform
import sys
import time
from contextlib import suppress
from pathlib import Path

from islands.system import is_linux

MOST_BY_DEFAULT = 8

_CGROUP = Path("/sys/fs/cgroup")


def default_workers() -> int:
    return min(usable_cpus(), MOST_BY_DEFAULT)


def usable_cpus() -> int:
    """Ray's own count ignores taskset, cpusets and Slurm."""
    if sys.platform == "linux" and is_linux():
        return max(1, math.ceil(min(len(os.sched_getaffinity(0)), cpu_quota())))
    return os.cpu_count() or 1


def cpu_quota(root: Path = _CGROUP, membership: Path = Path("/proc/self/cgroup")) -> float:
    """The tightest quota of this process's control groups, such as `docker run --cpus` sets."""
    try:
        groups = [Path(line.split(":", 2)[2]) for line in membership.read_text().splitlines()]
    except OSError:
        return math.inf
    quotas = [math.inf]
    for group in {level.relative_to("/") for own in groups for level in (own, *own.parents)}:
        legacy = root / "cpu" / group
        for files in (
            [root / group / "cpu.max"],
            [legacy / "cpu.cfs_quota_us", legacy / "cpu.cfs_period_us"],
        ):
            try:
                quota, period = (int(word) for file in files for word in file.read_text().split())
            except (OSError, ValueError):
                continue
            if quota > 0:
                quotas.append(quota / period)
    return min(quotas)


def processor_name() -> str:
    return _cpu_fact("model name") or platform.processor() or platform.machine()


def processor_features() -> str:
    """Differs between machines that cannot run each other's compiled code."""
    return _cpu_fact("flags", "Features") or processor_name()


def _cpu_fact(*names: str) -> str:
    if is_linux():
        with suppress(OSError, StopIteration), Path("/proc/cpuinfo").open() as lines:
            return next(line for line in lines if line.startswith(names)).partition(":")[2].strip()
    return ""


def process_age() -> float:
    """Seconds since this process began. Linux's record is exact, where psutil is a second out."""
    if sys.platform == "linux" and is_linux():
        with suppress(OSError):
            ticks = int(Path("/proc/self/stat").read_text().rpartition(")")[2].split()[19])
            return time.clock_gettime(time.CLOCK_BOOTTIME) - ticks / os.sysconf("SC_CLK_TCK")
    import psutil

    with suppress(OSError, psutil.Error):
        return time.time() - float(psutil.Process().create_time())
    return 0.0
