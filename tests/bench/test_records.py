import pytest

from islands.bench.records import append, read_records, resume
from islands.model.errors import InputError
from islands.model.result import Improvement
from tests.bench.fakes import record

FIRST = record(46, history=(Improvement(0.5, 46),), hardware={"cpus": 2}, warnings=("late",))
SECOND = record(None, seed=2, error="the node died")


@pytest.fixture
def results(tmp_path):
    path = tmp_path / "bench.jsonl"
    append(path, [FIRST, SECOND])
    return path


def test_a_file_torn_anywhere_keeps_its_whole_lines(results):
    whole = results.read_bytes()
    first_ends = whole.index(b"\n")
    for length in range(len(whole) - 1):
        results.write_bytes(whole[:length])
        assert read_records(results) == ([FIRST] if length >= first_ends else [])


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text.encode()[:-1],
        lambda text: (text + '{"for').encode(),
        lambda text: text.encode("utf-16"),
    ],
    ids=["no last newline", "torn", "saved by an editor"],
)
def test_a_resumed_file_can_be_appended_to(results, damage):
    results.write_bytes(damage(results.read_text()))
    assert resume(results) == [FIRST, SECOND]
    append(results, [FIRST])
    assert read_records(results) == [FIRST, SECOND, FIRST]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "line 1: this is version 2 of islands-run"),
        ('"cost": 46', '"cost": ', "line 1: this is not the record"),
        ('"cost": 46', '"cost": "46"', "line 1: this is not the record"),
        ("[0.5, 46]", "[0.5, Infinity]", "line 1: this is not the record"),
        ('"seed": 2, ', '"seed": 2,, ', "line 2: this is not the record"),
        ('"seed": 2, ', "", "line 2: this is not the record"),
    ],
)
def test_other_damage_is_refused_and_left_alone(results, old, new, message):
    results.write_text(damaged := results.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        resume(results)
    assert results.read_text() == damaged
