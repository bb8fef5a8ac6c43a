"""`islands bound`."""

import sys
import time
from pathlib import Path
from typing import Any

import click

from islands.commands import process, street_options
from islands.commands.output import write_certificate
from islands.commands.with_job import JobCommand
from islands.model.errors import IslandsError

_OPTIONS = [
    click.Option(
        ["-t", "--time-limit"],
        type=click.FloatRange(min=0, min_open=True),
        default=30.0,
        metavar="SECONDS",
        help="For the whole process. Default: 30.",
    ),
    click.Option(
        ["-o", "--output", "certificate"],
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Save the proof, for `islands verify`.",
    ),
    click.Option(["-q", "--quiet"], is_flag=True, help="Print the number alone."),
]

_EXIT_SECONDS, _WRITING_SECONDS_PER_EDGE = 0.1, 3e-5
"""Kept back from the time limit: to print and exit, and to write a certificate."""


@click.command(cls=JobCommand, groups={"Bound": _OPTIONS} | street_options.OPTION_GROUPS)
@click.argument("file")
def bound(
    file: str,
    time_limit: float,
    certificate: Path | None,
    quiet: bool,
    job: Path | None = None,
    **options: Any,
) -> None:
    """Prove a cost that no plan can be below.

    Prints it as a whole number, in the units of an answer's cost. It takes one core, and ends early
    if it has no more to prove. Ctrl-C gives the best bound so far.
    """
    from islands.bounds.api import checked_time_limit, prove
    from islands.bounds.effort import Effort
    from islands.commands.subject import read_subject
    from islands.formats.files import check_spares, check_writable
    from islands.terminal.live import View

    deadline = process.started() + checked_time_limit(time_limit) - _EXIT_SECONDS
    subject = read_subject(file, options)
    if certificate:
        check_spares([certificate], [Path(file), *filter(None, [job]), *subject.inputs])
        check_writable(certificate)
        deadline -= _WRITING_SECONDS_PER_EDGE * len(subject.instance.edges)
    for warning in subject.warnings:
        View().warn(warning)

    with process.noting_signals() as signals:
        effort = Effort(deadline - time.monotonic(), cancelled=lambda: bool(signals))
        proof = prove(subject.instance, effort)
        click.echo(proof.bound)
        if not quiet:
            least = subject.format_cost(proof.bound)
            click.echo(f"No plan can cost less than {least}.", err=True)
        if certificate and (failures := write_certificate(certificate, subject.source, proof)):
            raise IslandsError(" ".join(failures))
    sys.exit(process.exit_status(signals))
