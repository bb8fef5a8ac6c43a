"""What the commands say about a map, and that they never cost the planner a file."""

import json
import os
import shutil
from pathlib import Path

import pytest

import islands
from islands.archipelago.request import Request
from islands.archipelago.start import Start
from islands.commands.earlier import going_on
from islands.commands.subject import read_subject
from tests.streets.features import block
from tests.streets.maps import collection, point, write
from tests.support.processes import invoke, run

QUICK = ["-w", 1, "--iterations", 100]


@pytest.fixture
def job(tmp_path, monkeypatch, compiled):
    """A folder with a map and a district in it, and the command that plans them."""
    (tmp_path / "job" / "areas").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "job")
    ring = [point(*at) for at in [(-9, -9), (109, -9), (109, 60), (-9, 60), (-9, -9)]]
    write(
        tmp_path / "job" / "areas" / "a.geojson",
        json.dumps({"type": "Polygon", "coordinates": [ring]}),
    )
    collection(
        tmp_path / "job" / "town.geojson", block({"name": "<b>\x1b[2J"}, Gated="<i>", speed=25)
    )
    return ["solve", "town.geojson", "--area", "areas/a.geojson", *QUICK]


def test_info_and_solve_and_the_page_and_the_json_give_one_account(job):
    described = invoke("info", *job[1:4])
    solved = invoke(*job, "-o", "plan.json", "-o", "plan.html")
    saved, page = json.loads(Path("plan.json").read_text())["map"], Path("plan.html").read_text()
    assert len(saved["warnings"]) == 3
    assert {"Format", "Encoding", "Columns", "Not used", "Truck"} <= saved["account"].keys()
    for said in (described.stdout + described.stderr, solved.stderr):
        for text in (*saved["account"].values(), *saved["warnings"]):
            assert text in " ".join(said.split())
    assert "How the map was read: 3 warnings" in page
    assert "Gated=&lt;i&gt;" in page
    assert "<i>" not in page


@pytest.mark.parametrize(
    "victim", ["areas/a.geojson", "town.geojson", "linked.geojson", "plan.json"]
)
def test_no_output_replaces_an_input(job, victim):
    assert invoke(*job, "-o", "plan.json").returncode == 0
    os.link("areas/a.geojson", "linked.geojson")
    before = Path(victim).read_text()
    done = invoke("solve", "town.geojson", *QUICK, "--warm-start", "plan.json", "-o", victim)
    assert (done.returncode, "is also an input" in done.stderr) == (2, True)
    assert Path(victim).read_text() == before


def test_nor_does_one_written_from_python(job):
    town = islands.read_streets("town.geojson", area="areas/a.geojson")
    result = islands.solve(town.instance, workers=1, iterations=10)
    with pytest.raises(islands.InputError, match="is also an input"):
        islands.write("areas/a.geojson", town, result)


@pytest.mark.parametrize("remembers_the_way", [True, False], ids=["now", "as released"])
def test_a_plan_and_its_inputs_can_be_moved(job, tmp_path, remembers_the_way):
    invoke(*job, "-o", "plan.json")
    os.chdir(tmp_path)
    moved = shutil.move("job", tmp_path / "elsewhere")
    if not remembers_the_way:
        write(moved / "plan.json", (moved / "plan.json").read_text().replace('"files"', '"other"'))
    assert invoke("verify", moved / "town.geojson", moved / "plan.json").returncode == 0


def test_an_open_route_is_written_in_every_format_and_verifies(job):
    names = [f"plan.{ending}" for ending in ("json", "geojson", "gpx", "html", "csv")]
    done = invoke(*job, "--depot", "50,10", "--end", "B & C", *(f"-o{name}" for name in names))
    assert done.returncode == 0
    assert invoke("verify", "town.geojson", "plan.json").returncode == 0
    drawn = json.loads(Path("plan.geojson").read_text())
    assert drawn["features"][-1]["geometry"]["coordinates"][-1] == drawn["end"] == point(100, 100)


def test_a_name_that_the_locale_cannot_show_is_escaped(tmp_path):
    path = collection(tmp_path / "a.geojson", block({"name": "Łąkowa", "demand": 0}, demand=1))
    done = run("info", path, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, r"\u0141\u0105kowa" in done.stdout) == (0, True)


def test_verify_writes_a_stored_plan_again_and_spares_its_inputs(job):
    assert invoke("solve", "town.geojson", *QUICK, "-o", "1.json", "-o", "a.csv").returncode == 0
    assert invoke("verify", "town.geojson", "1.json", "-o", "b.csv", "-o", "b.json").returncode == 0
    assert Path("b.csv").read_bytes() == Path("a.csv").read_bytes()
    assert invoke("verify", "town.geojson", "b.json").returncode == 0
    refused = invoke("verify", "town.geojson", "1.json", "-o", "{route}.json")
    assert (refused.returncode, "also an input" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("plan", "options", "keeps_streets_on_their_routes"),
    [
        ("as released", {"close": ["Yew Close"]}, True),
        ("as released", {"close": ["Yew Close"], "compactness": "1"}, False),
        ("compact", {"compactness": "1"}, True),
        ("compact", {"compactness": "0"}, False),
        ("garbled", {"compactness": "0"}, False),
    ],
)
def test_only_another_compactness_sets_a_warm_start_free(
    tmp_path, plan, options, keeps_streets_on_their_routes
):
    released = Path(__file__).parents[1] / "released" / "0.1.0"
    answer = json.loads((released / "saltmarsh.json").read_text("utf-8"))
    if plan != "as released":
        answer["map"]["territories"] = {}
    if plan == "garbled":
        answer["map"]["options"]["compactness"] = "very"
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(answer))
    subject = read_subject(str(released / "saltmarsh.osm"), options, path)
    request = going_on(subject, path, islands.Config(), Request(started=0)).request
    assert Start(subject.instance, request).is_steady == keeps_streets_on_their_routes
