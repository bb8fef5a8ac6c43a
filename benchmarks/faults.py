"""Kill and stop islands at random moments, and count the runs that still end well.

    python benchmarks/faults.py examples/hillside.dat --runs 50

A run ends well if it exits 0 within its time limit, leaves no process behind, and its answer
verifies and is no worse than any cost that it reported on the way.
"""

import json
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import click
import psutil

import islands


@click.command()
@click.argument("file", type=click.Path(exists=True, path_type=Path))
@click.option("--runs", default=50)
@click.option("--seconds", default=6.0, help="The time limit of each run.")
@click.option("--workers", default=3)
@click.option("--seed", default=0, help="Of the first run.")
def main(file: Path, runs: int, seconds: float, workers: int, seed: int) -> None:
    good = 0
    for run in range(seed, seed + runs):
        with tempfile.TemporaryDirectory() as folder:
            well, account = trial(file, Path(folder), seconds, workers, run)
        good += well
        click.echo(f"seed {run}: {'ok' if well else 'FAILED'}, {account}")
    click.echo(f"{good} of {runs} runs ended well")
    sys.exit(good < runs)


def trial(file: Path, folder: Path, seconds: float, workers: int, seed: int) -> tuple[bool, str]:
    rng = random.Random(seed)
    answer = folder / "answer.json"
    command = [sys.executable, "-m", "islands", "solve", file, f"-o{answer}", f"-t{seconds}"]
    command += [f"-w{workers}", f"-s{seed}", f"--set=divide={rng.choice(['always', 'never'])}"]
    began = time.monotonic()
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    blows, family = harass(process, rng)
    took = time.monotonic() - began
    reported = [int(cost) for cost in re.findall(r"best (\d+)", process.communicate()[1])]
    if process.returncode:
        return False, f"exit status {process.returncode}"
    instance = islands.read(file)
    cost = islands.verify(instance, islands.read_solution(answer, instance))
    reports = json.loads(answer.read_text())["run"]["islands"]
    reported += [island["best"] for island in reports if island["best"] is not None]
    left = sum(member.is_running() for member in family)
    well = took <= seconds and cost <= min(reported) and not left
    restarts = sum(island["restarts"] for island in reports)
    return well, f"{blows} blows, {restarts} restarts, {took:.2f} s, cost {cost}, {left} left"


def harass(process: psutil.Popen, rng: random.Random) -> tuple[int, set[psutil.Process]]:
    """Strike its actors until `process` ends. Returns the count, and all that it ever started."""
    blows, family = 0, set()
    while True:
        with suppress(psutil.TimeoutExpired):
            process.wait(rng.expovariate(1.0))
            return blows, family
        with suppress(psutil.Error):
            family.update(members := process.children(recursive=True))
            if actors := [member for member in members if "Island" in member.name()]:
                rng.choice(actors).send_signal(rng.choice([signal.SIGKILL, signal.SIGSTOP]))
                blows += 1


if __name__ == "__main__":
    main()
