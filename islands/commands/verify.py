"""`islands verify`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from islands.commands import street_options
from islands.commands.output import OUTPUT, write_all
from islands.commands.with_job import JobCommand
from islands.model.errors import IslandsError, SolutionError


@click.command(cls=JobCommand, groups={"Output": [OUTPUT]} | street_options.OPTION_GROUPS)
@click.argument("file")
@click.argument("solution", type=click.Path(path_type=Path, allow_dash=True))
def verify(
    file: str, solution: Path, outputs: Sequence[Path], job: Path | None = None, **options: Any
) -> None:
    """Check an answer, ours or another solver's.

    SOLUTION holds the judge's two lines, JSON, or what HGS-CARP or MADCoM writes. Prints the true
    cost and exits 0, or names the first fault and exits 1. An answer to a map remembers the options
    that it was made with, unless FILE is a job file. With -o, a valid answer is written again,
    without a search.
    """
    from islands.commands.subject import read_subject
    from islands.formats.text import counted
    from islands.model.solution import OLD_PRICES
    from islands.outputs import check_format, check_paths

    subject = read_subject(file, options, None if job else solution)
    read_too = subject.street_map.inputs if subject.street_map else ()
    check_paths(outputs, [Path(file), solution, *filter(None, [job]), *read_too])
    for path in outputs:
        check_format(path, subject.source)
    try:
        answer = subject.read_answer(solution)
    except SolutionError as fault:
        raise SolutionError(f"{solution} is not valid: {fault}") from None
    routes = counted(len(answer.routes), "route")
    click.echo(f"{solution} is valid: {routes}, cost {subject.format_cost(answer.cost)}")
    if answer.old_prices:
        click.echo(f"Warning: {OLD_PRICES}", err=True)

    written, failures = write_all(outputs, subject.source, answer)
    if written:
        click.echo(f"Wrote {', '.join(map(str, written))}.", err=True)
    if failures:
        raise IslandsError(" ".join(failures))
