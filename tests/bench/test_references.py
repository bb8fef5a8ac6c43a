import pytest

from islands.bench.instances import Subject, digest, find_files, load
from islands.bench.references import References, read_references
from islands.formats.instances import parse
from islands.model.errors import InputError
from tests.formats.samples import JUDGE, SPANISH
from tests.support.effort import thorough


@pytest.fixture
def own(tmp_path):
    def own(text):
        (tmp_path / "ref.csv").write_text(text)
        return read_references(tmp_path / "ref.csv").own

    return own


def test_a_digest_depends_on_the_problem_and_not_on_how_it_is_written():
    reordered = JUDGE.replace("1   2   3       4\n2   3   5       6", "3 2 5 6\n1 2 3 4")
    dearer = JUDGE.replace("20", "21")
    same, *others = (digest(parse(text, "")) for text in (JUDGE, SPANISH, reordered, dearer))
    assert [other == same for other in others] == [True, True, False]


def test_a_famous_name_alone_brings_no_reference():
    assert References().cost(Subject("gdb", "gdb1", "something else")) is None


@pytest.mark.parametrize(
    "text",
    [
        "instance,cost\nnorth,46\nsouth,\n",
        "Our costs\n\nSet;Name;Best known\ntown;North.dat;46,0\n;;\n",
        'cost\tinstance\n46\t"north"\n',
    ],
)
def test_references_are_read_as_spreadsheets_save_them(own, text):
    assert own(text) == {"north": 46}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("north,46", "no header row"),
        ("instance,cost\nnorth,low", "line 2: the cost of north is 'low'"),
        ("instance;cost\nnorth;1.000", "line 2: the cost of north is '1.000'"),
        ("instance,cost\nnorth,1,046", "line 2: the row has more cells than the header"),
        ("instance,cost\nnorth,46\nnorth,47", "line 3: .* an earlier line says 46"),
    ],
)
def test_faulty_references_are_refused(own, text, message):
    with pytest.raises(InputError, match=message):
        own(text)


@thorough
def test_each_public_instance_finds_its_published_cost(public_sets, best_known):
    subjects = load(find_files([one.name for one in public_sets], [public_sets[0].parent]))
    found = {(s.set, s.name): str(References().cost(s) or "") for s in subjects}
    assert found.items() >= {key: row["best_known"] for key, row in best_known.items()}.items()
    bounds = {(s.set, s.name): str(References().bound(s) or "") for s in subjects}
    assert bounds.items() >= {key: row["lower_bound"] for key, row in best_known.items()}.items()
    kinds = {s.name: References().kind(s) for s in subjects}
    named = [kinds[name] for name in ("gdb1", "UR132", "BHW1", "mdegl-s2-B")]
    assert named == ["published", "stated optimum", "course run", "HGS-CARP run"]
