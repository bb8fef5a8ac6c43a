"""Under NUMBA_DISABLE_JIT the kernels run in plain Python."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace

import islands
from tests.support.effort import thorough
from tests.support.processes import running, saved_islands, wait_for
from tests.support.tiny import FEATURES, grid, judge_text, random_instance

PLAIN = os.environ | {"NUMBA_DISABLE_JIT": "1"}

SOLVE = """
import pickle, sys, islands
jobs = pickle.load(sys.stdin.buffer)
pickle.dump([islands.solve(one, **more).solution for one, more in jobs], sys.stdout.buffer)
"""


@thorough
def test_plain_python_gives_the_answers_of_compiled_code():
    town = grid(3)
    dear = [replace(edge, cost=3_000_000 * edge.cost, one_way=edge.u == 5) for edge in town.edges]
    instances = [replace(town, edges=dear), random_instance(1, FEATURES, tasks=12, vertices=7)]
    jobs = [
        (instance, {"workers": 1, "iterations": 150, "config": config})
        for instance in instances
        for config in ("default", "paper")
    ]
    command = [sys.executable, "-c", SOLVE]
    done = subprocess.run(command, input=pickle.dumps(jobs), env=PLAIN, capture_output=True)
    assert done.stderr == b""
    assert pickle.loads(done.stdout) == [islands.solve(one, **more).solution for one, more in jobs]


def test_plain_python_reports_by_the_clock_too(tmp_path):
    town, checkpoint = tmp_path / "town.dat", tmp_path / "town.checkpoint"
    town.write_text(judge_text(grid(4)))
    with running("solve", town, "-w", 1, "-t", 600, "--checkpoint", checkpoint, env=PLAIN):
        steps = wait_for(lambda: sum(island["steps"] for island in saved_islands(checkpoint)))
    assert steps < 1000
