"""Close five streets at random, and set a warm start against planning afresh.

    python benchmarks/closures.py MAP PLAN.json --trials 5

The plan's own options are used throughout. Times are those of the whole command.
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import click

import islands


@click.command()
@click.argument("map_", metavar="MAP", type=click.Path(exists=True))
@click.argument("plan", type=click.Path(exists=True, path_type=Path))
@click.option("--trials", default=5)
@click.option("--warm", default=10, help="Seconds for the warm start.")
@click.option("--afresh", default=60, help="Seconds for planning afresh.")
def main(map_: str, plan: Path, trials: int, warm: int, afresh: int) -> None:
    options = json.loads(plan.read_text())["map"]["options"]
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    names = sorted({passage.street for passage in islands.read_plan(plan).passages} - {""})
    for seed in range(trials):
        closed = random.Random(seed).sample(names, 5)
        common = [map_, *flags, *(f"--close={name}" for name in closed)]
        mended = solve(*common, f"-t{warm}", f"--warm-start={plan}")
        fresh = solve(*common, f"-t{afresh}")
        moved, dearer = mended["map"]["changes"]["moved"], mended["cost"] / fresh["cost"] - 1
        click.echo(f"{moved:.2%} moved, {dearer:+.2%} against afresh: {', '.join(closed)}")


def solve(*arguments: str) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder, "answer.json")
        command = [sys.executable, "-m", "islands", "solve", *arguments, "-q", f"-o{answer}"]
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
        return json.loads(answer.read_text())


if __name__ == "__main__":
    main()
