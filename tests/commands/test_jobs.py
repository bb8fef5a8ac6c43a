"""Job files, as a planner writes and runs them."""

import json
import re
import shutil

import pytest

from islands.commands.with_job import RUN_KEYS, STREET_KEYS
from islands.job.file import SETTINGS, SWITCHES
from islands.streets.options import OPTION_NAMES
from tests.streets.maps import EXAMPLES, TOWN, VILLAGE, write
from tests.support.processes import invoke

QUICK = ("--iterations", 3000, "-w", 1)
HEAD = 'version = 1\nmap = "saltmarsh.osm"\ndepot = "Council Yard"\n'
VAN = '[[vehicle]]\nname = "Van"\n'


@pytest.fixture
def folder(tmp_path, compiled):
    return shutil.copytree(EXAMPLES, tmp_path / "my jobs")


def answer(folder, text, *flags):
    job = write(folder / "job.toml", text)
    done = invoke("solve", job, *QUICK, "-o", folder / "plan.json", *flags)
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "plan.json").read_text())


@pytest.mark.parametrize("name", ["gritting", "refuse", "sweeping"])
def test_the_worked_jobs_run_from_anywhere_and_their_plans_verify(folder, name):
    job, plan = folder / f"{name}.toml", folder / f"{name}.json"
    assert invoke("solve", job, *QUICK).returncode == 0
    before = plan.read_bytes()
    for file in (job, folder / "saltmarsh.osm"):
        assert "is valid" in invoke("verify", file, plan).stdout
    assert "Vehicles" in invoke("info", job).stdout
    assert plan.read_bytes() == before


def test_a_job_gives_the_plan_that_the_same_flags_do(folder):
    text = f'{HEAD}capacity = "5km"\nseed = 4\nboth_sides = true\nset = {{ population = 2 }}\n'
    by_job = answer(folder, text)["routes"]
    flags = ("--depot", "Council Yard", "--capacity", "5km", "-s", 4, "--both-sides")
    invoke("solve", TOWN, *QUICK, *flags, "--set", "population=2", "-o", folder / "flags.json")
    assert json.loads((folder / "flags.json").read_text())["routes"] == by_job


def test_a_flag_beats_the_file_and_its_vehicles(folder):
    plan = answer(folder, f'{HEAD}seed = 4\n{VAN}capacity = "99km"\n', "-s", 0, "--capacity", "5km")
    assert plan["run"]["seed"] == 0
    assert max(route["served_m"] for route in plan["map"]["routes"]) <= 5000
    assert {route["vehicle"] for route in plan["routes"]} == {"Van"}


def test_a_plan_is_held_to_the_job_as_it_is_now(folder):
    answer(folder, f'{HEAD}{VAN}capacity = "5km"\n')
    job = write(folder / "job.toml", f'{HEAD}{VAN}capacity = "4km"\n')
    done = invoke("verify", job, folder / "plan.json")
    assert (done.returncode, "over the capacity" in done.stderr) == (1, True)


def test_a_job_is_read_as_windows_saves_it(folder):
    text = f'{HEAD}Both-Sides = true\n[[Vehicle]]\nName = "Saleuse à bras"\n'.replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        done = invoke("info", write(folder / "JOB.TOML", text.encode(encoding)))
        assert "Saleuse à bras" in done.stdout


def test_a_job_may_give_a_benchmark_file_depots_and_vehicles(folder):
    text = f'map = "hillside.dat"\ndepot = [1, 9]\n{VAN}fixed_cost = 1000\n'
    routes = answer(folder, text)["routes"]
    assert {(route["vehicle"], route["fixed_cost"]) for route in routes} == {("Van", 1000)}
    assert {route["depot"] for route in routes} == {1, 9}


