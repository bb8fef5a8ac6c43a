import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from islands.archipelago import batch
from islands.archipelago.batch import Outcome
from islands.bench import plots
from islands.bench.records import read_records
from islands.commands.bench import bench
from islands.formats.answers import read_solution
from islands.formats.instances import read
from islands.model.errors import InputError
from islands.model.verify import verify
from tests.bench.fakes import FakeRunner, answer
from tests.formats.samples import JUDGE

RESULTS = Path("bench.jsonl")
NORTH = Path("town/north.dat")


@pytest.fixture(autouse=True)
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    NORTH.parent.mkdir()
    NORTH.write_text(JUDGE)
    Path("ref.csv").write_text("instance,cost\nnorth,50\n")


@pytest.fixture
def runner(monkeypatch):
    monkeypatch.setattr(batch, "run_jobs", fake := FakeRunner())
    return fake


def run(line, status=0):
    result = CliRunner().invoke(bench, line.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def rows(path="table.csv"):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_every_combination_is_run_and_recorded_with_its_conditions(runner):
    run("town --seeds 2 -w 1 -w 2 --set population=3 --set population=4 -t 5 --cpus 2")
    asked = {(job.seed, job.workers, job.config.population, job.time_limit) for job in runner.jobs}
    assert asked == {(s, w, p, 5) for s in (1, 2) for w in (1, 2) for p in (3, 4)}
    assert runner.options == {"address": None, "cpus": 2}
    records = read_records(RESULTS)
    assert len(records) == 8
    assert records[0].setting == "workers=1 population=3"
    assert records[0].conditions.config["population"] == 3
    assert records[0].hardware["cpu"] == "abacus"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", (1, 60, None)),
        ("--config mine.toml", (3, 7, None)),
        ("--config mine.toml -w 2 --iterations 9", (2, None, 9)),
    ],
)
def test_options_beat_the_configuration_which_beats_the_defaults(runner, options, expected):
    Path("mine.toml").write_text("workers = 3\ntime_limit = 7")
    run(f"town {options}")
    assert [(job.workers, job.time_limit, job.iterations) for job in runner.jobs] == [expected]


def test_the_tables_have_the_figures_of_the_runs(runner):
    shown = run("town --seeds 2 --reference ref.csv -o table.csv -o table.md").stdout
    (row,) = rows()
    assert (row["best"], row["mean"], row["sd"]) == ("46", "49.0", "4.2426")
    assert (row["best_gap_percent"], row["mean_gap_percent"]) == ("-8.0", "-2.0")
    assert row["seconds_to_best"] == "0.5"
    markdown = Path("table.md").read_text()
    assert "| north | default | 2 | 46 | 49.0 | 4.2 | 50 | -8.000 | -2.000 | 0.5 |" in markdown
    assert "abacus" in markdown
    assert "-8.000" in shown


def test_an_interrupted_bench_goes_on_where_it_stopped(runner):
    def until_the_third(job):
        if job.seed == 3:
            raise KeyboardInterrupt
        return answer(job)

    runner.answer = until_the_third
    assert "The same command goes on" in run("town --seeds 4", status=130).stderr
    assert runner.closed
    RESULTS.write_bytes(RESULTS.read_bytes()[:-40])
    runner.answer = answer
    run("town --seeds 4")
    assert [job.seed for job in runner.jobs] == [1, 2, 2, 3, 4]
    assert [record.seed for record in read_records(RESULTS)] == [1, 2, 3, 4]


def test_a_finished_bench_runs_and_writes_nothing(runner):
    first = run("town --config paper").stdout
    recorded = RESULTS.read_bytes()
    assert run("town --config paper").stdout == first
    assert len(runner.jobs) == 1
    assert RESULTS.read_bytes() == recorded


@pytest.mark.parametrize(
    "change",
    ["-t 5", "-w 2", "--iterations 9", "--set population=17", "--seeds 2-2", "--stop-at-reference"],
)
def test_a_run_under_other_conditions_is_not_taken_for_done(runner, change):
    run("town")
    run(f"town {change} -o table.csv")
    assert len(runner.jobs) == 2
    assert [row["runs"] for row in rows()] == ["1"]


