import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands.formats.instances import parse, read
from islands.model import limits
from islands.model.edges import Edge
from islands.model.errors import InputError
from tests.formats.samples import ALL, DUMP_SITES, ENGLISH, JUDGE, MIXED, SPANISH

every_format = pytest.mark.parametrize("text", ALL.values(), ids=ALL)


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse(text, "north.dat")
    return str(caught.value)


@pytest.mark.parametrize("text", [JUDGE, SPANISH, ENGLISH])
def test_the_undirected_formats_say_the_same(text):
    instance = parse(text, "file")
    rows = [(edge.u, edge.v, edge.cost, edge.demand) for edge in instance.edges]
    assert rows == [(1, 2, 3, 4), (2, 3, 5, 6), (3, 4, 7, 8), (4, 1, 20, 0)]
    assert (instance.name, instance.depot, instance.capacity) == ("north", 1, 10)
    assert len(instance.tasks) == 3
    assert instance.vehicles is None


def test_the_mixed_format_has_arcs_service_costs_and_tasks_without_demand():
    instance = parse(MIXED, "file")
    assert instance.edges == (
        Edge(-1, 2, 3, 4, service_cost=13, required=True),
        Edge(2, 3, 5, 0, service_cost=15, required=True),
        Edge(4, -1, 20),
        Edge(3, 4, 7, 8, service_cost=17, required=True, one_way=True),
        Edge(4, 2, 1, one_way=True),
    )
    assert (instance.dump_cost, instance.dump_sites, instance.shift) == (30, (), None)


def test_dump_sites_come_with_a_shift():
    instance = parse(DUMP_SITES, "file")
    assert (instance.depot, instance.dump_sites, instance.shift) == (-1, (3, 4), 500)


def test_a_shift_can_stand_without_dump_sites():
    instance = parse(DUMP_SITES.replace(": 3,4", ": none"), "file")
    assert (instance.dump_sites, instance.shift) == ((), 500)


def test_a_file_with_no_name_is_named_after_its_source():
    assert parse(JUDGE.replace("NAME : north\n", ""), "maps/east.dat.gz").name == "east"


RETYPINGS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "lower case": str.lower,
    "tabs": lambda text: re.sub(" +", "\t", text),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "blank lines": lambda text: text.replace("\n", "\n \n\n"),
    "comments": lambda text: text.replace("\n", "\n# checked: 1 2 3 4\n"),
    "colour codes": lambda text: text.replace("\n", "\x1b[0m\n\x1b[32m"),
    "no last newline": str.rstrip,
    "title": lambda text: "2024 winter plan\nAuthor: A. Planner\n1 2 3 4\n" + text,
    "prose after END": lambda text: text + "END\n5 6 7 8\nCAPACITY : 1 is too small.\n",
    "prose at the end": lambda text: text + "\nSurveyed in May (twice).\n",
    "whole decimals": lambda text: text.replace(" 20", " 20.0"),
}


@every_format
@pytest.mark.parametrize("retype", RETYPINGS.values(), ids=RETYPINGS)
def test_a_retyped_file_reads_as_the_clean_one(text, retype):
    assert parse(retype(text), "file") == parse(text, "file")


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (JUDGE, "3   5 ", "3   five ", "line 11: the cost is 'five', where a whole number"),
        (JUDGE, "2   3   5", "two 3   5", "line 11: the first vertex is 'two'"),
        (JUDGE, "3   5 ", "3   5.5 ", "line 11: the cost is '5.5', which is not a plain whole"),
        (JUDGE, "3   5 ", "3   5.000 ", "line 11: the cost is '5.000'"),
        (JUDGE, "3   5 ", "3   -5 ", "line 11: edge (2, 3) has cost -5, which cannot be negative"),
        (JUDGE, "3   5 ", "3   3000000000 ", "line 11: edge (2, 3) has cost 3000000000, which is"),
        (JUDGE, "3   5 ", f"3   {'9' * 5000} ", "which is too large"),
        (JUDGE, "5       6", "5", "line 11: '2 3 5' is neither"),
        (JUDGE, "7       8", "7 11", "line 12: edge (3, 4) has demand 11, but a vehicle holds 10"),
        (JUDGE, "\nREQUIRED EDGES : 3", "\nREQUIRED EDGES : 4", "line 4: REQUIRED EDGES is 4, but"),
        (JUDGE, "EDGES : 1", "EDGES : 0", "line 5: NON-REQUIRED EDGES is 0, but the rows have 1"),
        (JUDGE, "4   1 ", "4   11 ", "line 2: VERTICES is 4, but the rows have 5 vertices"),
        (JUDGE, "VERTICES : 4", "VERTICES : 1000000000", "line 2: VERTICES is 1,000,000,000, and"),
        (JUDGE, "DEPOT : 1", "DEPOT : 9", "line 3: no edge touches the depot"),
        (JUDGE, "CAPACITY : 10", "CAPACITY : 0", "line 7: capacity is 0"),
        (JUDGE, "CAPACITY : 10", "CAPACITY :", "line 7: CAPACITY is missing"),
        (JUDGE, "CAPACITY : 10\n", "", "the header has no CAPACITY"),
        (JUDGE, "VEHICLES : 1", "CAPACITY : 12", "line 7: CAPACITY was already given on line 6"),
        (SPANISH, "coste 5", "coste x", "line 12: the cost is 'x'"),
        (SPANISH, " demanda 6", "", "line 12: a row of this list is `(u, v) cost N demand N`"),
        (SPANISH, "coste 20", "coste 20 demanda 1", "line 15: a row of this list is"),
        (SPANISH, " ( 2, 3)  coste 5 demanda 6\n", "", "line 4: ARISTAS_REQ is 3, but the rows"),
        (SPANISH, "DEPOSITO :   1", "DEPOSITO : 1\n(1, 3) coste x", "line 17: the cost is 'x'"),
        (ENGLISH, "EDGES_REQ : 3", "EDGES_REQ : 250001", "line 4: EDGES_REQ is 250,001, and the"),
        (DUMP_SITES, "MAX_TRIP", "MAX_TRIPS", "line 10: MAX_TRIPS is not a keyword. Did you mean"),
        (DUMP_SITES, ": 3,4", ": 3,9", "line 21: there is no way from the depot to dump site 9"),
        (DUMP_SITES, ": 500", ": 50", "line 12: to reach edge (-1, 2), serve it and return takes"),
        (DUMP_SITES, "\nREQ_ARCS : 1", "\nREQ_ARCS : 2", "line 5: REQ_ARCS is 2, but the rows"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_fault_is_named_with_its_line(text, old, new, message):
    assert old in text
    said = refusal(text.replace(old, new))
    assert said.startswith("north.dat, line ")
    assert message in said


def test_a_task_that_the_depot_cannot_reach_is_named():
    text = JUDGE.replace("VERTICES : 4", "VERTICES : 6").replace("3   4   7", "5   6   7")
    assert "line 12: edge (5, 6) must be served, but cannot be reached" in refusal(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "is empty"), (" \n\n", "is empty"), ("<html>", "seems to be a web page")],
)
def test_what_is_no_instance_at_all_is_refused(text, message):
    assert message in refusal(text)


