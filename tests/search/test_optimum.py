import pytest

import islands
from tests.support.tiny import MIXES, optimum, random_instance


def best_rank(instance, **arguments):
    try:
        result = islands.solve(instance, workers=1, bound=False, **arguments)
    except islands.NoPlanError:
        return None
    assert islands.verify(instance, result.solution) == result.cost
    return result.solution.longest * instance.balance, result.cost


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_the_search_finds_what_brute_force_finds(mix):
    instance = random_instance(str(mix), mix)
    best = optimum(instance)
    # A few are so tight that they take more than a tenth of a second.
    assert any(best_rank(instance, iterations=steps) == best for steps in (40_000, 1_000_000))


@pytest.mark.parametrize("seed", range(8))
def test_the_published_method_finds_it_too(seed):
    instance = random_instance(seed, ["one_way"] * (seed % 2))
    assert best_rank(instance, config="paper", iterations=100_000) == optimum(instance)
