"""Maps to instances, and routes back to the streets. Importing this loads no heavy library."""

from typing import TYPE_CHECKING, Any

from islands.streets.map_reader import MapReader
from islands.streets.saved import saved_options
from islands.streets.sources import is_street_file
from islands.streets.street_map import StreetMap

if TYPE_CHECKING:
    from os import PathLike

    from islands.streets.readers.graph import Graph

__all__ = ["MapReader", "StreetMap", "is_street_file", "read_streets", "saved_options"]


def read_streets(source: "str | PathLike[str] | Graph", **options: Any) -> StreetMap:
    """Read a map, a table of edges or a NetworkX graph, and pose the problem of serving it.

    The options are the command line's, such as `depot=(43.7384, 7.4246)`, `capacity="25km"` or
    `both_sides=True`, and the job file's tables as lists of dicts, such as `vehicle=`. A plain
    number is metres, seconds, km/h or tonnes. Input that cannot be used raises `InputError`.
    """
    return MapReader(source).read(**options)
