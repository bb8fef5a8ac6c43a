"""The ways of other systems, forced on this one."""

import os
import re
import socket
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import islands
from islands.system import SWITCH, folders, machine, may_lean_on
from islands.system.children import Child
from tests.support.processes import alive, wait_for
from tests.support.tiny import grid

FOUNDER = """
import subprocess, sys, time
from islands.system.children import end_own_family, line_to_parent

line = line_to_parent()
orphaning = "import subprocess, sys; print(subprocess.Popen(sys.argv[1:], stdout=-3).pid)"
sleeper = [sys.executable, "-c", "import time; time.sleep(600)"]
line.send((line.recv(), int(subprocess.check_output([sys.executable, "-c", orphaning, *sleeper]))))
try:
    line.recv()
except EOFError:
    end_own_family()
"""


@pytest.fixture(params=["", "system"], ids=["native", "portable"])
def either_way(request, monkeypatch):
    monkeypatch.setenv(SWITCH, request.param)


@pytest.fixture
def portable(monkeypatch):
    monkeypatch.setenv(SWITCH, "system")


@pytest.fixture
def start(tmp_path):
    """Starts a child that echoes, and names a grandchild that it has made an orphan."""
    (tmp_path / "founder.py").write_text(FOUNDER)
    path = os.pathsep.join([str(tmp_path), str(Path(islands.__file__).parents[1])])
    children = []

    def start(module="founder"):
        children.append(Child(module, {"PYTHONPATH": path}))
        return children[-1]

    yield start
    for child in children:
        child.end()


def orphan_of(line):
    line.send(greeting := os.urandom(300_000))
    echo, pid = line.recv()
    assert echo == greeting
    return psutil.Process(pid)


def test_ending_a_child_ends_its_orphans_and_spares_another_childs(either_way, start):
    ours, other = start(), start()
    with ours.line() as line, other.line() as other_line:
        orphan, stranger = orphan_of(line), orphan_of(other_line)
        ours.end()
        assert wait_for(lambda: alive([orphan, stranger]) == [stranger], 10)
        with pytest.raises(EOFError):
            line.recv()


def test_a_child_whose_parent_has_gone_ends_its_family(either_way, start):
    with start().line() as line:
        orphan = orphan_of(line)
    assert wait_for(lambda: not alive([orphan]), 10)


def test_a_caller_without_the_secret_hears_nothing_and_the_child_gets_through(portable, start):
    child = start()
    with closing(socket.create_connection(child._socket.getsockname())) as stranger:
        stranger.sendall(b"0" * 32)
        with child.line() as line:
            assert orphan_of(line).is_running()
        try:
            assert stranger.recv(64) == b""
        except ConnectionResetError:
            assert child._socket.fileno() == -1  # The child was first, and the door is shut.


def test_a_child_that_never_calls_is_not_awaited(portable, start):
    with pytest.raises(OSError, match="ended as it began"):
        start("no_such_module").line()


@pytest.mark.parametrize(
    ("system", "local", "expected"),
    [
        ("linux", "", "/home/ada/.cache/islands"),
        ("darwin", "", "/home/ada/Library/Caches/islands"),
        ("win32", "", "/home/ada/AppData/Local/islands"),
        ("win32", "/local", "/local/islands"),
    ],
)
def test_the_cache_is_where_each_system_keeps_them(monkeypatch, system, local, expected):
    for name, value in (folders.home_at("/home/ada") | {"LOCALAPPDATA": local}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    assert folders.user_cache(system) == Path(expected)


def test_windows_finds_the_private_home_too(monkeypatch):
    import ntpath

    for name, value in folders.home_at("C:\\scratch").items():
        monkeypatch.setenv(name, value)
    assert (
        ntpath.expanduser("~/ray_bootstrap_config.yaml") == "C:\\scratch/ray_bootstrap_config.yaml"
    )


def test_a_private_cache_needs_no_user_id(portable, monkeypatch, tmp_path):
    monkeypatch.delattr(os, "getuid")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    folder = folders.private_cache()
    assert (folder.parent, folder.stat().st_mode & 0o777) == (tmp_path, 0o700)


def test_both_ways_tell_of_the_machine_alike(monkeypatch):
    monkeypatch.setenv(SWITCH, "")
    age = machine.process_age()
    monkeypatch.setenv(SWITCH, "ray, SYSTEM")
    assert [may_lean_on(part) for part in ("numba", "ray", "system")] == [True, False, False]
    assert machine.process_age() == pytest.approx(age, abs=5)
    assert machine.usable_cpus() == os.cpu_count()
    assert machine.processor_features()


def test_a_clock_that_ticks_64_times_a_second_is_no_obstacle(compiled, monkeypatch):
    fine = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: int(fine() * 64) / 64)

    def until_searched(progress):
        if progress.islands[0].iterations > 50_000:
            raise KeyboardInterrupt

    result = islands.solve(grid(4), workers=1, bound=False, progress=until_searched)
    assert result.iterations > 50_000


def test_no_other_package_asks_which_system_it_is_on():
    signs = re.compile(
        r"sys\.platform|os\.name|/proc/|getuid|getsid|pass_fds|fcntl|SIGKILL|os\.fork"
    )
    package = Path(islands.__file__).parent
    sources = [path for path in package.rglob("*.py") if path.parent.name != "system"]
    assert len(sources) > 100
    assert [path for path in sources if signs.search(path.read_text("utf-8"))] == []
