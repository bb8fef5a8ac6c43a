"""Why a stored plan does not fit a map as that is read now: which streets differ, and why."""

from collections.abc import Iterator, Sequence
from os import PathLike
from typing import TypeAlias

from islands.formats.answers import passages_in
from islands.formats.text import counted, some_of
from islands.streets.roads import LeftOut, Street
from islands.streets.saved import saved_answer
from islands.streets.street_map import StreetMap

Ends: TypeAlias = tuple[str, str]

_SHOWN = 12
"""The most differences that are spelled out."""


def differences(street_map: StreetMap, answer: str | PathLike[str]) -> list[str]:
    """Sentences for one who is told that `answer` is not valid. Empty unless the map is why."""
    passages, remembered = set(passages_in(answer)), saved_answer(answer).get("map", {})
    tasks = street_map.task_streets
    excluded = [*street_map.left_out, *street_map.unusable]
    unknown = passages - {ends for street in tasks for ends in _both_ways(street)}
    named = [each for each in excluded if not unknown.isdisjoint(_both_ways(each.street))]
    unknown -= {ends for each in named for ends in _both_ways(each.street)}

    found = [f"{street.label} is in the plan, but {reason}." for street, reason in named]
    if unknown:  # Streets are cut or numbered otherwise now, so they can be told by name alone.
        found += _newly_excluded(excluded, named, remembered.get("left_out"))
    if 10 * len(unknown) <= len(passages):  # Nine in ten are known, so junctions can be trusted.
        found += _of_tasks(tasks, passages)
    else:
        found.append(
            f"The plan serves {counted(len(passages), 'street')}. The map has {len(tasks):,} to "
            f"serve, {sum(street.one_way for street in tasks):,} of them one-way: "
            f"{some_of(street.label for street in sorted(tasks, key=lambda one: not one.one_way))}."
        )
    if not found and remembered and "account" not in remembered:
        found = ["The plan serves the right streets, but release 0.1.0 may have driven by others."]
        found += _newly_excluded([each for each in excluded if each.street.length], [], ())
    if not (found := list(dict.fromkeys(found))):
        return []
    more = [f"There are {len(found) - _SHOWN:,} more."] if len(found) > _SHOWN else []
    facts = [
        f"{key}: {street_map.account[key]}."
        for key in ("Read as", "Columns", "Truck")
        if key in street_map.account
    ]
    return [*found[:_SHOWN], *more, *facts, "Plan again, on the map as it is read now."]


def _both_ways(street: Street) -> tuple[Ends, Ends]:
    return (str(street.u), str(street.v)), (str(street.v), str(street.u))


def _of_tasks(tasks: Sequence[Street], passages: set[Ends]) -> Iterator[str]:
    for street in tasks:
        along, against = (ends in passages for ends in _both_ways(street))
        if street.one_way and against:
            yield f"{street.label} is one-way, and the plan serves it the wrong way."
        elif not (along or against):
            yield f"{street.label} is open and to be served, and is not in the plan."


def _newly_excluded(
    excluded: Sequence[LeftOut], told: Sequence[LeftOut], known: object
) -> Iterator[str]:
    """What the map leaves out that the plan does not list as left out, the roads first."""
    listed = known if isinstance(known, list) else []
    labels = {
        each.get("name")
        for each in listed
        if isinstance(each, dict) and type(each.get("name")) is str
    }
    labels |= {each.street.label for each in told}
    for street, reason in excluded:
        if street.label not in labels and (street.name or street.to_serve):
            yield f"{street.label} {reason}."
