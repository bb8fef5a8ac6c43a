import pytest

import islands
from islands.system.machine import cpu_quota
from tests.support.tiny import grid


def test_an_instance_can_be_made_from_a_list_of_edges_and_solved_twice():
    rows = [("yard", "mill", 4, 2), ("mill", "inn", 3, 2), ("inn", "yard", 5)]
    instance = islands.Instance.from_edges(rows, depot="yard", capacity=4)
    assert [islands.solve(instance, workers=1, iterations=500).cost for _ in range(2)] == [12, 12]


def test_the_answer_depends_on_the_seed_and_on_nothing_else():
    def solve(seed):
        return islands.solve(grid(7), workers=1, iterations=3000, seed=seed).solution

    assert solve(1) == solve(1) != solve(2)


def test_progress_is_reported_and_never_gets_worse():
    seen = []
    result = islands.solve(grid(7), workers=1, iterations=200_000, progress=seen.append)
    costs = [progress.best for progress in seen]
    assert len(costs) > 1
    assert [*costs, result.cost] == sorted([*costs, result.cost], reverse=True)


def test_nothing_to_serve_costs_nothing():
    assert islands.solve(islands.Instance.from_edges([(1, 2, 3)], depot=1)).cost == 0


def test_a_total_beyond_32_bits_is_summed_rightly():
    rows = [(0, end, 200_000_000, 1) for end in range(1, 21)]
    instance = islands.Instance.from_edges(rows, depot=0, capacity=7)
    assert islands.solve(instance, workers=1, iterations=2000).cost == 8_000_000_000


def test_a_result_can_be_written_and_read_back(tmp_path):
    town = grid(3)
    result = islands.solve(town, workers=1, iterations=100)
    islands.write(tmp_path / "answer.json", town, result)
    assert islands.read_solution(tmp_path / "answer.json", town) == result.solution


def test_every_public_name_exists():
    assert all(getattr(islands, name) for name in islands.__all__)


@pytest.mark.parametrize(("limit", "cpus"), [("150000 100000", 1.5), ("max 100000", float("inf"))])
def test_a_quota_on_an_enclosing_control_group_counts(tmp_path, limit, cpus):
    (tmp_path / "job" / "step").mkdir(parents=True)
    (tmp_path / "job" / "cpu.max").write_text(limit)
    (tmp_path / "membership").write_text("0::/job/step\n")
    assert cpu_quota(tmp_path, tmp_path / "membership") == cpus
