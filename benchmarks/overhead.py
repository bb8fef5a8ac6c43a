"""The share of the islands' time that goes to anything but searching.

    python benchmarks/overhead.py FILE...

Each file is solved by two islands. The share is one less the rate at which their busy seconds grow,
once both actors have started.
"""

from pathlib import Path
from statistics import fmean, linear_regression

import click

import islands

STARTED = 8.0
"""Seconds into a run by which both actors have started."""


def overhead(instance: islands.Instance, seconds: float) -> tuple[float, int]:
    """The share, and the cost that the run reached."""
    views: list[islands.Progress] = []
    result = islands.solve(instance, workers=2, time_limit=seconds, progress=views.append)
    views = [view for view in views if view.seconds > STARTED]
    busy = [fmean(island.busy_seconds for island in view.islands) for view in views]
    return 1 - linear_regression([view.seconds for view in views], busy).slope, result.cost


@click.command()
@click.argument("files", type=click.Path(exists=True, path_type=Path), nargs=-1, required=True)
@click.option("-t", "seconds", type=click.FloatRange(2 * STARTED), default=60.0)
def main(files: tuple[Path, ...], seconds: float) -> None:
    for file in files:
        share, cost = overhead(islands.read(file), seconds)
        click.echo(f"{file.stem}: {share:.1%} overhead, cost {cost}")


if __name__ == "__main__":
    main()
