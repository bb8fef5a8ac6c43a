"""A command whose options are shown under headings."""

from collections.abc import Mapping, Sequence
from typing import Any

import click


class GroupedCommand(click.Command):
    def __init__(
        self, *args: Any, groups: Mapping[str, Sequence[click.Option]], **keywords: Any
    ) -> None:
        super().__init__(*args, **keywords)
        self._groups = groups
        self.params += [option for options in groups.values() for option in options]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, options in self._groups.items():
            with formatter.section(heading):
                rows = (option.get_help_record(ctx) for option in options)
                formatter.write_dl([row for row in rows if row], col_max=34)
