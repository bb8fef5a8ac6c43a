"""What the planner does to some streets or to a route, as a new version of the job."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import islands
from islands import InputError, StreetMap
from islands.workbench.history import Version
from islands.workbench.scenes import drawn_streets, fault_of
from islands.workbench.sight import Sight

_STREET_EDITS = {
    "close": ("closing", "open"),
    "open": ("opening", "close"),
    "skip": ("skipping", "add"),
    "add": ("adding", "skip"),
    "reverse": ("turning round", "reverse"),
    "two_way": ("making two-way", ""),
}
"""Each option with what Undo calls it, and the option that it takes back."""


class Edited(NamedTuple):
    """The `sight` is there if it could be had without reading the map again."""

    version: Version
    sight: Sight | None = None


def edited(version: Version, sight: Sight, action: str, lines: Sequence[int], route: str) -> Edited:
    """`lines` are those of the map's scene."""
    if (town := sight.town) is None or sight.problem:
        raise InputError("the job has a mistake. Put that right first.")
    drawn = drawn_streets(town)
    streets = [drawn[line] for line in dict.fromkeys(lines) if 0 <= line < len(drawn)]
    if action == "lock":
        return _locked(version, sight, route)
    if not streets:
        raise InputError("select some streets first.")
    addresses = list(map(town.address, streets))
    what = streets[0].label if len({one.name for one in streets}) == 1 else f"{len(streets)} blocks"
    if action in ("give", "pin"):
        return _pinned(version, sight, streets, route if action == "give" else None, what)
    if action == "unpin":
        return Edited(version.with_options(f"freeing {what}", pin=_other_pins(version, addresses)))
    if action == "no_turn" and len(streets) <= 2:
        turns = [*version.listed("no_turn"), [addresses[0], addresses[-1]]]
        return Edited(version.with_options("forbidding a turn", no_turn=turns))
    if action not in _STREET_EDITS:
        raise InputError(f"{action!r} cannot be done to {what}.")
    return Edited(_with_edit(version, action, addresses, what))


def _with_edit(version: Version, action: str, addresses: list[str], what: str) -> Version:
    """An edit that only takes another back is none itself."""
    doing, opposite = _STREET_EDITS[action]
    undone = set(map(_either_way, version.listed(opposite))) & set(map(_either_way, addresses))
    changes = {
        opposite: [one for one in version.listed(opposite) if _either_way(one) not in undone]
    }
    fresh = [one for one in addresses if _either_way(one) not in undone]
    changes[action] = [*changes.get(action, version.listed(action)), *fresh]
    return version.with_options(f"{doing} {what}", **changes)


def _either_way(address: object) -> frozenset[str]:
    return frozenset(str(address).split())


def _other_pins(version: Version, addresses: Sequence[str]) -> list[str]:
    own = set(addresses)
    return [pin for pin in version.listed("pin") if str(pin).partition("=")[2] not in own]


def _pinned(
    version: Version, sight: Sight, streets: Sequence[Any], target: str | None, what: str
) -> Edited:
    """Give `streets` to the `target` route, or else keep them on their own."""
    town, solution = sight.planned()
    named = dict(zip(solution.names, solution.routes, strict=True))
    own = {step.task: name for name, route in named.items() for step in route.services}
    chosen, task_streets = set(map(id, streets)), town.task_streets
    pins = {task: target or own[task] for task in own if id(task_streets[task - 1]) in chosen}
    if not pins:
        raise InputError("none of the selected streets is served.")
    locked = {str(lock.get("route")) for lock in version.listed("lock")}
    if touched := sorted(locked & {*pins.values(), *(own[task] for task in pins)}):
        raise InputError(f"route {touched[0]} is locked. Unlock it first.")

    by_address = {town.address(task_streets[task - 1]): name for task, name in pins.items()}
    listed = _other_pins(version, list(by_address)) + [f"{n}={a}" for a, n in by_address.items()]
    label = f"giving {what} to route {target}" if target else f"pinning {what}"
    version = version.with_options(label, pin=listed)
    if town.instance.districts or not _is_plain(town, pins, sight):
        return Edited(version)
    later = sight.later_pins | pins
    mended = islands.mend(town.instance, solution, later)
    is_edited = sight.is_edited or any(own[task] != name for task, name in pins.items())
    sight = replace(sight, solution=mended, later_pins=later, is_edited=is_edited, is_whole=False)
    return Edited(version, sight)


def _is_plain(town: StreetMap, pins: dict[int, str], sight: Sight) -> bool:
    """Whether it is clear without reading the map again that a truck can take what is pinned."""
    instance, every = town.instance, {**town.instance.pins, **sight.later_pins, **pins}
    loads = Counter[str]()
    for task, name in every.items():
        loads[name] += instance.tasks[task - 1].demand
    [kind, *others] = instance.kinds
    fits = instance.dump_sites or max(loads.values()) <= (kind.capacity or math.inf)
    return bool(fits) and not others and len(loads) < (instance.most_routes or math.inf)


def _locked(version: Version, sight: Sight, name: str) -> Edited:
    """Lock the route, or unlock it if it is locked."""
    town, solution = sight.planned()
    others = [lock for lock in version.listed("lock") if str(lock.get("route")) != name]
    if len(others) < len(version.listed("lock")):
        return Edited(version.with_options(f"unlocking route {name}", lock=others))
    lock = town.plan_of(solution).lock(name)
    if fault := fault_of(town, solution.routes[solution.names.index(lock["route"])]):
        raise InputError(f"route {name} cannot be locked as it is: {fault}.")
    version = version.with_options(f"locking route {name}", lock=[*others, lock])
    return Edited(version, replace(sight, is_whole=False))
