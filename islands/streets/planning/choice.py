"""Which streets are to be served, by whom and how soon, and which may be driven."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from operator import and_, or_
from typing import NamedTuple

from islands.formats.text import choices
from islands.model.errors import InputError
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.parsers import Filter, OptionError
from islands.streets.planning.edits.finder import Finder, note_edit
from islands.streets.planning.edits.roadworks import closing
from islands.streets.planning.matching import matching
from islands.streets.readers.osm.tags import ROAD_CLASSES
from islands.streets.roads import Fit, LeftOut, Roads, Street
from islands.streets.sources import require

_SKIPPED = "is skipped by an edit"


class Choice(NamedTuple):
    """`roads` with `to_serve` as it is asked, on its closed streets too.

    Attributes:
        idle: Streets that have no demand, or are skipped. They are still driven.
        unasked: Streets that a truck keeps off because they are not to be served.
    """

    roads: Roads
    idle: list[LeftOut]
    unasked: list[LeftOut]


def choose(roads: Roads, options: Options, account: Account) -> Choice:
    roads = _avoiding(roads, options.avoid) if options.avoid else roads
    everything = [*roads.streets, *(each.street for each in roads.closed)]
    idle = [bool(roads.demand_column) and one.to_serve and not one.demand for one in everything]
    if roads.demand_column:
        everything = [
            _serving(street, street.to_serve and street.demand > 0) for street in everything
        ]
    chosen = [street.to_serve for street in everything]
    if options.serve:
        chosen = _asked_for(roads.source, everything, options.serve)
        by_default = any(each.column is None and "default" in each.values for each in options.serve)
        idle = [
            by_default and lacks and not asked for lacks, asked in zip(idle, chosen, strict=True)
        ]
    if not (any(chosen[: len(roads.streets)]) or options.add):
        raise _nothing_to_serve(roads, options, chosen)
    for name in ("area", "points"):
        if getattr(options, name) is not None:
            if not roads.has_coordinates:
                raise InputError(f"--{name} needs coordinates, and {roads.source} has none.")
            require(f"--{name}", "shapely")
    if options.area is not None and not options.points:  # Points must find their streets first.
        from islands.streets.planning.area import within_area

        wanted = list(map(or_, chosen, idle))
        inside = within_area(everything, wanted, options.area, options.area_where, account)
        chosen, idle = list(map(and_, chosen, inside)), list(map(and_, idle, inside))

    skipped = _skip_and_add(everything, len(roads.streets), chosen, options, account)
    marked = _ranked(roads.source, list(map(_serving, everything, chosen)), options, account)
    marked = _allotted(roads.source, marked, options)
    opened, shut = marked[: len(roads.streets)], marked[len(roads.streets) :]
    return Choice(
        replace(
            roads,
            streets=[street for street in opened if street.to_serve or not street.on_request],
            closed=[
                LeftOut(street, each.reason)
                for street, each in zip(shut, roads.closed, strict=True)
            ],
        ),
        idle=[
            *(LeftOut(one, "has no demand") for one in compress(marked, idle) if not one.to_serve),
            *(LeftOut(marked[index], _SKIPPED) for index in skipped),
        ],
        unasked=[
            LeftOut(street, f"is a {street.road_class}, and not to be served")
            for street in opened
            if street.on_request and not street.to_serve
        ],
    )


def _skip_and_add(
    streets: Sequence[Street],
    first_closed: int,
    chosen: list[bool],
    options: Options,
    account: Account,
) -> list[int]:
    """Change `chosen` in place, and return the skipped. Closed streets begin at `first_closed`."""
    finder = Finder(streets, account)
    added = finder.all("add", options.add)
    to_skip = finder.all("skip", options.skip, may_be_gone=True)
    for index in added:
        chosen[index] = True
    skipped = [index for index in to_skip if index < first_closed and chosen[index]]
    for index in skipped:
        chosen[index] = False
    if skipped and not any(chosen[:first_closed]):
        raise OptionError("--skip leaves no street to serve.", ("skip",))
    note_edit(account, "added", [streets[index] for index in added])
    note_edit(account, "skipped", [streets[index] for index in skipped])
    return skipped


def _serving(street: Street, to_serve: bool) -> Street:
    return street if street.to_serve == to_serve else replace(street, to_serve=to_serve)


def _ranked(source: str, streets: list[Street], options: Options, account: Account) -> list[Street]:
    """Give each street the earliest priority that picks it."""
    for index, priority in enumerate(options.priority):
        picked = _picked(source, streets, priority.serve, ("priority", priority.name))
        fresh = [at for at in picked if streets[at].to_serve and streets[at].priority is None]
        if not fresh:
            account.warn(f"the priority {priority.name!r} has no street of its own to serve.")
        for at in fresh:
            streets[at] = replace(streets[at], priority=index)
    return streets


def _allotted(source: str, streets: list[Street], options: Options) -> list[Street]:
    """Note on each street the kinds of vehicle that avoid it, and those that must leave it."""
    keepers: dict[int, int] = defaultdict(int)
    for index, kind in enumerate(options.vehicle):
        bit, whose = 1 << index, ("vehicle", kind.name)
        for at in {at for one in kind.avoid for at in _picked(source, streets, [one], whose)}:
            streets[at] = replace(streets[at], fit=streets[at].fit | Fit(bit, bit))
        for at in _picked(source, streets, kind.reserve, whose) if kind.reserve else ():
            keepers[at] |= bit
    everyone = (1 << len(options.vehicle)) - 1
    for at, kinds in keepers.items():
        streets[at] = replace(streets[at], fit=streets[at].fit | Fit(serving=everyone - kinds))
    return streets


def _picked(
    source: str, streets: Sequence[Street], filters: Sequence[Filter], whose: tuple[str, str]
) -> list[int]:
    try:
        return list(compress(range(len(streets)), _asked_for(source, streets, filters)))
    except InputError as error:
        cause = str(error).replace("--serve ", "")
        raise InputError(f"{whose[0]} {whose[1]!r}: {cause}") from None


def _nothing_to_serve(roads: Roads, options: Options, chosen: Sequence[bool]) -> InputError:
    if shut := list(compress(roads.closed, chosen[len(roads.streets) :])):
        street, reason = shut[0]
        return InputError(f"no street to serve in {roads.source} is open: {street.label} {reason}.")
    if options.serve:
        cause = "what --serve asks for"
    else:
        cause = f"a {roads.demand_column} above 0" if roads.demand_column else "an ordinary class"
    return InputError(f"no street in {roads.source} has {cause}. Choose others with --serve.")


def _avoiding(roads: Roads, filters: Sequence[Filter]) -> Roads:
    """Close the streets that any of `filters` picks."""
    everything = [*roads.streets, *(each.street for each in (*roads.closed, *roads.others))]
    rows = [street.attributes for street in everything]
    reasons = {
        index: f"is closed by --avoid {each.column}={','.join(each.values)}"
        for each in filters
        for index in compress(range(len(roads.streets)), matching(roads.source, rows, [each]))
    }
    if len(reasons) == len(roads.streets):
        raise InputError(f"--avoid closes every street of {roads.source}.")
    return closing(roads, reasons)


def _asked_for(source: str, streets: Sequence[Street], filters: Sequence[Filter]) -> list[bool]:
    by_column = [each for each in filters if each.column is not None]
    classes = {value.casefold() for each in filters if each.column is None for value in each.values}
    chosen = matching(source, [street.attributes for street in streets], by_column)
    if not classes or "all" in classes:
        return chosen
    present = sorted({street.road_class.casefold() for street in streets})
    if unknown := sorted(classes - {*present, *ROAD_CLASSES, "default"}):
        raise InputError(
            f"{source} has no road class {unknown[0]!r}. {choices(unknown[0], present)} "
            "To choose by another column, give --serve COLUMN=VALUE."
        )

    def is_of_class(street: Street) -> bool:
        return street.road_class.casefold() in classes or ("default" in classes and street.to_serve)

    return [
        matches and is_of_class(street) for matches, street in zip(chosen, streets, strict=True)
    ]
