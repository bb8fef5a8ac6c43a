"""A plan by street and place, which means the same on any map of the town."""

import math
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, Self

from islands.formats import answer_json
from islands.formats.text import read_text, some_of
from islands.model.errors import InputError
from islands.model.solution import numbers_of
from islands.streets import geometry
from islands.streets.driving.journey import Journey, Stretch
from islands.streets.geometry import Line
from islands.streets.replanning.address import Address

PLACES = 6
"""Decimals of a degree that are kept: about a decimetre."""


class Passage(NamedTuple):
    """One pass that serves a street: along `line`, if it has one, and between its `ends`."""

    street: str
    line: Line
    ends: tuple[str, str] = ("", "")
    kerb: str | None = None

    @classmethod
    def of(cls, stretch: Stretch) -> Self:
        ends = str(stretch.tail), str(stretch.head)
        return cls(stretch.street.name, stretch.line, ends, stretch.kerb)

    @property
    def label(self) -> str:
        return self.street or ("unnamed road" if self.line else " - ".join(sorted(self.ends)))

    def as_fields(self) -> dict[str, Any]:
        """What a step of a JSON answer adds for a map."""
        line = [[round(x, PLACES), round(y, PLACES)] for x, y in self.line]
        fields = {"kerb": self.kerb, "street": self.street, "line": line}
        return {key: value for key, value in fields.items() if value}


class PlannedRoute(NamedTuple):
    """What a driver serves, in order. It takes so many metres of `distance`, and `seconds`."""

    name: str
    passages: tuple[Passage, ...]
    distance: float = 0
    seconds: float = 0
    vehicle: str | None = None

    @classmethod
    def of(cls, name: str, journey: Journey) -> Self:
        passages = tuple(Passage.of(each) for each in journey.stretches if each.serving)
        return cls(name, passages, journey.distance, journey.seconds, journey.vehicle or None)


@dataclass(frozen=True, repr=False)
class StreetPlan:
    """What `read_plan` and `StreetMap.plan_of` return. The `title` is what reports call it."""

    routes: tuple[PlannedRoute, ...]
    title: str = "the earlier plan"

    @property
    def passages(self) -> list[Passage]:
        return [passage for route in self.routes for passage in route.passages]

    def route(self, name: str | int) -> PlannedRoute:
        for route in self.routes:
            if route.name.casefold() == str(name).strip().casefold():
                return route
        names = some_of((route.name for route in self.routes), 12)
        raise InputError(f"{self.title} has no route {name}. It has {names}.")

    def lock(self, name: str | int) -> dict[str, Any]:
        """The value of the option `lock` that keeps this route as it is."""
        route = self.route(name)
        streets = [str(Address.of(one.street, one.line, one.ends)) for one in route.passages]
        vehicle = {"vehicle": route.vehicle} if route.vehicle else {}
        return {"route": route.name, **vehicle, "streets": streets}

    def __repr__(self) -> str:
        return f"<StreetPlan {self.title!r}: {len(self.routes)} routes>"


def read_plan(path: str | PathLike[str]) -> StreetPlan:
    """Read the JSON answer to a map, without that map. Anything else raises `InputError`."""
    text = read_text(path)
    if not answer_json.recognises(text):
        raise InputError(
            f"{path} is not a JSON answer, and only those say where their streets are."
        )
    document = answer_json.document_in(text, str(path))
    if not isinstance(document.get("map"), dict):
        raise InputError(f"{path} is not the answer to a map.")
    routes: list[PlannedRoute] = []
    try:
        for route, figures in zip(document["routes"], document["map"]["routes"], strict=True):
            routes.append(_route(route, figures))
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
        cause = "its steps or its figures are damaged. Use another copy."
        raise InputError(f"{path}, route {len(routes) + 1}: {cause}") from None
    numbers = numbers_of([route.name for route in routes])
    named = (one._replace(name=one.name or str(n)) for one, n in zip(routes, numbers, strict=True))
    return StreetPlan(tuple(named), Path(path).name)


def _route(route: Any, figures: Any) -> PlannedRoute:
    passages = tuple(_passage(step) for step in route["steps"] if "task" in step)
    distance, seconds = float(figures["distance_m"]), float(figures["time_s"])
    if not math.isfinite(distance + seconds):
        raise ValueError
    name, vehicle = (_text(route.get(key)) for key in ("name", "vehicle"))
    return PlannedRoute(name or "", passages, distance, seconds, vehicle)


def _passage(step: Any) -> Passage:
    line = tuple((float(x), float(y)) for x, y in step.get("line", ()))
    if len(line) == 1 or not all(map(geometry.is_on_earth, line)):
        raise ValueError
    ends = str(step["from"]), str(step["to"])
    return Passage(_text(step.get("street")) or "", line, ends, _text(step.get("kerb")))


def _text(value: object) -> str | None:
    if not isinstance(value, str | None):
        raise TypeError
    return value
