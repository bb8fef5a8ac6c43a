"""Today's routes: which route or district serves each street now."""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from islands.formats.text import choices, counted, some_of
from islands.model.edges import Vertex
from islands.streets import geometry
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.parsers import OptionError
from islands.streets.readers.columns.headings import heading_called
from islands.streets.replanning.address import name_key
from islands.streets.roads import Roads, Street
from islands.streets.sources import require

_MOST_DISTRICTS, _PLAUSIBLE_DISTRICTS = 2_000, 20
"""Between these, more than one district to two streets suggests a column of the streets' ids."""

_LIKELY = ("route|round|beat", "district|zone|area|territory|sector", "name", "id$")
"""Patterns for the heading of the column that names the districts, the likeliest first."""

_BLANKS = {"", "-", "na", "n/a", "nan", "none", "null", "<null>"}


def with_districts(roads: Roads, options: Options, account: Account) -> Roads:
    """Note on each street its district, in the spelling that comes first."""
    today = options.today or ""
    if Path(today).is_absolute():
        names = _by_polygons(roads, Path(today), options.today_column, account)
    else:
        headings = list(dict.fromkeys(key for one in roads.streets for key in one.attributes))
        if (heading := heading_called(today, headings)) is None:
            cause = f"--today: {roads.source} has no column {today!r}. {choices(today, headings)}"
            raise OptionError(cause, ("today",))
        names = [street.attributes.get(heading, "") for street in roads.streets]
    first_spelling = dict.fromkeys(_BLANKS, "")
    spelt = {
        name: first_spelling.setdefault(_key(name), " ".join(name.split()))
        for name in dict.fromkeys(names)
    }
    streets = [
        replace(one, district=spelt[name]) for one, name in zip(roads.streets, names, strict=True)
    ]
    return replace(roads, streets=streets)


def _key(name: str) -> str:
    """A spreadsheet may have made 3 into 3.0, or kept it as 03."""
    return re.sub(r"^0*(\d+)([.,]0+)?$", r"\1", name_key(name))


def _by_polygons(roads: Roads, path: Path, column: str | None, account: Account) -> list[str]:
    """A street belongs where its midpoint is, and to the smallest polygon if they overlap."""
    if not roads.has_coordinates:
        raise OptionError(f"--today needs coordinates, and {roads.source} has none.", ("today",))
    require("--today", "shapely")
    import shapely

    from islands.streets.planning.area import read_polygons

    rows, polygons = read_polygons(path, "today", account)
    if heading := _naming_column(rows, column, path):
        account.note("Today", f"named by {heading}")
        districts = [row.get(heading, "") for row in rows]
    else:
        account.note("Today", "numbered in order")
        numbers: dict[int, int] = {}
        districts = [str(numbers.setdefault(id(row), len(numbers) + 1)) for row in rows]
    shapes = shapely.make_valid(polygons)
    points = shapely.points([geometry.midpoint(street.line) for street in roads.streets])
    names, areas = [""] * len(points), shapely.area(shapes)
    pairs = shapely.STRtree(shapes).query(points, "intersects").T.tolist()
    for street, polygon in sorted(pairs, key=lambda pair: -areas[pair[1]]):
        names[street] = districts[polygon]
    return names


def _naming_column(rows: Sequence[Mapping[str, str]], column: str | None, path: Path) -> str | None:
    """The `column` that was asked for, or else the one likeliest. None if the file has none."""
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    if column:
        if heading := heading_called(column, headings):
            return heading
    elif not headings:
        return None
    else:
        likely = ([one for one in headings if re.search(word, one.casefold())] for word in _LIKELY)
        if len(likeliest := next(filter(None, likely), headings)) == 1:
            return likeliest[0]
    cause = f"which column of {path.name} names the districts? {choices(column or '', headings)}"
    raise OptionError(f"--today: {cause} Give it as --today-column.", ("today_column",))


def districts_of(tasks: Sequence[Street], streets: Sequence[Street], account: Account) -> list[str]:
    """The district of each task. One that has none joins the nearest, by the `streets` between."""
    sizes = Counter(task.district for task in tasks if task.district)
    if not sizes:
        raise OptionError("--today gives no street to serve a route. Check it.", ("today",))
    if len(sizes) > min(_MOST_DISTRICTS, max(_PLAUSIBLE_DISTRICTS, len(tasks) // 2)):
        cause = (
            f"--today has {len(sizes):,} routes for {len(tasks):,} streets. Is it the right column?"
        )
        raise OptionError(cause, ("today",))
    account.note("Today", f"{counted(len(sizes), 'district')} ({some_of(sorted(sizes), 8)})")
    if not (blank := [task for task in tasks if not task.district]):
        return [task.district for task in tasks]
    account.warn(
        f"--today says nothing of {counted(len(blank), 'street')}, which go to the nearest "
        f"district: {some_of((task.label for task in blank), 3)}."
    )
    nearest = _nearest_districts(tasks, streets)
    return [task.district or nearest.get(task.u) or next(iter(sizes)) for task in tasks]


def _nearest_districts(tasks: Sequence[Street], streets: Sequence[Street]) -> dict[Vertex, str]:
    """For each junction, the district that is the fewest streets away."""
    onward: dict[Vertex, list[Vertex]] = defaultdict(list)
    for street in streets:
        onward[street.u].append(street.v)
        onward[street.v].append(street.u)
    nearest = {end: task.district for task in tasks if task.district for end in (task.u, task.v)}
    waiting = deque(nearest)
    while waiting:
        for other in onward[junction := waiting.popleft()]:
            if other not in nearest:
                nearest[other] = nearest[junction]
                waiting.append(other)
    return nearest
