"""`islands open`."""

from importlib.util import find_spec
from pathlib import Path

import click

from islands.model.errors import InputError


@click.command("open")
@click.argument("file", type=click.Path(exists=True, path_type=Path), default=".")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: any.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--address", metavar="HOST:PORT", help="A Ray head to send solves to.")
@click.option("--host", default="127.0.0.1", help="Where to listen. Default: this machine alone.")
@click.option("--allow-host", multiple=True, metavar="NAME", help="Another name to answer to.")
def open_(
    file: Path, port: int, no_browser: bool, address: str | None, host: str, allow_host: list[str]
) -> None:
    """Plan on a map in the browser.

    FILE is a map, a job or a folder. Its folder is the project's: all work is saved there as it
    goes, and nothing outside it is opened. Prints the address, and runs until Ctrl-C.
    """
    import threading
    import webbrowser

    from islands.streets.sources import is_street_file

    if not all(map(find_spec, ("starlette", "uvicorn"))):
        raise InputError('the workbench is an extra. Install it: pip install ".[workbench]"')
    if file.is_file() and file.suffix.lower() != ".toml" and not is_street_file(file):
        raise InputError(
            f"{file} is no map or job. For a benchmark file, run: islands solve {file}"
        )
    from islands.workbench.server import serve

    def on_ready(url: str) -> None:
        click.echo(url)
        click.echo(
            "The workbench is at that address. Your work is saved as it goes. Ctrl-C ends it.",
            err=True,
        )
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    serve(file, host=host, port=port, other_hosts=allow_host, address=address, on_ready=on_ready)
