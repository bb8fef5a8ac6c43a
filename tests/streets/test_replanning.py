"""Going on from today's routes, or from a plan of an earlier map."""

import json
import random
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from islands import InputError
from tests.streets.maps import TOWN, collection, line, place, point, solve, write
from tests.support.processes import invoke

pytestmark = pytest.mark.usefixtures("compiled")

QUICK = ["-w", 1, "--iterations", 4000, "--no-bound"]
SALTMARSH = ["--depot", "Council Yard", "--capacity", "4km"]


def town_lines(side=5, shift=0, **columns):
    """A grid of 100 m blocks. Each column is a function of a block's middle."""
    marks = range(0, 100 * side, 100)
    blocks = [(f"Row {y}", (a, y), (b, y)) for y in marks for a, b in pairwise(marks)]
    blocks += [(f"Column {x}", (x, a), (x, b)) for x in marks for a, b in pairwise(marks)]
    return [
        line(
            *((x + shift, y + shift) for x, y in (start, end)),
            name=name,
            **{
                key: of((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
                for key, of in columns.items()
            },
        )
        for name, start, end in blocks
    ]


def read(tmp_path, lines, **options):
    return islands.read_streets(
        collection(tmp_path / "a.geojson", lines), depot=place(0, 0), **options
    )


@settings(max_examples=8)
@given(st.integers(0, 999), st.booleans(), st.sampled_from([0, 6]))
def test_a_plan_is_found_whole_on_a_map_that_is_numbered_drawn_and_cut_otherwise(
    tmp_path_factory, seed, both_sides, shift
):
    folder, rng = tmp_path_factory.mktemp("maps"), random.Random(seed)
    old = read(folder, town_lines(), capacity="2km", both_sides=both_sides)
    islands.write(folder / "old.json", old, solve(old, 500))
    lines = rng.sample(town_lines(shift=shift), 40)
    for one in lines[:10]:
        one["geometry"]["coordinates"].reverse()
    for one in lines[5:15]:
        start, end = one["geometry"]["coordinates"]
        one["geometry"]["coordinates"] = [
            start,
            middle := [(a + b) / 2 for a, b in zip(start, end, strict=True)],
        ]
        lines.append(one | {"geometry": {"type": "LineString", "coordinates": [middle, end]}})
    new, plan = (
        read(folder, lines, capacity="2km", both_sides=both_sides),
        islands.read_plan(folder / "old.json"),
    )
    draft = new.match(plan)
    assert sum(len(route.steps) for route in draft.routes) == len(new.instance.tasks)
    changes = new.compare(plan, islands.mend(new.instance, draft))
    assert changes.moved == 0
    assert not any(one.gained or one.lost or one.is_reordered for one in changes.routes)


def test_each_driver_is_told_what_has_changed(tmp_path):
    old = read(tmp_path, town_lines(3), pin=["1=Row 0", "1=Column 0", "2=Row 200", "2=Column 200"])
    plan = old.plan_of(solve(old).solution)
    lines = [*town_lines(3), line((200, 200), (300, 200), name="New Close")]
    new = read(tmp_path, lines, close="Row 0", pin=["2=Column 0", "2=New Close", "1=Row 200"])
    result = islands.solve(new.instance, draft=new.match(plan), workers=1, iterations=2000)
    first, second = new.compare(plan, result.solution).routes
    assert (first.lost[None], second.gained[None]) == (["Row 0"] * 2, ["New Close"])
    assert first.lost["2"].count("Column 0") == second.gained["1"].count("Column 0") == 2
    assert first.gained["2"].count("Row 200") == 2
    assert "Newly serves 1 block: New Close." in str(new.compare(plan, result.solution))


def halves(x, y):
    return "West" if x < 200 else " east" if y else "EAST"


def districts(town, solution):
    return {
        route.name: {halves(*flat(one.line)).strip().title() for one in route.passages}
        for route in town.plan_of(solution).routes
    }


def flat(drawn):
    (x, y), (unit_x, unit_y) = point(0, 0), point(1000, 1000)
    middle = [sum(axis) / len(drawn) for axis in zip(*drawn, strict=True)]
    return round(1000 * (middle[0] - x) / (unit_x - x)), round(
        1000 * (middle[1] - y) / (unit_y - y)
    )


def test_todays_column_is_kept_and_a_district_too_large_for_a_truck_gets_two(tmp_path):
    town = read(tmp_path, town_lines(round=halves), today="Round", capacity="2km")
    kept = districts(town, solve(town).solution)
    assert kept == {"EAST": {"East"}, "EAST (2)": {"East"}, "West": {"West"}}


def test_polygons_say_the_same_and_a_street_outside_them_joins_the_nearest(tmp_path):
    def box(name, west, east):
        corners = [(west, -9), (east, -9), (east, 380), (west, 380), (west, -9)]
        shape = {"type": "Polygon", "coordinates": [[point(*at) for at in corners]]}
        return {"type": "Feature", "properties": {"id": east, "District": name}, "geometry": shape}

    path = collection(tmp_path / "d.geojson", [box("West", -9, 190), box("East", 190, 409)])
    town = read(tmp_path, town_lines(), today=path)
    assert sorted(solve(town).solution.names) == ["East", "West"]
    assert "says nothing of 4 streets" in town.warnings[-1]
    with pytest.raises(InputError, match="Is it the right column"):
        read(tmp_path, town_lines(id=lambda x, y: f"{x},{y}"), today="id")


def test_a_nameless_district_in_two_parts_is_one_district(tmp_path):
    def district(*strips):
        boxes = ([(w, -9), (e, -9), (e, 409), (w, 409), (w, -9)] for w, e in strips)
        parts = [[[point(*at) for at in corners]] for corners in boxes]
        shape = {"type": "MultiPolygon", "coordinates": parts}
        return {"type": "Feature", "properties": {}, "geometry": shape}

    features = [district((-9, 90), (310, 409)), district((90, 310))]
    town = read(tmp_path, town_lines(), today=collection(tmp_path / "d.geojson", features))
    assert Counter(town.task_districts) == {"1": 18, "2": 22}


def test_a_file_of_districts_gets_no_advice_that_only_helps_a_map(tmp_path):
    def districts_to(east):
        rows = f'Round,WKT\nC\u00f4te,"POLYGON ((0 -80, {east} -80, {east} 80, 0 80, 0 -80))"\n'
        return write(tmp_path / "d.csv", rows.encode("cp1252"))

    town = islands.read_streets(TOWN, depot="Council Yard", today=districts_to(90))
    assert town.warnings[-1].endswith("save it as UTF-8.")
    with pytest.raises(InputError, match=r"no longitude and latitude\. Save it in WGS 84"):
        islands.read_streets(TOWN, today=districts_to(450_000))


def test_redrawing_reports_what_is_saved_in_distance_time_and_trucks(tmp_path):
    path = collection(
        tmp_path / "a.geojson", town_lines(route=lambda x, y: int(x + y) // 100 % 4 + 1)
    )
    options = ["--depot", place(0, 0), "--capacity", "2500m", "--today", "route", "--redraw"]
    done = invoke("solve", path, *options, *QUICK, "-o", tmp_path / "a.json")
    changes = json.loads((tmp_path / "a.json").read_text())["map"]["changes"]
    assert (changes["before"]["routes"], changes["after"]["routes"]) == (4, 2)
    assert changes["after"]["distance_m"] < 0.8 * changes["before"]["distance_m"]
    assert changes["after"]["time_s"] < changes["before"]["time_s"]
    assert "Against today's routes" in done.stderr
    assert invoke("verify", path, tmp_path / "a.json").returncode == 0


@pytest.fixture
def earlier(tmp_path):
    invoke("solve", TOWN, *SALTMARSH, *QUICK, "-o", tmp_path / "old.json")
    return tmp_path / "old.json"


def test_a_warm_start_is_mended_around_edits_which_the_answer_then_remembers(earlier, tmp_path):
    old, new = islands.read_plan(earlier), tmp_path / "new.json"
    street = next(one.street for one in old.route(2).passages if one.street.endswith("Close"))
    edits = ["--close", street, "--lock", 1, "-o", new, "-o", tmp_path / "new.html"]
    done = invoke("solve", TOWN, "--warm-start", earlier, *edits, *QUICK)
    assert done.returncode == 0, done.stderr
    assert islands.read_plan(new).route(1).passages[0].line == old.route(1).passages[0].line
    assert "Route 1: No change." in " ".join(done.stderr.split())
    assert f"No longer serves 1 block: {street}" in (tmp_path / "new.html").read_text()
    assert invoke("verify", TOWN, new).returncode == 0
    assert invoke("verify", TOWN, earlier, "--close", street).returncode == 1

    again = tmp_path / "again.json"
    invoke("solve", TOWN, "--warm-start", new, "--open", street, *QUICK, "-o", again)
    assert "close" not in json.loads(again.read_text())["map"]["options"]


def test_a_job_keeps_its_locks_by_street_and_place_and_flags_add_to_its_edits(earlier, tmp_path):
    plan, job, answer = islands.read_plan(earlier), tmp_path / "job.toml", tmp_path / "new.json"
    options = {
        "depot": "Council Yard",
        "capacity": "4km",
        "lock": [plan.lock(3)],
        "skip": ["Tip Road"],
    }
    islands.write_job(job, islands.Job(str(TOWN), options, {"iterations": 500, "workers": 1}))
    assert islands.read_job(job).options == options
    assert invoke("solve", job, "--skip", "Moor Road", "-o", answer).returncode == 0
    skipped = json.loads(answer.read_text())["map"]["options"]["skip"]
    kept = [one for one in plan.route(3).passages if one.street not in skipped]
    assert skipped == ["Tip Road", "Moor Road"]
    assert [one.line for one in islands.read_plan(answer).route(3).passages] == [
        one.line for one in kept
    ]


def test_a_plan_of_another_place_or_a_damaged_one_is_refused(earlier, tmp_path):
    elsewhere = collection(tmp_path / "a.geojson", town_lines())
    done = invoke("solve", elsewhere, "--depot", place(0, 0), "--warm-start", earlier, *QUICK)
    assert (done.returncode, "Is it a plan of this place" in done.stderr) == (2, True)
    damaged = write(
        tmp_path / "b.json", earlier.read_text().replace('"line": [[', '"line": [["x", ', 1)
    )
    with pytest.raises(InputError, match="route 1: its steps or its figures are damaged"):
        islands.read_plan(damaged)


def test_a_job_may_list_its_pins_by_route(tmp_path):
    job = f'map = "{TOWN.as_posix()}"\n'
    job += '[pin]\n2 = ["Kiln Close", "Yew Close"]\nNorth = "Cider Close"\n'
    done = invoke("info", write(tmp_path / "job.toml", job), "--pin", "2=Glebe Close")
    assert "4 blocks pinned (to 2, North)" in " ".join(done.stdout.split())


def test_an_answer_of_the_first_release_is_placed_by_its_own_map():
    released = Path(__file__).parents[1] / "released" / "0.1.0"
    edits = ["--warm-start", released / "saltmarsh.json", "--close", "Yew Close"]
    done = invoke("solve", released / "saltmarsh.osm", *edits, *QUICK)
    assert (done.returncode, "No longer serves 1 block" in " ".join(done.stderr.split())) == (
        0,
        True,
    )
