"""The command line. Each command imports what is heavy only when it runs."""

import gc
import io
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from islands.commands import process
from islands.commands.bench import bench
from islands.commands.bound import bound
from islands.commands.compile import compile_
from islands.commands.info import info
from islands.commands.init import init
from islands.commands.open import open_
from islands.commands.solve import solve
from islands.commands.verify import verify
from islands.formats.text import printable
from islands.model.errors import InputError, IslandsError
from islands.version import __version__


class _Commands(click.Group):
    """Turns the errors that we raise on purpose into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except IslandsError as error:
            click.echo(f"Error: {printable(str(error))}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except KeyboardInterrupt:
            ctx.exit(130)


@click.group(
    cls=_Commands,
    commands=[solve, open_, verify, bound, info, init, bench, compile_],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="islands %(version)s")
def cli() -> None:
    """Find the cheapest routes for trucks that must serve streets."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    gc.set_threshold(500_000)  # A map is millions of objects, and hardly a cycle among them.
    if isinstance(sys.stdout, io.TextIOWrapper):  # A street's name may not fit the locale.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        cli.main(arguments, prog_name="islands")
    except SystemExit as exit_:
        process.leave(exit_.code if isinstance(exit_.code, int) else 0)
