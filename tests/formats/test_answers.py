import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands.formats import answer_json, answer_lines
from islands.formats.answers import read_solution
from islands.formats.instances import parse
from islands.model.errors import InputError, SolutionError
from islands.model.result import Improvement, IslandStatus, Result
from islands.model.solution import Dump, Route, Serve, Solution
from islands.model.verify import verify
from islands.outputs import answer_table
from islands.outputs.answer_json import dumps
from islands.outputs.answer_lines import dumps as as_lines
from tests.formats.samples import DUMP_SITES, JUDGE


def as_json(instance, result, extra=None):
    return dumps(instance, result.solution, result, extra)


NORTH = parse(JUDGE, "north")
# Out along 3 + 5 and back; then 8 out, 7 served and 15 back.
ANSWER = Solution(
    (Route((Serve(1, 1, 2), Serve(2, 2, 3)), 16, 10), Route((Serve(3, 3, 4),), 30, 8)), 46
)
LINES = "s 0,(1,2),(2,3),0,0,(3,4),0\nq 46\n"
HISTORY = (Improvement(0.1, 50), Improvement(0.5, 46))
ISLAND = IslandStatus(46, 900, 2, 0, "a", 7, 0.5, 600.0, HISTORY)
RESULT = Result(ANSWER, 3, 1.5, 900, "time", (ISLAND,), HISTORY, 0.05)
JSON = as_json(NORTH, RESULT)

SOUTH = parse(DUMP_SITES, "south")
# 13 + 15, dump 30, 17, dump 30, and home by 1 + 3.
TWO_TRIPS = Solution(
    (Route((Serve(1, -1, 2), Serve(2, 2, 3), Dump(3), Serve(3, 3, 4), Dump(4)), 109, 12),), 109
)


@pytest.fixture
def load(tmp_path):
    def load(text, instance=NORTH, encoding="utf-8"):
        path = tmp_path / "answer"
        path.write_text(text, encoding=encoding)
        return read_solution(path, instance)

    return load


def test_the_lines_are_the_judges():
    assert as_lines(ANSWER) == LINES


def test_the_json_keeps_its_contract():
    document = json.loads(as_json(NORTH, RESULT, {"units": {"cost": "m"}}))
    run = document.pop("run")
    assert document == {
        "format": "islands-solution",
        "version": 1,
        "instance": "north",
        "cost": 46,
        "routes": [
            {
                "cost": 16,
                "load": 10,
                "steps": [{"task": 1, "from": 1, "to": 2}, {"task": 2, "from": 2, "to": 3}],
            },
            {"cost": 30, "load": 8, "steps": [{"task": 3, "from": 3, "to": 4}]},
        ],
        "units": {"cost": "m"},
    }
    assert (run["seed"], run["seconds"], run["iterations"]) == (3, 1.5, 900)
    assert run["history"] == [[0.1, 50], [0.5, 46]]
    island = {"best": 46, "iterations": 900, "immigrants": 2, "restarts": 0, "host": "a", "pid": 7}
    assert run["islands"][0].items() >= island.items()


def test_the_table_follows_load_and_cost_along_a_route():
    assert answer_table.dumps(SOUTH, TWO_TRIPS).splitlines() == [
        "route,step,action,task,from,to,demand,load,cost",
        "1,1,serve,1,-1,2,4,4,13",
        "1,2,serve,2,2,3,0,4,28",
        "1,3,dump,,3,3,,0,58",
        "1,4,serve,3,3,4,8,8,75",
        "1,5,dump,,4,4,,0,105",
        "1,6,return,,4,-1,,0,109",
    ]


BARE_JSON = """{"cost": 46.0, "routes": [
    {"steps": [{"task": 1, "from": "1", "to": "2"}, {"task": 2, "from": 2, "to": 3}]},
    {"load": 8, "steps": [{"task": 3, "from": 3, "to": 4}]}]}"""


