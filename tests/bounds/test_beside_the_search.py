import json
import subprocess
import sys
from dataclasses import replace

import pytest

import islands
from islands.formats.gap import parse_gap, percentage
from islands.outputs import render
from tests.bounds.test_certificates import PATH
from tests.streets.maps import TOWN
from tests.support.processes import invoke
from tests.support.tiny import grid, judge_text

pytestmark = pytest.mark.usefixtures("compiled")

QUICK = ["-w", 1, "--iterations", 2000]


def test_a_run_that_reaches_its_bound_stops():
    seen = []
    result = islands.solve(PATH, workers=1, time_limit=600, progress=seen.append)
    assert (result.cost, result.bound, result.gap, result.ending) == (20, 20, 0, "target")
    assert {progress.bound for progress in seen} <= {None, 7, 20}


def test_a_run_starts_without_highs():
    program = "import sys, islands.archipelago.run; sys.exit('highspy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_a_run_stops_at_its_gap():
    result = islands.solve(grid(6), workers=1, time_limit=600, gap=0.2)
    assert result.ending == "target"
    assert result.bound <= result.cost <= 1.2 * result.bound


@pytest.mark.parametrize("arguments", [{"iterations": 20_000}, {"iterations": 10**6, "gap": 0.05}])
def test_counted_runs_repeat_with_their_bounds(arguments):
    def outcome():
        result = islands.solve(grid(7), workers=1, **arguments)
        return result.solution, result.bound, result.iterations, result.ending

    assert outcome() == outcome()
    assert outcome()[1] > sum(task.cost for task in grid(7).tasks)


def test_the_bound_does_not_change_the_search():
    on, off = (
        islands.solve(grid(6), workers=1, iterations=9000, bound=one) for one in (True, False)
    )
    assert (on.solution, off.bound, off.gap) == (off.solution, None, None)


def test_the_published_method_and_a_balanced_plan_go_without():
    assert islands.solve(PATH, workers=1, iterations=100, config="paper").bound is None
    balanced = replace(PATH, vehicles=2, balance=True)
    assert islands.solve(balanced, workers=1, iterations=100).bound is None
    with pytest.raises(islands.InputError, match="longest route"):
        islands.solve(balanced, workers=1, gap=0.1)


def test_a_postman_gets_the_route_of_the_bound():
    town = grid(12, capacity=None)
    one_way = [replace(edge, one_way=index % 7 == 3) for index, edge in enumerate(town.edges)]
    result = islands.solve(replace(town, edges=one_way), workers=1, time_limit=600)
    assert (result.gap, result.ending, len(result.routes)) == (0, "target", 1)


def test_a_bound_that_fails_costs_no_answer(monkeypatch):
    monkeypatch.setattr("islands.bounds.prover.Prover.findings", lambda self: 1 / 0)
    result = islands.solve(PATH, workers=1, iterations=100)
    assert (result.cost, result.bound) == (20, None)
    assert "the lower bound failed" in result.warnings[0]


def test_the_outputs_tell_the_bound_of_the_whole_plan_alone():
    result = replace(islands.solve(PATH, workers=1, iterations=100), bound=19)
    assert json.loads(render(".json", PATH, result))["bound"] == 19
    assert "at most 5.3% above the optimum" in render(".html", PATH, result)
    assert "bound" not in json.loads(render(".json", PATH, result, route=1))
    assert "optimum" not in render(".html", PATH, result, route=1)
    assert "compact shape" in render(".html", replace(PATH, compactness=1), result)
    assert "turns the plan costs 20" in render(".html", replace(PATH, turns={(2, 3): 1}), result)


@pytest.mark.parametrize(
    ("cost", "text"), [(10_000, "0.00%"), (10_001, "0.01%"), (10_100, "1.0%"), (10_101, "1.1%")]
)
def test_a_gap_is_rounded_up(cost, text):
    assert percentage(cost, 10_000) == text


def test_a_gap_is_typed_as_a_percentage():
    assert [parse_gap(text) for text in ("2%", " 0,5 %", ".5%", "0")] == [0.02, 0.005, 0.005, 0]
    for text in ("2", "0.02", "-1%", "nan%", ""):
        with pytest.raises(islands.InputError, match="such as 2%"):
            parse_gap(text)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "path.dat").write_text(judge_text(PATH))
    return tmp_path / "path.dat"


def test_the_command_prints_one_number_and_saves_what_verify_accepts(path, tmp_path):
    done = invoke("bound", path, "-t", 600, "-o", tmp_path / "proof.json")
    assert (done.returncode, done.stdout) == (0, "20\n")
    assert "less than 20" in invoke("verify", path, tmp_path / "proof.json").stdout
    roomier = invoke("verify", path, tmp_path / "proof.json", "--capacity", 10)
    assert (roomier.returncode, "proves only 14" in roomier.stderr) == (1, True)
    assert invoke("bound", path, "-o", path).returncode == 2


def test_solve_says_optimal_and_saves_its_certificate(path, tmp_path):
    done = invoke("solve", path, *QUICK, "--certificate", tmp_path / "proof.json")
    assert "optimal" in done.stderr
    assert invoke("verify", path, tmp_path / "proof.json").returncode == 0
    assert "optim" not in invoke("solve", path, *QUICK, "--no-bound").stderr
    assert invoke("solve", path, "--no-bound", "--gap", "1%").returncode == 2


def test_a_map_has_a_bound_whose_certificate_remembers_the_options(tmp_path):
    options, proof = ["--depot", "Council Yard", "--capacity", "5km"], tmp_path / "proof.json"
    bound = int(invoke("bound", TOWN, *options, "-t", 3, "-o", proof).stdout)
    assert invoke("verify", TOWN, proof).returncode == 0
    town = islands.read_streets(TOWN, depot="Council Yard", capacity="5km", compactness=0)
    assert 0.8 < bound / islands.solve(town.instance, workers=1, iterations=50_000).cost <= 1


def test_a_job_can_turn_the_bound_off(path, tmp_path):
    job = tmp_path / "job.toml"
    job.write_text('map = "path.dat"\nbound = false\noutput = "plan.json"\n')
    assert invoke("solve", job, *QUICK).returncode == 0
    assert "bound" not in json.loads((tmp_path / "plan.json").read_text())
    assert invoke("bound", job, "-q").stdout == "20\n"
