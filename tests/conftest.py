import csv
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support.processes import invoke
from tests.support.tiny import grid, judge_text

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Idle BLAS threads spin as each process starts, on cores that other tests could use.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a costly fixture go to one runner, so that it is made once."""
    for item in items:
        for fixture in {"three_nodes", "browser"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(fixture))


@pytest.fixture
def data_dir():
    """The public benchmarks and maps, which are not part of the project."""
    if not os.environ.get("ISLANDS_DATA"):
        pytest.skip("ISLANDS_DATA is not set")
    return Path(os.environ["ISLANDS_DATA"])


@pytest.fixture
def public_sets(data_dir):
    """The folders of the benchmark sets whose formats we read."""
    names = "beijing bmcv dump-sites egl egl-large gdb hefei judge kshs kw lpr mval val"
    names += " bhw cbmix depots di-nearp mggdb mgval postman"
    return [data_dir / "benchmarks" / name for name in names.split()]


@pytest.fixture
def best_known(data_dir, public_sets):
    """The row of facts about each instance of those sets, by its set and name."""
    with (data_dir / "benchmarks" / "best-known.csv").open() as file:
        rows = {(row["set"], row["instance"]): row for row in csv.DictReader(file)}
    return {key: row for key, row in rows.items() if key[0] in {path.name for path in public_sets}}


@pytest.fixture(autouse=True, scope="session")
def no_cluster_of_the_user():
    os.environ.pop("RAY_ADDRESS", None)


@pytest.fixture(scope="session")
def compiled():
    """For tests that would otherwise spend their time limit on compiling."""
    assert invoke("compile").returncode == 0


@pytest.fixture
def town(tmp_path, compiled):
    """A benchmark file of 60 tasks."""
    path = tmp_path / "town.dat"
    path.write_text(judge_text(grid(6)))
    return path


@pytest.fixture(scope="session")
def browser():
    if (path := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=offline)
