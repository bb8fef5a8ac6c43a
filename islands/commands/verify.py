"""`islands verify`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from islands.commands import street_options
from islands.commands.output import OUTPUT, write_all
from islands.commands.with_job import JobCommand
from islands.model.errors import InputError, IslandsError, SolutionError

if TYPE_CHECKING:
    from islands.commands.subject import Subject


@click.command(cls=JobCommand, groups={"Output": [OUTPUT]} | street_options.OPTION_GROUPS)
@click.argument("file")
@click.argument("solution", type=click.Path(path_type=Path, allow_dash=True))
def verify(
    file: str, solution: Path, outputs: Sequence[Path], job: Path | None = None, **options: Any
) -> None:
    """Check an answer, ours or another solver's, or a bound's certificate.

    SOLUTION holds the judge's two lines, JSON, or what HGS-CARP or MADCoM writes. Prints the true
    cost and exits 0, or names the first fault and exits 1. An answer to a map remembers the options
    that it was made with, unless FILE is a job file. With -o, a valid answer is written again,
    without a search.
    """
    from islands.commands.subject import read_subject
    from islands.formats import certificate
    from islands.formats.text import counted, read_text
    from islands.model.solution import OLD_PRICES
    from islands.outputs import check_format, check_paths

    subject = read_subject(file, options, None if job else solution)
    if solution.is_file() and certificate.recognises(read_text(solution)):
        _verify_bound(subject, solution, outputs)
        return
    check_paths(outputs, [Path(file), solution, *filter(None, [job]), *subject.inputs])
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


def _verify_bound(subject: "Subject", path: Path, outputs: Sequence[Path]) -> None:
    from islands.bounds.api import verify_bound

    if outputs:
        raise InputError(f"{path} is the certificate of a bound, and has no plan for -o to write.")
    try:
        bound = verify_bound(subject.instance, path)
    except SolutionError as fault:
        raise SolutionError(f"{path} is not valid: {fault}.") from None
    click.echo(f"{path} is valid: no plan can cost less than {subject.format_cost(bound)}")
