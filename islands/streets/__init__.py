"""Maps to instances, and routes back to the streets. Importing this loads no heavy library."""

import gc
from pathlib import Path
from typing import TYPE_CHECKING, Any

from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.options import Options, blamed
from islands.streets.saved import saved_options
from islands.streets.sources import is_street_file
from islands.streets.street_map import StreetMap

if TYPE_CHECKING:
    from os import PathLike

    from islands.streets.readers.graph import Graph

__all__ = ["StreetMap", "is_street_file", "read_streets", "saved_options"]


def read_streets(source: "str | PathLike[str] | Graph", **options: Any) -> StreetMap:
    """Read a map, a table of edges or a NetworkX graph, and pose the problem of serving it.

    The options are the command line's, such as `depot=(43.7384, 7.4246)`, `capacity="25km"` or
    `both_sides=True`, and the job file's tables as lists of dicts, such as `vehicle=`. A plain
    number is metres, seconds, km/h or tonnes. Input that cannot be used raises `InputError`.
    """
    parsed, account = Options.parse(options), Account()
    collecting = gc.isenabled()
    gc.disable()  # A map is millions of objects and no cycles; looking for some doubles the time.
    try:
        from islands.streets.planning.posing import pose
        from islands.streets.readers import read_roads
        from islands.streets.readers.points import read_points

        roads = read_roads(source, parsed, account)
        points = read_points(Path(parsed.points), parsed, account) if parsed.points else None
        return pose(roads, points, parsed, account)
    except InputError as error:
        error.option = error.option or blamed(str(error), parsed.given)
        raise
    finally:
        if collecting:
            gc.enable()
