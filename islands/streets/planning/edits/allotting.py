"""Pins, locked routes and today's districts, as fields of an `Instance`."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count
from typing import Any

from islands.formats.text import counted, some_of
from islands.model.solution import Route
from islands.streets import geometry
from islands.streets.account import Account
from islands.streets.options import Lock, Options
from islands.streets.parsers import OptionError
from islands.streets.planning.edits.finder import Finder
from islands.streets.replanning.address import Address, name_key
from islands.streets.replanning.plan import Passage, PlannedRoute
from islands.streets.replanning.tasks import Tasks
from islands.streets.roads import Street

_FURTHER_ROUTE = re.compile(r" \(\d+\)$")
"""The ending of a district's second or later route, as in "North (2)"."""


def allotment(
    tasks: Tasks,
    streets: Sequence[Street],
    districts: Sequence[str],
    options: Options,
    account: Account,
) -> dict[str, Any]:
    """The `locked` routes of an instance, and its `pins` or else its `districts`.

    `districts` has that of each task if today's are kept, and a pin then moves a task to another.
    """
    locked = _locked(tasks, streets, options, account)
    known = [*districts, *(lock.route for lock in options.lock)]
    pins = _pins(tasks, streets, known, options, account)
    if not districts:
        return {"pins": pins, "locked": locked}
    held = {step.task: route.name for route in locked for step in route.services}
    if clash := next((task for task in pins if held.get(task, pins[task]) != pins[task]), None):
        label = tasks.streets[clash - 1].label
        raise OptionError(f"--pin: {label} is on route {held[clash]}, which is locked.", ("pin",))
    wanted = dict(enumerate(districts, 1)) | pins
    own, taken = set(districts), {route.name for route in locked}

    def district(name: str) -> str:
        """If the route North is locked, the rest of its district becomes North (2)."""
        name = name if name in own else _FURTHER_ROUTE.sub("", name)
        further = (f"{name} ({number})" for number in count(2))
        return next(one for one in chain([name], further) if one not in taken)

    named = {name: district(name) for name in set(wanted.values())}
    return {"districts": {task: named[name] for task, name in wanted.items()}, "locked": locked}


def _pins(
    tasks: Tasks,
    streets: Sequence[Street],
    known: Sequence[str],
    options: Options,
    account: Account,
) -> dict[int, str]:
    """The route of each pinned task, spelt as in `known`. A later pin beats an earlier one."""
    on_street = defaultdict(list)
    for task, street in enumerate(tasks.streets if options.pin else (), 1):
        on_street[id(street)].append(task)
    spellings = {name_key(name): name for name in dict.fromkeys(known)}
    finder, pins, idle = Finder(streets, account), dict[int, str](), []
    for name, text in options.pin:
        found = finder.find("pin", text, may_be_gone=True)
        own = [task for index in found for task in on_street[id(streets[index])]]
        pins |= dict.fromkeys(own, spellings.setdefault(name_key(name), name))
        idle += [streets[found[0]].label] if found and not own else []
    if idle:
        account.warn(f"these are pinned to a route, but are not served: {some_of(idle)}.")
    if pins:
        routes = some_of(sorted(set(pins.values())))
        account.note("Edits", f"{counted(len(pins), 'block')} pinned (to {routes})")
    return pins


def _locked(
    tasks: Tasks, streets: Sequence[Street], options: Options, account: Account
) -> tuple[Route, ...]:
    if not options.lock:
        return ()
    kinds = [kind.name or None for kind in options.kinds]
    planned = [_planned(lock, kinds, index) for index, lock in enumerate(options.lock)]
    _check_no_crossings(planned, streets)
    routes = tasks.routes(planned)
    for index, (wanted, route) in enumerate(zip(planned, routes, strict=True)):
        if not route.steps:
            cause = f"route {route.name} is locked, but none of its streets is served. Unlock it."
            raise OptionError(cause, ("lock", index))
        if (gone := len(wanted.passages) - len(route.steps)) > 0:
            account.warn(
                f"route {route.name} is locked, but has {counted(gone, 'block')} fewer now."
            )
    account.note("Edits", f"locked: {some_of(f'route {route.name}' for route in routes)}")
    return tuple(routes)


def _check_no_crossings(planned: Sequence[PlannedRoute], streets: Sequence[Street]) -> None:
    """Other edits take cross streets. In a lock they would pass for a block that is gone."""
    if all(passage.line for route in planned for passage in route.passages):
        return
    junctions = {str(end) for street in streets for end in (street.u, street.v)}
    names = {name_key(street.name) for street in streets if street.name}
    for index, route in enumerate(planned):
        for end in (end for passage in route.passages for end in passage.ends):
            if end not in junctions and name_key(end) in names:
                raise OptionError(
                    f"route {route.name} is locked, and {end!r} is a street, not a junction. Give "
                    "each block as NAME @ LAT,LON LAT,LON, or NAME from JUNCTION to JUNCTION.",
                    ("lock", index, "streets"),
                )


def _planned(lock: Lock, kinds: Sequence[str | None], index: int) -> PlannedRoute:
    vehicle = kinds[0] if len(kinds) == 1 else lock.vehicle
    if vehicle not in kinds:
        cause = (
            f"route {lock.route} is locked, and needs a vehicle: one of {some_of(map(str, kinds))}."
        )
        raise OptionError(cause, ("lock", index, "vehicle"))
    passages = []
    for text in lock.streets:
        address = Address.parse(text)
        if not all(map(geometry.is_on_earth, address.line)):
            cause = f"{text!r} in route {lock.route} is not on Earth. Give each point as LAT,LON."
            raise OptionError(cause, ("lock", index, "streets"))
        if len(address.line) > 1:
            passages.append(Passage(address.text, address.line))
        elif readings := address.stretches():
            name, begin, end = readings[-1]
            passages.append(Passage(name, (), (begin, end)))
        else:
            cause = (
                f"{text!r} in route {lock.route} has no direction. Give two points, or junctions."
            )
            raise OptionError(cause, ("lock", index, "streets"))
    return PlannedRoute(lock.route, tuple(passages), vehicle=vehicle)
