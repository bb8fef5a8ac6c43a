"""`islands info`."""

from pathlib import Path
from typing import Any

import click

from islands.commands import street_options
from islands.commands.with_job import JobCommand


@click.command(cls=JobCommand, groups=street_options.OPTION_GROUPS)
@click.argument("file")
def info(file: str, job: Path | None = None, **options: Any) -> None:
    """Describe a benchmark file, a map or a job, without solving it."""
    from islands.commands.subject import read_subject
    from islands.terminal.live import View
    from islands.terminal.summary import print_description

    subject = read_subject(file, options)
    print_description(subject.instance, subject.street_map)
    for warning in subject.warnings:
        View().warn(warning)
