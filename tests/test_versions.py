"""What `make versions` runs at each end of the range: real solves, with whatever is installed."""

import os
import time
import tomllib
from pathlib import Path

import islands
from tests.support.effort import thorough

ROOT = Path(__file__).parents[1]


@thorough
def test_two_actors_plan_the_example_town():
    town = islands.read_streets(
        ROOT / "examples/saltmarsh.osm", depot="Council Yard", capacity="5km"
    )
    islands.solve(town.instance, workers=1, iterations=100)  # It may take minutes to compile.

    def until_both_have_searched(progress):
        if all(island.pid not in (0, os.getpid()) for island in progress.islands):
            raise KeyboardInterrupt
        time.sleep(0.5)  # The search rests too, and leaves the cores to Ray as it starts.

    result = islands.solve(
        town.instance, workers=2, time_limit=120, bound=False, progress=until_both_have_searched
    )
    assert (result.ending, result.warnings) == ("interrupt", ())
    assert islands.verify(town.instance, result.solution) == result.cost


def test_the_bound_proves_a_worked_example():
    rows = [("yard", "mill", 4, 2), ("mill", "inn", 3, 2), ("inn", "yard", 5)]
    instance = islands.Instance.from_edges(rows, depot="yard", capacity=2)
    assert islands.bound(instance, time_limit=20) == 8 + 12


def test_the_oldest_pins_are_at_the_floor_of_every_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["streets"]
    floors = [text.partition(";")[0].partition(",")[0].replace(">=", "==") for text in wanted]
    pins = (ROOT / "constraints-oldest.txt").read_text().splitlines()[1:]
    assert sorted(floors) == [pin if pin in floors else pin.rpartition(".")[0] for pin in pins]
