"""`islands bench`: run instances x seeds x settings, and report on them."""

import math
import signal
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from islands.model.errors import InputError, IslandsError

if TYPE_CHECKING:
    from islands.bench.experiment import Experiment
    from islands.bench.records import Record
    from islands.bench.references import References
    from islands.bench.report import Report

_PATH = click.Path(path_type=Path)
_COUNT = click.IntRange(min=1)
_SECONDS = click.FloatRange(min=0, min_open=True)
_PIPE_WIDTH = 250
"""Columns for a table that goes to a pipe, where it would otherwise be squeezed into 80."""


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="INSTANCES...")
@click.option("--seeds", metavar="N|A-B|A,B", help="How many seeds, or which.  [default: 1]")
@click.option(
    "-t",
    "--time-limit",
    type=_SECONDS,
    multiple=True,
    metavar="SECONDS",
    help="For each run.  [default: 60]",
)
@click.option(
    "--iterations", type=_COUNT, multiple=True, metavar="N", help="Steps per island in each run."
)
@click.option(
    "-w",
    "--workers",
    type=_COUNT,
    multiple=True,
    metavar="N",
    help="Islands in each run.  [default: 1]",
)
@click.option("--config", multiple=True, metavar="NAME_OR_FILE", help="The search's configuration.")
@click.option(
    "--set", "assignments", multiple=True, metavar="KEY=VALUE", help="Change one of its values."
)
@click.option(
    "--stop-at-reference/--no-stop-at-reference",
    default=None,
    help="End a run when it reaches the reference cost.",
)
@click.option("--reference", type=_PATH, metavar="CSV", help="Your own reference costs.")
@click.option(
    "--compare",
    nargs=2,
    multiple=True,
    metavar="BASELINE RIVAL",
    help="Compare two settings run by run.",
)
@click.option(
    "--results",
    type=_PATH,
    metavar="FILE",
    help="Record runs here, and skip those it has.  [default: bench.jsonl, or EXPERIMENT.jsonl]",
)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=_PATH,
    multiple=True,
    metavar="FILE",
    help="Write tables (.csv, .md) or a plot (.png, .svg, .pdf).",
)
@click.option(
    "--keep", type=_PATH, metavar="DIR", help="Save the solutions that beat the reference."
)
@click.option("--keep-all", type=_PATH, metavar="DIR", help="Save every solution.")
@click.option(
    "--data",
    type=_PATH,
    envvar="ISLANDS_DATA",
    show_envvar=True,
    metavar="DIR",
    help="Where to look for instances.",
)
@click.option(
    "--address",
    envvar="RAY_ADDRESS",
    show_envvar=True,
    metavar="RAY_ADDRESS",
    help="Run on this Ray cluster.",
)
@click.option("--cpus", type=_COUNT, metavar="N", help="Use at most this many CPUs.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def bench(paths: tuple[str, ...], outputs: tuple[Path, ...], **options: Any) -> None:
    """Measure the solver over many instances, seeds and settings.

    INSTANCES are benchmark files or folders of them. In their place, give one experiment file
    (.toml), or results files (.jsonl) to report on without running anything.

    To try several settings, repeat -t, --iterations, -w, --config, or --set with the same key.
    To go on after an interruption, run the same command again.
    """
    from islands.bench.comparison import check_names
    from islands.bench.records import read_records
    from islands.bench.references import References, read_references
    from islands.bench.report import Report, check_output
    from islands.bench.summary import samples
    from islands.formats.files import check_spares

    check_spares(
        outputs, [*map(Path, paths), *filter(None, [options["reference"], options["results"]])]
    )
    for output in outputs:
        check_output(output)
    references = read_references(options["reference"]) if options["reference"] else References()
    if all(path.lower().endswith(".jsonl") for path in paths):
        records = [record for path in paths for record in read_records(Path(path))]
        if not records:
            raise InputError(f"{', '.join(paths)}: no run is recorded there.")
        report, status = Report(samples(records, references), options["compare"]), 0
        check_names(report.comparisons, report.settings)
    else:
        experiment = _experiment(paths, options)
        check_names(experiment.comparisons, [setting.label for setting in experiment.settings])
        records, status = _run(experiment, references, options)
        report = Report(samples(records, references), experiment.comparisons)
    if records:
        _show(report, outputs)
    if status:
        raise SystemExit(status)


def _experiment(paths: tuple[str, ...], options: dict[str, Any]) -> "Experiment":
    """What the arguments ask for. Options beat an experiment file."""
    from islands.bench.experiment import Experiment, parse_seeds, vary
    from islands.bench.experiment_file import load_experiment
    from islands.bench.instances import find_files
    from islands.search.config import parse_assignment

    data, stops = options["data"], options["stop_at_reference"]
    if not all(map(math.isfinite, options["time_limit"])):
        raise click.UsageError("--time-limit must be a number of seconds.")
    if not any(path.lower().endswith((".toml", ".jsonl")) for path in paths):
        asked = Experiment(files=tuple(find_files(paths, [Path(), data] if data else [Path()])))
    elif len(paths) == 1:
        asked = load_experiment(Path(paths[0]), data)
    else:
        raise click.UsageError("Give instances, or one experiment file, or results files.")
    fields = {key: options[key] for key in ("config", "workers", "time_limit", "iterations")}
    return replace(
        asked,
        settings=vary(asked.settings, fields, map(parse_assignment, options["assignments"])),
        seeds=asked.seeds if options["seeds"] is None else parse_seeds(options["seeds"]),
        stop_at_reference=asked.stop_at_reference if stops is None else stops,
        comparisons=options["compare"] or asked.comparisons,
    )


def _run(
    experiment: "Experiment", references: "References", options: dict[str, Any]
) -> tuple[list["Record"], int]:
    """The records of the runs that are over, and the exit status."""
    from rich.console import Console

    from islands.archipelago.batch import run_jobs
    from islands.bench.progress import Meter
    from islands.bench.run import Bench, Keeper

    results = options["results"] or Path(f"{experiment.name}.jsonl")
    runner = partial(run_jobs, address=options["address"], cpus=options["cpus"])
    folder = options["keep_all"] or options["keep"]
    try:
        session = Bench(experiment, references, results)
        keeper = Keeper(folder, references, bool(options["keep_all"])) if folder else None
        try:
            session.run(runner, Meter(Console(stderr=True, quiet=options["quiet"])), keeper)
        except KeyboardInterrupt:
            click.echo(f"Stopped. The same command goes on from what {results} has.", err=True)
            return session.records(), 128 + signal.SIGINT
    except OSError as error:
        raise IslandsError(f"{error.filename or results}: {error.strerror or error}.") from None
    records = session.records()
    if errors := [record.error for record in records if record.error]:
        click.echo(f"Runs that failed: {len(errors)}. The first: {errors[0]}", err=True)
    return records, 1 if errors else 0


def _show(report: "Report", outputs: tuple[Path, ...]) -> None:
    from rich.console import Console

    console = Console()
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    for table in report.tables():
        console.print(table)
    for output in outputs:
        try:
            report.write(output)
        except OSError as error:
            raise IslandsError(f"{output} was not written: {error.strerror}.") from None
