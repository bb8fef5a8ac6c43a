"""`islands solve`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from islands.commands import process, run_options, street_options
from islands.commands.output import write_all, write_certificate
from islands.commands.with_job import JobCommand
from islands.formats.text import printable
from islands.model.errors import InputError, NoPlanError

if TYPE_CHECKING:
    from islands.commands.subject import Subject
    from islands.model.result import Result
    from islands.streets.replanning.plan import StreetPlan

_EXIT_SECONDS = 0.2
"""Kept back from the time limit, to print the answer and exit."""


@click.command(cls=JobCommand, groups=run_options.OPTION_GROUPS | street_options.OPTION_GROUPS)
@click.argument("file")
def solve(
    file: str,
    time_limit: float | None,
    seed: int | None,
    workers: int | None,
    iterations: int | None,
    target: str | None,
    gap: str | None,
    bound: bool | None,
    certificate: Path | None,
    config: str,
    assignments: Sequence[str],
    outputs: Sequence[Path],
    quiet: bool,
    address: str | None,
    checkpoint: Path | None,
    warm_start: Path | None,
    may_change: bool,
    job: Path | None = None,
    **options: Any,
) -> None:
    """Find routes for a benchmark file, a street map or a job file.

    FILE may be - for a benchmark file on standard input. Ctrl-C gives the best answer so far.

    \b
      islands solve inst.dat -t 30 -o best.json
      islands solve town.osm --depot 52.1,-1.3 --capacity 25km -o routes.html
      islands solve job.toml

    A job file holds any of these options, and also kinds of vehicle and priorities. `islands init`
    writes one.
    """
    from islands.archipelago.request import Request
    from islands.archipelago.run import Run
    from islands.commands.subject import read_subject
    from islands.formats.files import check_writable
    from islands.formats.gap import parse_gap
    from islands.outputs import check_format, check_paths, check_spared, writing_seconds
    from islands.search.config import load_config, parse_assignment
    from islands.terminal.live import progress_view

    flags = {"time_limit": time_limit, "seed": seed, "workers": workers}
    given = {key: value for key, value in flags.items() if value is not None}
    settings = load_config(config, dict(map(parse_assignment, assignments)) | given)
    if may_change and not warm_start:
        raise InputError("--may-change is about a warm start. Give --warm-start too.")
    inputs = [Path(file), Path(config), *filter(None, [warm_start, job])]
    check_paths(outputs, [*inputs, *filter(None, [checkpoint])])
    subject = read_subject(file, options, None if job else warm_start)
    inputs += subject.inputs
    check_spared([*outputs, *filter(None, [checkpoint])], inputs)
    for path in outputs:
        check_format(path, subject.source)
    if certificate:
        check_spared([certificate], [*inputs, *outputs, *filter(None, [checkpoint])])
        check_writable(certificate)
        if bound is False:
            raise InputError("--certificate is of the bound, and so cannot go with --no-bound.")
    if subject.street_map and not quiet:
        from islands.terminal.summary import print_account

        print_account(subject.street_map)

    with process.noting_signals() as signals:
        with progress_view(subject.instance, subject.format_cost, quiet) as view:
            for warning in subject.warnings:
                view.warn(warning)
            request = Request(
                iterations=iterations,
                target=None if target is None else subject.parse_cost(target),
                gap=None if gap is None else parse_gap(gap),
                bound=True if certificate else bound,
                address=address,
                checkpoint=checkpoint,
                may_change=may_change,
                progress=view.update,
                warn=view.warn,
                started=process.started(),
                afterwards=_EXIT_SECONDS + writing_seconds(outputs, subject.source),
                interrupted=lambda: bool(signals),
            )
            against = None
            if warm_start or subject.is_redrawn:
                from islands.commands.earlier import going_on

                request, against = going_on(subject, warm_start, settings, request)
            run = Run(subject.instance, settings, request)
            try:
                result, faults = run.solve(), []
            except NoPlanError as error:
                if error.nearest is None:
                    raise
                result = error.nearest
                faults = subject.lateness(result.solution) or [str(error)]
        if certificate and run.proof:
            faults += write_certificate(certificate, subject.source, run.proof)
        elif certificate:
            faults.append(f"{certificate} was not written: the run was too short for a bound.")
        delivered = _deliver(subject, result, against, outputs, quiet, faults)
        complete = delivered and not run.observer.checkpoint_failed
    sys.exit(process.exit_status(signals, succeeded=complete))


def _deliver(
    subject: "Subject",
    result: "Result",
    against: "StreetPlan | None",
    outputs: Sequence[Path],
    quiet: bool,
    faults: list[str],
) -> bool:
    """Print the answer, write it and sum it up. Returns whether there is nothing amiss."""
    from islands.outputs import render

    failures = []
    if subject.street_map is None:
        failures += _print(render(".txt", subject.source, result))
    written, unwritten = write_all(outputs, subject.source, result, against)
    failures += unwritten
    if failures and subject.street_map:
        failures += _print(render(".json", subject.source, result))
    if not quiet:
        from islands.terminal.summary import print_summary

        print_summary(subject.instance, subject.street_map, result, written, against)
    for failure in faults + failures:
        click.echo(f"Error: {printable(failure)}", err=True)
    return not (faults or failures)


def _print(answer: str | bytes) -> list[str]:
    try:
        click.echo(answer.rstrip())
    except OSError as error:
        return [f"standard output could not be written: {error.strerror}."]
    return []
