"""`islands compile`."""

import click

_SEARCHES = {
    "benchmark files": ("default", False, False),
    "the published method": ("paper", False, False),
    "maps": ("default", True, False),
    "fleets": ("default", False, True),
    "fleets on maps": ("default", True, True),
}
"""Each with its configuration, and whether its plans are compact and have a fleet."""

_MOST_AT_ONCE = 4


@click.command("compile")
def compile_() -> None:
    """Compile the search now, so that no run has to."""
    from concurrent.futures import ProcessPoolExecutor

    from islands.archipelago.workers.cpus import default_workers
    from islands.search.cache import cache_dir

    click.echo(f"Compiling the search for {', '.join(_SEARCHES)} ...", err=True)
    with ProcessPoolExecutor(min(default_workers(), _MOST_AT_ONCE)) as processes:
        list(processes.map(_compile, reversed(_SEARCHES.values())))  # The slowest first.
    click.echo(f"Ready. The cache is in {cache_dir()}", err=True)


def _compile(search: tuple[str, bool, bool]) -> None:
    from islands.search.config import load_config
    from islands.search.island import compile_kernels

    preset, compact, fleet = search
    compile_kernels(load_config(preset), compact=compact, fleet=fleet)
