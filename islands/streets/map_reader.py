"""Reading one map for one job after another."""

import gc
from copy import deepcopy
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.options import Options, blamed
from islands.streets.roads import Roads
from islands.streets.street_map import StreetMap

if TYPE_CHECKING:
    from islands.streets.readers.graph import Graph

_Stamp: TypeAlias = tuple[int, int] | None
"""When a file was last changed and its size, or None if it is gone."""


class _Reading(NamedTuple):
    """What came of reading with these `options`, when the files had these `stamps`."""

    options: str
    stamps: list[_Stamp]
    roads: Roads
    account: Account


class MapReader:
    """`read_streets` for a source that is read again and again, as while a job is being edited.

    A file is parsed anew only if it has changed, or an option has that bears on what it holds.
    """

    def __init__(self, source: "str | PathLike[str] | Graph") -> None:
        self._source = source
        self._last: _Reading | None = None

    def read(self, **options: Any) -> StreetMap:
        """The same as `read_streets` gives."""
        parsed = Options.parse(options)
        collecting = gc.isenabled()
        gc.disable()  # A map is millions of objects and no cycles. Seeking some doubles the time.
        try:
            from islands.streets.planning.posing import pose
            from islands.streets.readers.points import read_points

            roads, account = self._roads(parsed.of_reading)
            points = read_points(Path(parsed.points), parsed, account) if parsed.points else None
            return pose(roads, points, parsed, account)
        except InputError as error:
            error.option = error.option or blamed(str(error), parsed.given)
            raise
        finally:
            if collecting:
                gc.enable()

    def _roads(self, options: Options) -> tuple[Roads, Account]:
        from islands.streets.readers import read_roads

        last, given = self._last, repr(options.given)
        is_file = isinstance(self._source, str | PathLike)  # A graph may change and not tell.
        if not (is_file and last and (last.options, last.stamps) == (given, _stamps(last.account))):
            account = Account()
            roads = read_roads(self._source, options, account)
            last = self._last = _Reading(given, _stamps(account), roads, account)
        return last.roads, deepcopy(last.account)


def _stamps(account: Account) -> list[_Stamp]:
    return [_stamp(path) for path in account.files]


def _stamp(path: Path) -> _Stamp:
    try:
        stat = path.stat()
    except OSError:  # What was unpacked from an archive is gone once it has been read.
        return None
    return stat.st_mtime_ns, stat.st_size