@pytest.mark.parametrize(
    "text",
    [
        LINES,
        "  S 0, (1, 2), (2, 3), 0, 0, (3, 4), 0 \r\n\r\nQ\t46.0",
        f'starting\ns is for seed\n{{"seed": 1}}\n{LINES}quit after 3 s\n',
        f"s 0,(1,2),0,0,(2,3),0,0,(3,4),0\nq 52\n{LINES}",
        JSON,
        BARE_JSON,
        f'starting\n{{"seed": 1}}\n{JSON}done\n',
    ],
    ids=["lines", "spaced", "in a log", "improving", "json", "bare json", "json in a log"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_answer_is_read_however_it_was_written(load, text, encoding):
    assert load(text, encoding=encoding) == ANSWER


def test_dump_visits_survive_both_formats(load):
    assert as_lines(TWO_TRIPS) == "s 0,(-1,2),(2,3),(3,4),0\nq 109\n"
    assert load(as_lines(TWO_TRIPS), SOUTH) == TWO_TRIPS
    assert load(as_json(SOUTH, Result(TWO_TRIPS, 0, 1.0, 1, "time")), SOUTH) == TWO_TRIPS


def test_an_answer_with_no_routes_reads_back(load):
    assert load(as_lines(Solution((), 0))) == Solution((), 0)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (LINES.replace("46", "45"), "claims 45, but its routes cost 46"),
        ("s 0,(1,2),(2,3),(3,4),0\nq 30", "route 1 carries 18"),
        ("s 0,(1,2),(2,3),0\nq 16", "no route serves task 3"),
        ("s 0,(1,2),(2,3),0,0,(3,4),0,0,(2,1),0\nq 52", "route 3 serves task 1"),
        ("s 0,(1,2),0,0,(4,1),0\nq 46", r"route 2: \(4, 1\) is not a task"),
        (JSON.replace('"cost": 16', '"cost": 15'), "route 1 claims to cost 15"),
        (JSON.replace('"task": 3', '"task": 9'), "route 2: there is no task 9"),
    ],
    ids=["total", "load", "missing", "twice", "no task", "route cost", "no such number"],
)
def test_a_wrong_answer_has_its_first_fault_named(load, text, fault):
    with pytest.raises(SolutionError, match=fault):
        verify(NORTH, load(text))


def test_an_arc_served_backwards_is_a_fault(load):
    with pytest.raises(SolutionError, match=r"route 1: .* against its direction"):
        load("s 0,(-1,2),(2,3),(4,3),0\nq 1", SOUTH)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "there is no answer here"),
        ("s 0,(1,2),0\n", "line 1: no line `q COST` follows"),
        (LINES + "s 0,(1,2),(2,3),0\n", "line 3: no line `q COST` follows"),
        ("s 0,(1,2),(2,3)\nq 4", "line 1: route 1 is not closed"),
        ("log\ns 0,(1,2),(2\nq 4", "line 2: expected `(u,v)` or `0` at '(2'"),
        ("s 0,(1,two),0\nq 4", "line 1: the vertex 'two' is no number"),
        ("s (1,2),0\nq 4", "line 1: expected the `0` that opens a route"),
        ("s 0,(1,2),0\nq many", "line 2: the cost 'many' is no whole number"),
        (JSON[:200], "the JSON is malformed or cut short"),
        ('{"a": ' + "[" * 100_000, "nests too deep"),
        ('{"type": "FeatureCollection"}', 'has no "routes"'),
        (JSON.replace('"version": 1', '"version": 2'), "version 2 of islands-solution"),
        (JSON.replace("islands-solution", "other"), "its format is 'other'"),
        (JSON.replace('"task": 2, ', ""), 'route 1, step 2 has no "task"'),
        (JSON.replace('"task": 2', '"task": true'), "not a whole number"),
        ('{"cost": 1, "routes": [[1, 2]]}', "route 1 is '[1, 2]', where an object belongs"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_malformed_answer_is_refused_with_its_place(load, text, message):
    with pytest.raises(InputError, match="answer") as caught:
        load(text)
    assert message in str(caught.value)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.booleans(), st.floats(0, 1), st.integers(0, 3), st.text('019-,(){}[]":ae \n', max_size=2))
def test_a_damaged_answer_passes_only_at_its_true_cost(as_json, where, length, noise):
    reader, text = (answer_json, BARE_JSON) if as_json else (answer_lines, LINES)
    at = int(where * len(text))
    try:
        cost = verify(NORTH, reader.loads(text[:at] + noise + text[at + length :], "file", NORTH))
    except (InputError, SolutionError):
        return
    assert cost == 46
