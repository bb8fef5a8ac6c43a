from dataclasses import replace

import pytest
from rich.console import Console

from islands.bench.comparison import compare
from islands.bench.plots import mean_curve
from islands.bench.references import References
from islands.bench.summary import by_set, samples
from islands.bench.tables import Column, Table
from islands.model.result import Improvement
from tests.bench.fakes import CONDITIONS, record


def test_a_sets_gap_weighs_instances_alike_and_skips_those_with_no_reference():
    records = [record(100), record(104, seed=2), record(990, name="east"), record(7, name="west")]
    (town,) = by_set(samples(records, References({"north": 100, "east": 1000})))
    assert (town.instances, town.with_reference) == (3, 2)
    assert (town.best_gap, town.mean_gap) == pytest.approx((-0.5, 0.5))
    assert (town.at_reference, town.below_reference) == (1, 1)


def test_settings_that_share_only_a_name_are_not_pooled():
    records = [record(10), record(20, conditions=replace(CONDITIONS, config={"population": 1}))]
    assert [(s.setting, s.mean) for s in samples(records, References())] == [
        ("a", 10),
        ("a (2)", 20),
    ]


def test_the_papers_figures_stand_beside_ours():
    found = samples(
        [record(3548, name="egl-e1-A", published="main")], References({"egl-e1-a": 3548})
    )
    assert found[0].paper == (3602, 3706.66)
    assert by_set(found)[0].paper_gap == pytest.approx(4.472, abs=0.001)


def duel(rival_costs, **fields):
    return [
        record(cost, setting=setting, seed=seed, **fields)
        for seed, rival in enumerate(rival_costs)
        for setting, cost in (("a", 100), ("b", rival))
    ]


def test_the_interval_is_students():
    records = [*duel([99, 98, 97, 96]), record(1, setting="b", seed=99)]
    (found,) = compare(samples(records, References()), "a", "b")
    # The mean is -2.5 and its standard error 0.6455. From a table, t is 3.182.
    assert found.interval == pytest.approx((-4.554, -0.446), abs=0.001)
    assert (found.wins, found.ties, found.losses, found.winner) == (4, 0, 0, "b")


@pytest.mark.parametrize("rival_costs", [[90], [100, 100], [90, 101, 100]])
def test_weak_evidence_names_no_winner(rival_costs):
    (found,) = compare(samples(duel(rival_costs), References()), "a", "b")
    assert found.winner is None


def test_several_sets_are_compared_apart_and_together():
    records = duel([98]) + duel([104], group="village")
    found = compare(samples(records, References()), "a", "b")
    assert {c.set: round(c.difference) for c in found} == {"town": -2, "village": 4, "all": 1}


def test_the_mean_curve_starts_when_every_run_has_an_answer():
    early = record(10, history=(Improvement(1, 30), Improvement(4, 10)))
    late = record(20, history=(Improvement(2, 40), Improvement(3, 20)))
    assert mean_curve([early, late]) == ([2, 3, 4, 9], [35, 25, 15, 15])


def test_a_name_stays_text_in_every_form():
    table = Table("Runs", [Column("name"), Column("unused", "d")], [["=a|<b>_K1_g", None]])
    assert table.as_markdown() == "## Runs\n\n| name |\n| --- |\n| =a\\|\\<b>\\_K1_g |\n"
    assert table.as_csv().splitlines() == ["name,unused", "'=a|<b>_K1_g,"]


def test_a_narrow_terminal_gets_whole_numbers_beside_their_name():
    columns = [Column("name"), *(Column(title, "d") for title in "abc")]
    console = Console(width=26)
    with console.capture() as capture:
        console.print(Table("Runs", columns, [["north", 1111111, 2222222, 3333333]]))
    shown = [line.split() for line in capture.get().splitlines() if "north" in line]
    assert shown == [["north", "1111111", "2222222"], ["north", "3333333"]]
