"""`islands compile`."""

import click

_MOST_AT_ONCE = 4


@click.command("compile")
def compile_() -> None:
    """Compile the search now, so that no run has to."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from islands.search.cache import cache_dir
    from islands.search.island import compile_kernels
    from islands.search.variant import AHEAD_OF_TIME
    from islands.system.machine import default_workers

    click.echo(f"Compiling {len(AHEAD_OF_TIME)} searches. That can take a minute or two.", err=True)
    context, count = get_context("spawn"), min(default_workers(), _MOST_AT_ONCE)
    with ProcessPoolExecutor(count, context) as processes:
        list(processes.map(compile_kernels, AHEAD_OF_TIME))
    click.echo(f"Ready. The cache is in {cache_dir()}", err=True)
