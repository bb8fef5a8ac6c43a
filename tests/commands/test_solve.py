import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import islands
from islands.search.cache import cache_dir
from tests.support.processes import ISLANDS, invoke, run, running
from tests.support.tiny import judge_text

ROOT = Path(__file__).parents[2]
QUICK = ["-w", 1, "--iterations", 2000]

# The depot is at one end of a path, and each of the two tasks fills a vehicle: 2 * 3 + 2 * 7.
PATH = """NAME : path
VERTICES : 3
DEPOT : 1
REQUIRED EDGES : 2
NON-REQUIRED EDGES : 0
VEHICLES : 2
CAPACITY : 5
TOTAL COST OF REQUIRED EDGES : 7
NODES COST DEMAND
1 2 3 5
2 3 4 5
END
"""


@pytest.fixture
def path(tmp_path, compiled):
    (tmp_path / "path.dat").write_text(PATH)
    return tmp_path / "path.dat"


def test_standard_output_holds_the_two_lines_and_nothing_else(path):
    done = run("solve", path, *QUICK)
    routes, cost = done.stdout.splitlines()
    assert (done.returncode, routes.count("("), cost) == (0, 2, "q 20")
    assert "cost 20 in 2 routes" in done.stderr
    assert run("solve", path, *QUICK, "-q").stderr == ""


def test_the_judge_can_call_it(path):
    command = [sys.executable, ROOT / "cli.py", path, "-t", "2", "-s", "1"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.endswith("\nq 20\n")


def test_an_instance_can_be_piped_in(compiled):
    assert run("solve", "-", *QUICK, input=PATH).stdout.endswith("q 20\n")


def test_what_is_written_verifies_and_can_be_a_warm_start(town, tmp_path):
    outputs = [tmp_path / f"answer.{extension}" for extension in ("txt", "json", "csv", "html")]
    done = invoke("solve", town, *QUICK, *(f"-o{output}" for output in outputs))
    cost = int(done.stdout.split()[-1])
    assert all(output.stat().st_size for output in outputs)
    for answer in outputs[:2]:
        assert f"cost {cost}" in invoke("verify", town, answer).stdout
        again = invoke("solve", town, "-w", 1, "--iterations", 1, "--warm-start", answer)
        assert int(again.stdout.split()[-1]) <= cost


def test_verify_names_the_fault_and_exits_1(path, tmp_path):
    (tmp_path / "greedy.txt").write_text("s 0,(1,2),(2,3),0\nq 14\n")
    done = invoke("verify", path, tmp_path / "greedy.txt")
    assert done.returncode == 1
    assert "route 1 carries 10, over the capacity of 5" in done.stderr


def test_flags_beat_the_file_which_beats_the_defaults(path, tmp_path):
    (tmp_path / "mine.toml").write_text("seed = 7\nworkers = 3\n")
    invoke("solve", path, *QUICK, "--config", tmp_path / "mine.toml", "-o", tmp_path / "a.json")
    report = json.loads((tmp_path / "a.json").read_text())["run"]
    assert (report["seed"], len(report["islands"]), report["iterations"]) == (7, 1, 2000)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "populaton=3"], "Did you mean 'population'?"),
        (["--config", "papr"], "Did you mean 'paper'?"),
        (["-t", "nan"], "time_limit is nan"),
        (["-w", "0"], "workers is 0"),
        (["--iterations", "0"], "at least 1"),
        (["-o", "answer.doc"], "the extension picks the format"),
        (["-o", "nowhere/answer.json"], "there is no directory"),
        (["-o", "answer.gpx"], "needs coordinates"),
        (["--both-sides"], "--both-sides is for street maps"),
        (["--vehicles", "1"], "needs at least 2 vehicles"),
        (["--shift", "10"], "edge (2, 3)"),
        (["--balance"], "number of vehicles"),
    ],
)
def test_bad_usage_exits_2_with_the_cause(path, monkeypatch, arguments, message):
    monkeypatch.chdir(path.parent)
    done = invoke("solve", path, *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_a_fleet_that_no_plan_fits_exits_1_without_an_answer(tmp_path, compiled):
    # Three loads of 2 add up to two vehicles of 3, but no two of them share one.
    star = islands.Instance.from_edges([(1, end, 1, 2) for end in (2, 3, 4)], depot=1, capacity=3)
    (tmp_path / "star.dat").write_text(judge_text(star))
    done = invoke(
        "solve", tmp_path / "star.dat", *QUICK, "--vehicles", 2, "-o", tmp_path / "a.json"
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert "found no plan for a fleet of 2" in done.stderr
    assert not (tmp_path / "a.json").exists()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gets_the_best_answer_so_far(town, number):
    with running("solve", town, "-w", 1, "-t", 600, "-o", town.with_suffix(".txt")) as process:
        process.stderr.readline()
        process.send_signal(number)
        out, _ = process.communicate(timeout=30)
    assert process.returncode == 128 + number
    assert out == town.with_suffix(".txt").read_text() != ""


def test_a_full_disk_costs_neither_the_answer_nor_the_earlier_file(town):
    earlier = town.with_suffix(".json")
    earlier.write_text("yesterday's")
    command = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", *ISLANDS, "solve", town, "-o", earlier]
    done = subprocess.run([*command, *map(str, QUICK)], capture_output=True, text=True)
    assert (done.returncode, earlier.read_text()) == (1, "yesterday's")
    assert done.stdout.startswith("s 0,")
    assert "town.json could not be written" in done.stderr


def test_a_home_that_cannot_be_written_is_no_obstacle(path, tmp_path):
    hidden = ("XDG_CACHE_HOME", "ISLANDS_CACHE_DIR", "NUMBA_CACHE_DIR")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    environment |= {"HOME": "/proc/nobody", "TMPDIR": str(tmp_path)}
    # The kernels are put where it should look next, so that it need not compile them.
    (refuge := tmp_path / f"islands-cache-{os.getuid()}").mkdir(0o700)
    shutil.copytree(cache_dir(), refuge / cache_dir().name)
    assert run("solve", path, *QUICK, env=environment).stdout.endswith("q 20\n")


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["info", "-"], ["solve", "-h"]])
def test_light_commands_import_nothing_heavy(arguments):
    done = run(*arguments, input=PATH, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "click" in imported
    assert not imported & {"ray", "numba", "scipy"}
    assert "numpy" not in imported or "info" in arguments


def test_the_coordinator_starts_without_scipy():
    program = "import sys, islands.archipelago.run; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
