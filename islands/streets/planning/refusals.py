"""Why a map cannot be solved, in the planner's terms: streets, kilometres and hours."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from islands.model import limits
from islands.model.errors import InputError, InstanceError
from islands.model.paths import NO_WAY
from islands.model.unchecked import UncheckedInstance
from islands.model.workload import least_of, least_service, lone_routes, nearest_to_a_shift
from islands.streets import geometry
from islands.streets.costs import Tariff
from islands.streets.loads import Loads
from islands.streets.options import Options
from islands.streets.parsers import OptionError
from islands.streets.planning.lanes import Lane
from islands.streets.readers.points import Points
from islands.streets.roads import LeftOut, Street
from islands.streets.units import Units, format_number, format_time


def check_size(source: str, lanes: Sequence[Lane]) -> None:
    tasks = [lane for lane in lanes if lane.to_serve]
    if not tasks:
        raise InputError(
            f"no street to serve in {source} can be reached from the depot and left again. "
            "Check --depot, and the one-way streets."
        )
    _check(source, len(tasks), limits.MAX_TASKS, "streets to serve")
    _check(source, len(lanes), limits.MAX_EDGES, "streets to drive")


def check_choice(source: str, streets: Sequence[Street]) -> None:
    """Refuse early what is plainly too much. OpenStreetMap's ways may yet be joined into fewer."""
    count = sum(street.to_serve for street in streets)
    may_shrink = 4 if streets[0].way is not None else 1
    if count > may_shrink * limits.MAX_TASKS:
        _check(source, count, limits.MAX_TASKS, "streets to serve")


def check_points(points: Points, loads: Loads) -> None:
    largest = max(capacity or math.inf for capacity in loads.capacities)
    if loads.column and (heavy := [one for one in points.pickups if one.demand > largest]):
        raise InputError(
            f"{points.source}: {heavy[0].name} has a demand of {format_number(heavy[0].demand)}, "
            f"but the largest vehicle holds {format_number(largest)}. Check the units, or divide "
            "the point."
        )


def check_served(tasks: Sequence[Street], no_vehicle: Sequence[LeftOut]) -> None:
    if not tasks:
        street, reason = no_vehicle[0]
        raise InputError(
            f"no vehicle can serve any street: {street.label} {reason}. "
            "Check their depots and sizes."
        )


def _check(source: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(
            f"{source} has {count:,} {things}, and the limit is {most:,}. "
            "Plan one district at a time, with --area."
        )


def too_fine(options: Options, most: int, doubt: str | None) -> InputError:
    given = [pair for kind in options.kinds for pair in kind.options.given.items()]
    asked = dict.fromkeys(
        f"--{name} {value}" for name, value in given if name in ("capacity", "shift")
    )
    return InputError(
        f"{' with '.join(asked)} would cut the streets into more than {most:,} pieces. "
        f"Check the unit, or serve less with --area.{f' {doubt}' if doubt else ''}"
    )


@dataclass(frozen=True)
class Case:
    """An instance that the model refused."""

    instance: UncheckedInstance
    tasks: Sequence[Street]
    task_loads: Sequence[float]
    tariff: Tariff
    loads: Loads
    units: Units
    options: Options

    def explain(self, error: InstanceError) -> InputError:
        if error.field == "shift" and error.edge is not None:
            return InputError(self._beyond_the_shift())
        if error.field == "deadline":
            return InputError(self._beyond_the_deadline())
        if error.field in ("pins", "locked"):
            return OptionError(str(error), ("pin" if error.field == "pins" else "lock",))
        if error.field == "vehicles":
            remedy = "Raise --vehicles" if self.options.vehicles else "Add vehicles"
            return InputError(f"{error} {self._workload()} {remedy}, or serve less.")
        if option := {"dump_sites": "--dump", "end": "--end"}.get(error.field or ""):
            return InputError(
                f"turn restrictions{' or limits' * bool(self.options.vehicle)} leave no way from "
                f"the depot to {option} and back. Move --depot or {option} a little."
            )
        if error.field == "size":
            return InputError(str(error).replace("in parts.", "in parts, with --area."))
        if error.field is None:
            return InputError(
                "a street or a round trip is longer than any on a real map. "
                f"Check the lengths, the speeds and the penalties ({error})"
            )
        return error

    def _beyond_the_shift(self) -> str:
        costs, overtime = nearest_to_a_shift(self.instance)
        needs = list(compress(zip(costs.tolist(), self.tasks, strict=True), overtime > 0))
        shifts = sorted({kind.options.shift for kind in self.options.kinds if kind.options.shift})
        return (
            f"a shift of {' or '.join(map(format_time, shifts))} is too short to reach, serve and "
            f"return from: {self._worst(needs)}. "
            "Lengthen --shift, or leave them out with --area or --serve."
        )

    def _beyond_the_deadline(self) -> str:
        needs = defaultdict(list)
        soonest = least_of(routes.done_within_shift for routes in lone_routes(self.instance))
        for task, street, done in zip(self.instance.tasks, self.tasks, soonest, strict=True):
            if street.priority is not None and (task.deadline or 0) < done < NO_WAY:
                needs[street.priority].append((int(done), street))
        priority = self.options.priority[min(needs)]
        return (
            f"the priority {priority.name!r} is due within {format_time(priority.within)}, but "
            "even a truck that goes straight there needs longer for: "
            f"{self._worst(needs[min(needs)])}. "
            "Allow longer, add a depot nearer to them, or take them out of the class."
        )

    def _worst(self, needs: Sequence[tuple[int, Street]]) -> str:
        """The few streets that take longest, each with its time."""
        worst: dict[str, tuple[int, Street]] = {}
        for cost, street in sorted(needs, key=lambda need: -need[0]):
            worst.setdefault(street.label, (cost, street))
        named = [
            f"{_locate(street)}, {format_time(cost / self.tariff.scale)}"
            for cost, street in list(worst.values())[:5]
        ]
        return "; ".join(named + [f"and {len(worst) - 5} more"] * (len(worst) > 5))

    def _workload(self) -> str:
        facts, kinds = [], self.options.kinds
        if all(self.loads.capacities):
            show = format_number if self.loads.column else self.units.length
            sizes = " or ".join(map(show, dict.fromkeys(filter(None, self.loads.capacities))))
            total = show(sum(self.task_loads))
            facts.append(f"The load is {total} in all, and a vehicle takes {sizes}.")
        if all(shifts := dict.fromkeys(kind.options.shift or 0 for kind in kinds)):
            serving = format_time(least_service(self.instance) / self.tariff.scale)
            shift = " or ".join(map(format_time, shifts))
            facts.append(f"Serving alone takes {serving}, and a shift is {shift}.")
        return " ".join(facts)


def _locate(street: Street) -> str:
    if not street.line:
        return street.label
    return f"{street.label} at {geometry.format_point(geometry.midpoint(street.line))}"
