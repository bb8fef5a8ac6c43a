"""What a plan changes against an earlier one: in all, and for each driver."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from islands.formats.text import counted, some_of
from islands.streets import geometry
from islands.streets.replanning.matching import Match, match
from islands.streets.replanning.plan import Passage, PlannedRoute, StreetPlan
from islands.streets.units import Units, format_time

Streets = Mapping[str | None, Sequence[str]]
"""The names of streets, by the other route that they come from or go to, if there is one."""


class Totals(NamedTuple):
    distance: float
    seconds: float
    routes: int

    @classmethod
    def of(cls, routes: Sequence[PlannedRoute]) -> "Totals":
        distance = sum(route.distance for route in routes)
        return cls(distance, sum(route.seconds for route in routes), len(routes))


class RouteChange(NamedTuple):
    """For the driver of one route. If it is new or gone, `before` or `after` counts no routes."""

    name: str
    before: Totals
    after: Totals
    gained: Streets
    lost: Streets
    is_reordered: bool


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `StreetMap.compare` returns. As text it is a report.

    Attributes:
        moved: The share of the streets in both plans that have changed route.
    """

    title: str
    before: Totals
    after: Totals
    moved: float
    routes: tuple[RouteChange, ...]
    units: Units

    @property
    def headline(self) -> str:
        before, after = self.before, self.after
        trucks = f"{counted(after.routes, 'truck')} in place of {before.routes:,}"
        return (
            f"Against {self.title}: {self._differences(before, after)}, and "
            f"{'as many trucks' if after.routes == before.routes else trucks}. "
            f"{self.moved:.1%} of the streets change route."
        )

    def remarks(self) -> dict[str, str]:
        """What each driver is to be told, by the name of the route."""
        return {change.name: " ".join(self._sentences(change)) for change in self.routes}

    def as_fields(self) -> dict[str, Any]:
        def totals(of: Totals) -> dict[str, float]:
            distance, seconds = round(of.distance, 1), round(of.seconds, 1)
            return {"distance_m": distance, "time_s": seconds, "routes": of.routes}

        def listed(streets: Streets) -> list[dict[str, Any]]:
            return [{"route": other, "streets": sorted(set(own))} for other, own in streets.items()]

        return {
            "against": self.title,
            "before": totals(self.before),
            "after": totals(self.after),
            "moved": round(self.moved, 4),
            "routes": [
                {"name": one.name, "reordered": one.is_reordered}
                | {"gained": listed(one.gained), "lost": listed(one.lost)}
                for one in self.routes
            ],
        }

    def __str__(self) -> str:
        lines = (f"Route {name}: {remark}" for name, remark in self.remarks().items())
        return "\n".join([self.headline, *lines])

    def _differences(self, before: Totals, after: Totals) -> str:
        def told(old: float, new: float, words: str, what: str) -> str:
            if abs(new - old) < 1 or words.startswith("0 "):
                return f"the same {what}"
            share = f" ({abs(new - old) / old:.1%})" if old else ""
            return f"{words} {'more' if new > old else 'less'}{share}"

        length = self.units.length(abs(after.distance - before.distance))
        time = format_time(abs(after.seconds - before.seconds))
        return (
            f"{told(before.distance, after.distance, length, 'distance')}, "
            f"{told(before.seconds, after.seconds, time, 'time')}"
        )

    def _sentences(self, change: RouteChange) -> Iterator[str]:
        if not (change.before.routes and change.after.routes):
            yield "It is new." if change.after.routes else "It is no longer needed."
        for other, streets in change.gained.items():
            verb, where = ("Takes", f" from route {other}") if other else ("Newly serves", "")
            yield _sentence(verb, streets, where)
        for other, streets in change.lost.items():
            verb, where = ("Gives", f" to route {other}") if other else ("No longer serves", "")
            yield _sentence(verb, streets, where)
        if change.is_reordered:
            yield "The order is new."
        if change.before.routes and change.after.routes:
            differences = self._differences(change.before, change.after)
            has_other_work = change.gained or change.lost or change.is_reordered
            is_same = differences == "the same distance, the same time" and not has_other_work
            yield "No change." if is_same else f"{differences[0].upper()}{differences[1:]}."


def _sentence(verb: str, streets: Sequence[str], where: str) -> str:
    return f"{verb} {counted(len(streets), 'block')}{where}: {some_of(streets, 4)}."


def compare(earlier: StreetPlan, plan: StreetPlan, units: Units) -> Comparison:
    old, new = earlier.passages, plan.passages
    old_routes, new_routes = (
        [route.name for route in each.routes for _ in route.passages] for each in (earlier, plan)
    )
    matches = match(old, new, [True] * len(new))
    gained: dict[str, dict[str | None, list[str]]] = defaultdict(lambda: defaultdict(list))
    lost: dict[str, dict[str | None, list[str]]] = defaultdict(lambda: defaultdict(list))
    kept: dict[str, list[Match]] = defaultdict(list)
    for index, (passage, name) in enumerate(zip(new, new_routes, strict=True)):
        was = old_routes[matches[index].passage] if index in matches else None
        if was == name:
            kept[name].append(matches[index])
            continue
        gained[name][was].append(passage.label)
        if was:
            lost[was][name].append(passage.label)
    for index in _dropped(old, new, matches):
        lost[old_routes[index]][None].append(old[index].label)

    def change(name: str) -> RouteChange:
        before, after = (
            Totals.of([route for route in each.routes if route.name == name])
            for each in (earlier, plan)
        )
        in_order = sorted(kept[name], key=lambda one: one.order)
        is_reordered = kept[name] != in_order or any(one.backward for one in kept[name])
        return RouteChange(name, before, after, dict(gained[name]), dict(lost[name]), is_reordered)

    names = dict.fromkeys(route.name for route in (*plan.routes, *earlier.routes))
    moved = 1 - sum(map(len, kept.values())) / len(matches) if matches else 0.0
    totals = Totals.of(earlier.routes), Totals.of(plan.routes)
    return Comparison(earlier.title, *totals, moved, tuple(map(change, names)), units)


def _dropped(
    old: Sequence[Passage], new: Sequence[Passage], matches: Mapping[int, Match]
) -> list[int]:
    """Those of `old` that nothing serves. One that is now part of a longer street is served."""
    unmatched = sorted(set(range(len(old))) - {one.passage for one in matches.values()})
    if not unmatched:
        return []
    longer = [
        new[index]
        for index, one in matches.items()
        if geometry.length(new[index].line) > geometry.length(old[one.passage].line) + 1
    ]
    within = match(longer, [old[at] for at in unmatched], [False] * len(unmatched))
    return [at for place, at in enumerate(unmatched) if place not in within]
