"""The files that commands write, and the option `-o` that `solve` and `verify` share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from islands.model.certificate import Proof
    from islands.model.instance import Instance
    from islands.model.result import Result
    from islands.model.solution import Solution
    from islands.streets import StreetMap
    from islands.streets.replanning.plan import StreetPlan

OUTPUT = click.Option(
    ["-o", "--output", "outputs"],
    type=click.Path(path_type=Path),
    multiple=True,
    metavar="FILE",
    help=".txt .json .html .csv, and for maps .geojson .gpkg .kml .gpx .nav.gpx. "
    "With {route} in the name, one for each route.",
)


def write_all(
    outputs: Sequence[Path],
    source: "Instance | StreetMap",
    plan: "Result | Solution",
    against: "StreetPlan | None" = None,
) -> tuple[list[Path], list[str]]:
    """Those that were written, and a sentence for each that could not be."""
    from islands.outputs import write

    written, failures = [], []
    for path in outputs:
        try:
            write(path, source, plan, against=against)
            written.append(path)
        except OSError as error:
            failures.append(f"{path} could not be written: {error.strerror}.")
    return written, failures


def write_certificate(path: Path, source: "Instance | StreetMap", proof: "Proof") -> list[str]:
    """Returns a sentence if it could not be written. That of a map remembers its options."""
    from islands.formats import certificate
    from islands.formats.files import write_atomically
    from islands.model.instance import Instance
    from islands.streets.saved import remembered

    if isinstance(source, Instance):
        text = certificate.dumps(source.name, proof)
    else:
        text = certificate.dumps(
            source.instance.name, proof, {"map": remembered(source.options, source.inputs)}
        )
    try:
        write_atomically(path, text)
    except OSError as error:
        return [f"{path} could not be written: {error.strerror}."]
    return []