@every_format
def test_a_file_cut_anywhere_before_its_last_value_is_refused(text):
    last_value = text.rindex(":") + 1 if "END" not in text else text.index("END") + 2
    for length in range(last_value + 1):
        assert refusal(text[:length]).startswith("north.dat, line ")


def long_street(rows, *, claimed, vertices, ending="DUMPING_SITES : 1"):
    edges = "".join(f"({n},{n + 1}) serv_cost 1 trav_cost 1 demand 1\n" for n in range(rows))
    header = f"NODES : {vertices}\nREQ_EDGES : {claimed}\nCAPACITY : 9\nLIST_REQ_EDGES :\n"
    return f"{header}{edges}DEPOT : 0\n{ending}"


def test_a_large_whole_dump_sites_file_may_count_one_row_too_many(caplog):
    assert len(parse(long_street(1000, claimed=1001, vertices=1001), "file").tasks) == 1000
    assert "line 2: REQ_EDGES is 1001, but the rows have 1000" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        long_street(1000, claimed=1002, vertices=1001),
        long_street(1000, claimed=999, vertices=1001),
        long_street(1000, claimed=1001, vertices=1002),
        long_street(1000, claimed=1001, vertices=1001, ending=""),
        long_street(999, claimed=1000, vertices=1000),
    ],
    ids=["two short", "one over", "a vertex lost too", "no dump sites", "small"],
)
def test_any_other_miscount_is_refused(text):
    assert "line 2: REQ_EDGES is" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [JUDGE.replace("VERTICES : 4", "VERTICES : 3"), long_street(3, claimed=3, vertices=3)],
    ids=["judge", "dump sites"],
)
def test_a_stale_count_of_vertices_is_only_a_warning(text, caplog):
    assert len(parse(text, "file").tasks) == 3
    assert "is 3, but the rows have 4 vertices" in caplog.text


def test_reading_stops_at_the_first_row_past_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EDGES", 3)
    assert "line 13: there are more edges than the limit of 3" in refusal(JUDGE)


def test_a_long_log_with_a_name_in_it_is_refused_early():
    assert "line 1002: over 1,000 lines" in refusal("name: x\n" + "status: fine\n" * 5000)


def test_a_file_of_too_many_lines_is_refused_unread():
    assert "too long" in refusal(JUDGE + "\n" * 1_500_000)


def test_a_million_blank_lines_change_nothing():
    assert parse(JUDGE + "\n" * 1_000_000, "file") == parse(JUDGE, "file")


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from(list(ALL.values())), st.integers(0, 400), st.integers(0, 9), st.text(max_size=4)
)
def test_a_damaged_file_is_read_or_refused_by_name(text, at, length, noise):
    try:
        instance = parse(text[:at] + noise + text[at + length :], "north.dat")
    except InputError as error:
        assert str(error).startswith("north.dat")
    else:
        assert len(instance.tasks) == 3


def test_reading_imports_nothing_heavy():
    script = (
        "import sys; from islands import read; read('-');"
        "print({'scipy', 'numba', 'ray'} & set(sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], input=JUDGE, capture_output=True, text=True
    )
    assert run.stdout == "set()\n"


def test_every_public_instance_has_its_published_number_of_tasks(public_sets, best_known):
    paths = [path for folder in public_sets for path in folder.iterdir()]
    found = {(path.parent.name, path.stem): len(read(path).tasks) for path in paths}
    assert found.items() >= {key: int(row["tasks"]) for key, row in best_known.items()}.items()
