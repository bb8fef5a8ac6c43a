"""A plan as a file to download."""

import io
import tempfile
import zipfile
from pathlib import Path

import islands
from islands import InputError, Solution, SolutionError, StreetMap, StreetPlan

FORMATS = ("html", "csv", "gpx", "nav.gpx", "kml", "geojson", "gpkg", "json", "txt")


def exported(
    town: StreetMap, solution: Solution, against: StreetPlan | None, kind: str, *, each: bool
) -> tuple[str, bytes]:
    """A name and its content: one file of this `kind`, or an archive with one for `each` route."""
    if kind not in FORMATS:
        raise InputError(f"there is no format {kind!r}.")
    try:
        islands.verify(town.instance, solution)
    except SolutionError as fault:
        raise InputError(f"this plan cannot be driven as it is: {fault}. Plan again.") from None
    stem = f"{town.instance.name}-routes"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{'route-{route}' if each else 'plan'}.{kind}")
        islands.write(path, town, solution, against=against)
        if not each:
            return f"{stem}.{kind}", path.read_bytes()
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(Path(folder).iterdir()):
                archive.write(file, file.name)
    return f"{stem}-{kind}.zip", packed.getvalue()
