"""What a tour costs and which rules it breaks, worked out without the kernels."""

from islands import Dump, SolutionError
from islands.model.itinerary import base_of, itinerary
from islands.search.rules import BALANCE, DEADLINE, LOAD, SHIFT
from islands.search.tour import decode


def recounted(instance, tour):
    """Cost without the vehicles', overload, overtime, lateness and, if it counts, the longest."""
    solution = decode(instance, tour)
    served = [step.task for r in solution.routes for step in r.steps if not isinstance(step, Dump)]
    assert sorted(served) == list(range(1, len(instance.tasks) + 1))
    for kind in instance.fleet:
        assert sum(route.vehicle == kind.name for route in solution.routes) <= (kind.count or 10**9)
    rows = [(route.duration, *_excesses(instance, route)) for route in solution.routes]
    return *map(sum, zip(*rows, strict=True)), solution.longest * instance.balance


def _excesses(instance, route):
    kind = base_of(instance, route).vehicle
    trips, clock, done = [0], 0, dict.fromkeys(instance.deadlines, 0)
    for part in itinerary(instance, route):
        if isinstance(part, Dump):
            trips.append(0)
        clock += instance.dump_cost if isinstance(part, Dump) else part.cost
        if getattr(part, "task", None):
            task = instance.tasks[part.task - 1]
            trips[-1] += task.demand
            done |= {due: clock for due in done if task.deadline and task.deadline <= due}
    gross_from = kind.capacity + 3 * instance.total_demand // len(instance.tasks)
    return (
        sum(max(0, load - kind.capacity) + 10 * max(0, load - gross_from) for load in trips),
        max(0, route.duration - (kind.shift or 10**18)),
        sum(max(0, clock - due) for due, clock in done.items()),
    )


def tallied(annealer):
    """The same five of its one individual, as the kernels have kept count."""
    [tally] = annealer.tallies([LOAD, SHIFT, DEADLINE, BALANCE])
    return tally


def assert_true_tally(instance, annealer, tour):
    """A plan in which a vehicle must do what it cannot has to count as one with overtime."""
    try:
        expected = recounted(instance, tour)
    except SolutionError:
        assert tallied(annealer)[2] > 0
    else:
        assert tallied(annealer) == expected