def test_a_missed_priority_is_measured_explained_and_exits_1(folder):
    text = f'{HEAD}vehicles = 1\n[[priority]]\nserve = "secondary,tertiary"\nwithin = "10min"\n'
    done = invoke("solve", write(folder / "job.toml", text), *QUICK, "-o", folder / "late.html")
    assert done.returncode == 1
    assert "cannot be met: serving alone takes" in done.stderr
    advice = re.search(r"is missed by \d+ min: .* more vehicle.* (within = \S+)\.", done.stderr)
    assert "MISSED by" in (folder / "late.html").read_text()
    assert answer(folder, text.replace('within = "10min"', advice[1]), "--iterations", 20_000)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (f'{HEAD}capacty = "5km"', "line 4: a job has no key 'capacty'. Did you mean 'capacity'?"),
        (f"{HEAD}{VAN}cuont = 2", "line 6: a vehicle has no key 'cuont'. Did you mean 'count'?"),
        (f'{HEAD}[[vehicles]]\nname = "Van"', "line 4: a job has no tables called 'vehicles'. Did"),
        (f"{HEAD}{VAN}time_limit = 5", "line 6: time_limit is for the whole job. Move it above"),
        (f"{HEAD}shift = 8", "line 4: shift is '8', but must be a time such as 8h"),
        (f"{HEAD}shift = 8h", "line 4: this is not TOML"),
        (
            f'{HEAD}area = "C:\\Users\\a.shp"',
            "line 4: this is not TOML (Invalid hex value). Write a path",
        ),
        (
            f'{HEAD}depot = "Town Tip"',
            "line 4: this is not TOML (Cannot overwrite a value). Give a key",
        ),
        (f'{HEAD}both_sides = "no"', "line 4: both_sides is 'no', but must be true or false"),
        (f'{HEAD}time_limit = "soon"', "line 4: time_limit: 'soon' is not a valid"),
        (f"{HEAD}seed = [1, 2]", "line 4: seed takes one value"),
        (f'{HEAD}{VAN}[[vehicle]]\nname = "B"\nshift = "x"', "line 8: shift of vehicle 'B' is 'x'"),
        (f'{HEAD}{VAN}depot = "Town Tap"', "line 6: depot is 'Town Tap', but"),
        (f'{HEAD}output = "job.toml"', "job.toml"),
        (HEAD.replace("1", "2"), "line 1: it has version 2, and this release reads version 1."),
        (HEAD.replace("salt", "sand"), "line 2: there is no file"),
        ("version = 1", "a job needs one map"),
    ],
)
def test_a_fault_in_a_job_is_named_with_its_line(folder, text, fault):
    done = invoke("solve", write(folder / "job.toml", text))
    assert (done.returncode, fault in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("name", [TOWN.name, VILLAGE.name])
def test_init_writes_a_job_that_runs_as_it_is(folder, name, monkeypatch):
    monkeypatch.chdir(folder.parent)
    assert invoke("init", f"my jobs/{name}", "--traffic", "left").returncode == 0
    assert 'traffic = "left"' in (folder.parent / "job.toml").read_text()
    assert invoke("solve", "job.toml", *QUICK).returncode == 0
    assert (folder.parent / "routes.html").exists()
    assert "is there already" in invoke("init", f"my jobs/{name}").stderr


def test_all_that_init_suggests_can_be_switched_on(folder):
    job = folder / "new.toml"
    invoke("init", folder / TOWN.name, "--depot", "Council Yard", "-o", job)
    plan = answer(folder, re.sub(r"(?m)^#(?=\S)", "", job.read_text()))
    assert plan["map"]["priorities"][0]["name"] == "Main roads"


def test_every_option_of_the_command_line_is_a_key_of_a_job():
    options = RUN_KEYS | STREET_KEYS
    assert set(SETTINGS) == set(RUN_KEYS)
    assert set(STREET_KEYS) == set(OPTION_NAMES) - {"vehicle", "priority"}
    assert set(SWITCHES) == {key for key, option in options.items() if option.is_flag}
