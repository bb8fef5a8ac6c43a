"""The options that say how to search, and what to do with the answer."""

from pathlib import Path

import click

from islands.commands.output import OUTPUT

_PATH = click.Path(path_type=Path)

OPTION_GROUPS: dict[str, list[click.Option]] = {
    "Search": [
        click.Option(
            ["-t", "--time-limit"],
            type=click.FloatRange(min=0, min_open=True),
            metavar="SECONDS",
            help="For the whole process. Default: 60.",
        ),
        click.Option(["-s", "--seed"], type=int, metavar="N", help="Default: 0."),
        click.Option(
            ["-w", "--workers"], type=int, metavar="N", help="Islands. Default: one a CPU, up to 8."
        ),
        click.Option(
            ["--iterations"], type=int, metavar="N", help="Steps per island, for a repeatable run."
        ),
        click.Option(["--target"], metavar="COST", help="Stop at a plan this cheap."),
        click.Option(
            ["--config"],
            default="default",
            metavar="NAME|FILE",
            help="default, paper or a TOML file.",
        ),
        click.Option(
            ["--set", "assignments"], multiple=True, metavar="KEY=VALUE", help="Change one setting."
        ),
    ],
    "Lower bound": [
        click.Option(["--gap"], metavar="PERCENT", help="Stop this near the optimum, as in 2%."),
        click.Option(
            ["--bound/--no-bound"], default=None, help="Prove one beside the search. Default: yes."
        ),
        click.Option(
            ["--certificate"], type=_PATH, metavar="FILE", help="Save its proof, for `verify`."
        ),
    ],
    "Output": [
        OUTPUT,
        click.Option(["-q", "--quiet"], is_flag=True, help="Show no progress and no summary."),
    ],
    "Clusters and long runs": [
        click.Option(["--address"], metavar="HOST:PORT", help="A Ray head. Default: RAY_ADDRESS."),
        click.Option(
            ["--checkpoint"], type=_PATH, metavar="FILE", help="Save to it, resume from it."
        ),
        click.Option(
            ["--warm-start"], type=_PATH, metavar="SOLUTION", help="Begin from this answer."
        ),
        click.Option(["--may-change"], is_flag=True, help="On a map, change it as much as pays."),
    ],
}
