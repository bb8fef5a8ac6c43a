import random
from contextlib import suppress
from dataclasses import replace
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from islands import Route
from islands.formats import answer_lines, parallel_tasks
from islands.formats.instances import read
from islands.model.edges import Edge
from islands.model.errors import InstanceError, SolutionError
from islands.model.instance import Instance
from islands.model.solution import Dump, Serve
from islands.model.verify import recount, verify
from islands.outputs.answer_lines import dumps as as_lines

RING = [Edge(0, 1, 4), Edge(1, 2, 3), Edge(2, 3, 5), Edge(3, 0, 2)]


def read_back(instance, solution):
    return answer_lines.loads(as_lines(solution), "file", instance)


def own_cost(instance, routes):
    """What these routes cost, or None if they are not feasible."""
    with suppress(SolutionError):
        return verify(instance, recount(instance, map(Route, routes)))


def cheapest_by_brute_force(instance, routes):
    passages = [(step.start, step.end) for route in routes for step in route]
    stops = [(), *((Dump(site),) for site in instance.dump_sites)]
    costs = []
    for tasks in permutations(range(1, len(passages) + 1)):
        ends = [{instance.tasks[task - 1].u, instance.tasks[task - 1].v} for task in tasks]
        if ends != list(map(set, passages)):
            continue
        for visits in product(stops, repeat=len(tasks)):
            parts = ((Serve(t, *p), *v) for t, p, v in zip(tasks, passages, visits, strict=True))
            costs.append(own_cost(instance, [sum((next(parts) for _ in r), ()) for r in routes]))
    return min((cost for cost in costs if cost is not None), default=None)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.integers(0, 10**6))
def test_the_lines_read_as_the_cheapest_feasible_plan_that_they_can_stand_for(seed):
    rng = random.Random(seed)
    tasks = [
        Edge(
            *rng.choice([(0, 1), (1, 0), (2, 3)]),
            cost=6,
            demand=rng.randint(1, 6),
            service_cost=rng.randint(6, 12),
            one_way=rng.random() < 0.3,
        )
        for _ in range(4)
    ]
    instance = Instance(
        (*tasks, *RING), depot=0, capacity=8, dump_sites=rng.choice([(), (2,), (1, 3)]), dump_cost=3
    )
    with suppress(InstanceError):
        instance = replace(instance, shift=rng.choice([None, 35, 45]))
    steps = [Serve(number, task.u, task.v) for number, task in enumerate(tasks, 1)]
    rng.shuffle(steps)
    cut = rng.randint(1, 3)
    routes = [steps[:cut], steps[cut:]]
    found = read_back(instance, recount(instance, map(Route, routes)))
    assert own_cost(instance, [route.steps for route in found.routes]) == (
        cheapest_by_brute_force(instance, routes)
    )


def test_the_reader_says_when_it_gives_up(monkeypatch, caplog):
    monkeypatch.setattr(parallel_tasks, "_MAX_APPRAISALS", 0)
    instance = Instance((Edge(0, 1, 1, 1), Edge(0, 1, 1, 2)), depot=0, capacity=2)
    read_back(instance, recount(instance, [Route([Serve(1, 0, 1)]), Route([Serve(2, 0, 1)])]))
    assert "too many ways" in caplog.text


@pytest.mark.parametrize("name", ["beijing/Beijing-1.txt", "dump-sites/Act-IF-b.txt"])
def test_full_vehicles_on_a_public_instance_read_back_as_feasible(data_dir, name):
    instance = replace(read(data_dir / "benchmarks" / name), shift=None)
    routes, loads = [], []
    for number, task in enumerate(instance.tasks, 1):
        fitting = (r for r, load in enumerate(loads) if load + task.demand <= instance.capacity)
        if (route := next(fitting, len(loads))) == len(loads):
            routes.append([])
            loads.append(0)
        routes[route].append(Serve(number, task.u, task.v))
        loads[route] += task.demand
    written = recount(instance, [Route([*r, *map(Dump, instance.dump_sites[:1])]) for r in routes])
    found = read_back(instance, written)
    assert own_cost(instance, [route.steps for route in found.routes]) <= written.cost
