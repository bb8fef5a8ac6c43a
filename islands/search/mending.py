"""From routes that do not fit an instance to ones that do, with no more change than it takes.

The result serves every task once and keeps the pins, districts and locks. It may break limits.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, groupby
from math import inf

import numpy as np

from islands.formats.dump_visits import with_cheapest_stops
from islands.model.allotment import able_bases, check_further_pins
from islands.model.base import Base
from islands.model.errors import InputError, SolutionError
from islands.model.instance import Instance
from islands.model.itinerary import base_of, served_arc
from islands.model.paths import NO_WAY, tree_within
from islands.model.solution import Route, Serve, Solution
from islands.model.verify import recount, route_fault
from islands.search.first_routes import first_routes
from islands.search.punctuality import with_timely_stops
from islands.search.tour import serving

MOST_INSERTIONS = 300
"""Each takes two searches of the map. More tasks than this get routes of their own."""

NEAR = 20
"""Mean lengths of a street within which a place is looked for first. All of a city takes long."""

LIKELIEST = 6
"""Places in a route that are priced in full, beside its ends."""


def mend(instance: Instance, draft: Solution, pins: Mapping[int, str] | None = None) -> Solution:
    """Make whole routes of a `draft`, in a moment and without a search.

    What a route cannot serve is taken out of it, and what is missing goes where it adds least.
    Pins, districts and locked routes are kept, and so are these further `pins`, by task. Costs and
    loads are true, but may be over the limits: `solve` puts that right.
    """
    check_further_pins(instance, pins or {})
    mender = _Mender(instance, {**instance.allotted, **(pins or {})})
    for name, route in zip(draft.names, draft.routes, strict=True):
        mender.take(name, route)
    mender.place_the_rest()
    return recount(instance, mender.routes())


def locked_routes(instance: Instance) -> tuple[Route, ...]:
    """With their stops and costs. It is an `InputError` if one cannot be driven as it is."""
    routes = []
    for locked in instance.locked:
        try:
            stopping = with_timely_stops(instance, with_cheapest_stops(instance, locked))
            [route] = recount(instance, [stopping]).routes
            fault = route_fault(instance, route)
        except SolutionError as error:
            fault = f"cannot be driven: {str(error).partition(': ')[2] or error}"
        if fault:
            raise InputError(f"route {locked.name} is locked, but now {fault}. Unlock it.")
        routes.append(route)
    return tuple(routes)


@dataclass
class _Round:
    """A route that is being mended. Its `owner` is the name by which tasks are allotted to it."""

    name: str
    owner: str
    base: Base
    steps: list[Serve]


class _Mender:
    def __init__(self, instance: Instance, allotted: Mapping[int, str]) -> None:
        self._instance, self._allotted = instance, allotted
        self._locked = locked_routes(instance)
        self._arcs: list[list[int]] = instance.task_arcs.tolist()
        self._rounds: list[_Round] = []
        self._placed = {step.task for route in self._locked for step in route.services}
        self._loose: list[list[Serve]] = []
        """Stretches that must go to another route. Each keeps its order."""
        self._members: dict[str, list[int]] = defaultdict(list)
        for task, name in allotted.items():
            self._members[name].append(task)

    def take(self, name: str, route: Route) -> None:
        """Keep as much of `route` as can be. The rest is cut loose, by where it has to go."""
        steps = [step for step in map(self._usable, route.services) if step]
        if not steps:
            return
        owner, is_locked = self._owner(name, steps), any(one.name == name for one in self._locked)
        base = self._base(owner, route, steps)

        def destination(step: Serve) -> str | None:
            wanted = self._allotted.get(step.task, "" if is_locked else owner)
            return wanted if self._can_serve(base, step) or wanted != owner else ""

        kept: list[Serve] = []
        for wanted, stretch in groupby(steps, destination):
            if wanted == owner:
                kept += stretch
            else:
                self._loose.append(list(stretch))
        if not is_locked:
            self._rounds.append(_Round(name, owner, base, kept))

    def place_the_rest(self) -> None:
        """Find a route for the tasks that the draft lacks, and for the loose stretches."""
        instance, tasks = self._instance, range(1, len(self._instance.tasks) + 1)
        missing = [task for task in tasks if task not in self._placed]
        if len(missing) > MOST_INSERTIONS or (missing and not self._rounds):
            by_name = defaultdict(list)
            for task in missing:
                by_name[self._allotted.get(task)].append(task)
            for route in first_routes(instance, by_name.values()):
                name = self._allotted.get(route.services[0].task)
                is_taken = any(one.name == name for one in self._rounds)
                if is_taken and not instance.districts:
                    self._loose.append(route.services)
                else:
                    self.take(self._new_name() if is_taken or not name else name, route)
        else:
            for task in missing:
                self._loose.append([serving(instance, task - 1, self._arcs[task - 1][0])])
        for stretch in sorted(self._loose, key=len, reverse=True):
            self._insert(stretch)

    def routes(self) -> Iterator[Route]:
        instance = self._instance
        yield from self._locked
        for one in (one for one in self._rounds if one.steps):
            route = Route(tuple(one.steps), 0, 0, *instance.names_of(one.base), name=one.name)
            route = with_cheapest_stops(instance, route) if instance.dump_sites else route
            yield with_timely_stops(instance, route)

    def _usable(self, step: Serve) -> Serve | None:
        """`step` in a direction that is allowed, unless its task is unknown or has its place."""
        instance = self._instance
        if step.task in self._placed or not 1 <= step.task <= len(instance.tasks):
            return None
        self._placed.add(step.task)
        edge, (one, other) = instance.tasks[step.task - 1], self._arcs[step.task - 1]
        ways = [(edge.v, edge.u) if arc % 2 else (edge.u, edge.v) for arc in (one, other)]
        return step if (step.start, step.end) in ways else serving(instance, step.task - 1, one)

    def _owner(self, name: str, steps: Sequence[Serve]) -> str:
        """A route stays in the district in which it does most."""
        if not self._instance.districts or name in self._members:
            return name
        return Counter(self._allotted[step.task] for step in steps).most_common(1)[0][0]

    def _base(self, owner: str, route: Route, steps: Sequence[Serve]) -> Base:
        """One that can serve what is pinned to the route: its own, or else the nearest spare."""
        instance = self._instance
        pinned = () if instance.districts else self._members.get(owner, ())
        bases = (list(able_bases(instance, pinned)) if pinned else []) or list(instance.bases)
        arcs = instance.both_arcs[[step.task - 1 for step in steps]]

        used = Counter(one.base.vehicle.name for one in self._rounds)
        used.update(one.vehicle or "" for one in self._locked)

        def unlikeness(base: Base) -> tuple[bool, bool, bool, float]:
            kind, trips = base.vehicle, base.round_trips[arcs].min(axis=1)
            is_spare = used[kind.name] < (kind.count or inf) and trips.max() < NO_WAY
            is_other_kind = kind.name != (route.vehicle or "")
            return is_other_kind, base.depot != route.depot, not is_spare, float(trips.mean())

        return min(bases, key=unlikeness)

    def _can_serve(self, base: Base, step: Serve) -> bool:
        demand = self._instance.tasks[step.task - 1].demand
        is_reached = base.round_trips[served_arc(self._instance, step)] < NO_WAY
        return bool(is_reached) and demand <= (base.vehicle.capacity or demand)

    def _insert(self, stretch: list[Serve]) -> None:
        wanted = self._allotted.get(stretch[0].task)
        rounds = [one for one in self._rounds if wanted in (None, one.owner)]
        near = NEAR * float(self._instance.network.all_costs.mean())
        offers = [*self._offers(stretch, rounds, near)] or [*self._offers(stretch, rounds, inf)]
        if offers:
            _, host, position, steps = min(offers, key=lambda offer: offer[0])
            host.steps[position:position] = steps
        elif len(stretch) > 1 and rounds:
            for step in stretch:
                self._insert([step])
        else:
            self._open_round(stretch, wanted, is_first=not rounds)

    def _open_round(self, stretch: list[Serve], wanted: str | None, *, is_first: bool) -> None:
        name = wanted if wanted and is_first else self._new_name()
        base = self._base(wanted or name, Route(()), stretch)
        host = _Round(name, wanted or name, base, [])
        self._rounds.append(host)
        if all(self._can_serve(base, step) for step in stretch):
            host.steps += stretch
        elif len(stretch) > 1:
            for step in stretch:
                self._insert([step])
        else:
            [route] = first_routes(self._instance, [[stretch[0].task]])
            host.base, host.steps = base_of(self._instance, route), route.services

    def _offers(
        self, stretch: list[Serve], rounds: Sequence[_Round], reach: float
    ) -> Iterator[tuple[int, _Round, int, list[Serve]]]:
        """The cheapest place for `stretch` in each of `rounds`, and the detour that it makes."""
        instance, task = self._instance, stretch[0].task - 1
        either_way = ([serving(instance, task, arc)] for arc in set(self._arcs[task]))
        for steps in either_way if len(stretch) == 1 else [stretch]:
            trees = {}
            for host in rounds:
                base, network = host.base, host.base.network
                if not all(self._can_serve(base, step) for step in steps):
                    continue
                if network not in trees:
                    first, last = (network.ends(served_arc(instance, steps[at])) for at in (0, -1))
                    trees[network] = (
                        tree_within(network.backward, first.start, reach).cost,
                        tree_within(network.graph, last.end, reach).cost,
                    )
                into, out_of = trees[network]
                arcs = [served_arc(instance, step) for step in host.steps]
                starts, ends = network.all_ends[:, arcs]
                before, behind = np.r_[base.start.end, ends], np.r_[starts, base.finish.start]
                detours = into[before] + out_of[behind]
                # Only the likeliest places are worth the search for the way that they replace.
                for at in {0, len(before) - 1, *np.argsort(detours)[:LIKELIEST].tolist()}:
                    if detours[at] < NO_WAY:
                        direct = network.deadhead(int(before[at]), int(behind[at]))
                        yield int(detours[at]) - (direct[0] if direct else 0), host, at, steps

    def _new_name(self) -> str:
        taken = {*self._members, *(one.name for one in self._rounds)}
        return next(name for name in map(str, count(1)) if name not in taken)