def test_an_edited_instance_is_not_taken_for_done(runner):
    run("town")
    NORTH.write_text(JUDGE.replace("CAPACITY : 10", "CAPACITY : 11"))
    run("town")
    run("bench.jsonl -o table.csv")
    assert [row["instance"] for row in rows()] == ["north", "north (2)"]


def test_a_results_file_is_reported_without_the_instances(runner):
    first = run("town --seeds 3 -w 1 -w 2").stdout
    NORTH.unlink()
    assert run("bench.jsonl").stdout == first
    assert "Paired comparison" in first
    assert len(runner.jobs) == 6


def test_settings_that_are_the_same_share_their_runs(runner):
    text = 'instances = ["town"]\n[[setting]]\nname = "a"\n[[setting]]\nname = "b"\n'
    Path("twins.toml").write_text(text)
    run("twins.toml")
    Path("twins.toml").write_text(text + '[[setting]]\nname = "c"\n')
    run("twins.toml")
    assert len(runner.jobs) == 1
    assert [record.setting for record in read_records(Path("twins.jsonl"))] == ["a", "b", "c"]


def understated(job):
    outcome = answer(job)
    solution = replace(outcome.result.solution, cost=1)
    return Outcome(replace(outcome.result, solution=solution), None, {})


@pytest.mark.parametrize(
    ("failure", "message"),
    [(understated, "claims 1"), (lambda job: Outcome(None, "the node died", {}), "the node died")],
)
def test_a_failed_run_is_reported_and_tried_again(runner, failure, message):
    runner.answer = failure
    assert message in run("town -o table.csv -o plot.png --keep-all kept", status=1).stderr
    assert [(row["failed"], row["best"]) for row in rows()] == [("1", "")]
    assert not list(Path("kept").iterdir())
    runner.answer = answer
    run("town")
    run("bench.jsonl -o table.csv")
    assert [(row["failed"], row["best"]) for row in rows()] == [("", "46")]


def test_the_reference_is_a_target_only_when_asked(runner):
    run("town --reference ref.csv")
    run("town --reference ref.csv --stop-at-reference")
    assert [job.target for job in runner.jobs] == [None, 50]


@pytest.mark.parametrize(("option", "costs"), [("--keep", [46]), ("--keep-all", [46, 52])])
def test_kept_solutions_verify(runner, option, costs):
    run(f"town --seeds 2 --reference ref.csv {option} kept")
    instance = read(NORTH)
    kept = sorted(Path("kept").iterdir())
    assert [verify(instance, read_solution(path, instance)) for path in kept] == costs


def test_the_plot_names_its_instance_and_settings(runner):
    run("town --seeds 2 -w 1 -w 2 --reference ref.csv -o plot.svg")
    drawing = Path("plot.svg").read_text()
    assert all(text in drawing for text in ("north", "workers=2", "gap to the reference"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("village", "village: no instance"),
        ("town ref.csv", r"ref\.csv, line 1"),
        ("town --seeds 0", "seeds are '0'"),
        ("town --set populaton=3", "population"),
        ("town --set seed=3", "Use --seeds"),
        ("town --compare default other", "no setting 'other'"),
        ("town -o table.xls", "must be one of"),
        ("town -o absent/table.csv", "no directory"),
        ("town -o plot.png", "`plots` extra"),
        ("town --keep ref.csv", "cannot be made a folder"),
        ("town --results ref.csv", "not the record of a run"),
        ("absent.jsonl", "no such file"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(runner, monkeypatch, line, message):
    monkeypatch.setattr(plots, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=message):
        run(line)
    assert not runner.jobs
    assert Path("ref.csv").read_text() == "instance,cost\nnorth,50\n"


def bench_on_ray(line):
    command = [sys.executable, "-m", "islands", "bench", *line.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr


def test_the_actors_of_a_run_get_the_cpus_that_were_set_aside_for_it():
    bench_on_ray("town -w 2 -t 1 --cpus 2")
    assert [record.warnings for record in read_records(RESULTS)] == [()]


def test_a_real_bench_on_ray_finds_the_optimum():
    bench_on_ray("town --seeds 2 --iterations 2000 --cpus 2")
    records = [json.loads(line) for line in RESULTS.read_text().splitlines()]
    assert sorted((record["seed"], record["cost"]) for record in records) == [(1, 46), (2, 46)]
    assert all(record["hardware"] for record in records)
