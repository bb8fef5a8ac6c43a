"""`islands init`."""

import os
from pathlib import Path
from typing import Any

import click

from islands.commands import street_options
from islands.commands.grouped import GroupedCommand
from islands.model.errors import InputError

_OUTPUT = click.Option(
    ["-o", "--output"],
    type=click.Path(path_type=Path, allow_dash=True),
    default="job.toml",
    metavar="FILE",
    help="Default: job.toml. With -, standard output.",
)


@click.command(cls=GroupedCommand, groups={"Output": [_OUTPUT]} | street_options.OPTION_GROUPS)
@click.argument("map_", metavar="MAP")
def init(map_: str, output: Path, **options: Any) -> None:
    """Write a job file for a map, to edit and then solve.

    Its comments say what the map has. Any options that are given here go into it.
    """
    from islands.commands.subject import read_subject, typed
    from islands.formats.files import check_writable, write_atomically
    from islands.job.template import template
    from islands.streets.options import FILE_OPTIONS

    if to_file := str(output) != "-":
        if output.suffix.lower() != ".toml":
            raise InputError(f"{output}: the name of a job file ends in .toml.")
        if output.is_file() and output.stat().st_size:
            raise InputError(f"{output} is there already. Move it away, or name another with -o.")
        check_writable(output)
    if (street_map := read_subject(map_, options).street_map) is None:
        raise InputError(f"{map_} is a benchmark file, and needs no job. Run: islands solve {map_}")
    given = {"map": map_} | typed(options)
    for key in ("map", *FILE_OPTIONS):
        if key in given and (path := Path(given[key])).exists() and not path.is_absolute():
            from_the_job = os.path.relpath(path.resolve(), output.parent.resolve())
            given[key] = Path(from_the_job).as_posix()
    text = template(street_map, given)
    if not to_file:
        click.echo(text, nl=False)
        return
    try:
        write_atomically(output, text)
    except OSError as error:
        raise InputError(f"{output} could not be written: {error.strerror}.") from None
    click.echo(f"Wrote {output}. Edit it, and then run: islands solve {output}", err=True)
