import pytest

from islands import InputError, SolutionError, read_solution, verify
from islands.formats.instances import parse
from tests.formats.samples import JUDGE

NORTH = parse(JUDGE, "north")

# Out along 3 + 5 and back; then 8 out, 7 served and 15 back.
ANSWER = """46
2
0.02
0.01
 0 1 1 10 16  4 (D 0,1,1) (S 1,1,2) (S 2,2,3) (D 0,1,1)
 0 1 2 8 30  3 (D 0,1,1) (S 3,3,4) (D 0,1,1)
"""


def cost(tmp_path, text):
    (tmp_path / "north.sol").write_text(text)
    return verify(NORTH, read_solution(tmp_path / "north.sol", NORTH))


@pytest.mark.parametrize(
    "text",
    [
        ANSWER,
        ANSWER.replace("(S 3,", "(T 1,2) (T 2,3) (S 3,"),
        ANSWER.replace("46", "4.6e+01").replace("\n", "\r\n\r\n").lower(),
        ANSWER.replace("S 1,", "S 3,").replace("S 3,3", "S 1,3"),
    ],
    ids=["plain", "with deadheading", "saved otherwise", "tasks in another order"],
)
def test_an_answer_of_hgs_carp_is_verified(tmp_path, text):
    assert cost(tmp_path, text) == 46


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        (ANSWER.replace("46", "45"), SolutionError, "claims 45"),
        (ANSWER.replace("(S 2,2,3) ", ""), SolutionError, "no route serves task 2"),
        (ANSWER.replace("2,2,3", "2,2,4"), SolutionError, r"\(2, 4\) is not a task"),
        (ANSWER[:-15], InputError, "line 6: expected a visit"),
        (ANSWER[:-11], InputError, "line 6: the route does not end at the depot"),
        (ANSWER[: ANSWER.index(" 0 1 2")], InputError, "counts 2 routes, and has 1"),
        (ANSWER[5:].replace("0.0", "x"), InputError, "must begin with a whole cost"),
    ],
    ids=range(7),
)
def test_a_faulty_one_is_refused_with_its_fault(tmp_path, text, error, message):
    with pytest.raises(error, match=message):
        cost(tmp_path, text)
