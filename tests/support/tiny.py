"""Tiny random instances, and their optimum by a brute force that shares nothing with the solver."""

import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, product

from islands import Edge, InputError, Instance, Vehicle
from tests.support.effort import every

FEATURES = ("one_way", "turns", "dumps", "shift", "fleet", "balance", "end")
FEATURES += ("windy", "junctions", "refills", "depots", "kinds", "fixed_costs", "deadlines")

# All 16,384 mixes would take an hour. These are each pair of rules, and a sample of the rest.
_LARGER = [tuple(random.Random(n).sample(FEATURES, 3 + n % (len(FEATURES) - 2))) for n in range(80)]
MIXES = [(), *combinations(FEATURES, 1), *every(4, [*combinations(FEATURES, 2), *_LARGER])]


def random_instance(seed, features=(), tasks=5, vertices=5):
    """Draw instances until one is valid."""
    rng = random.Random(seed)
    while True:
        try:
            return _draw(rng, set(features), tasks, vertices)
        except InputError:
            continue


def _draw(rng, features, tasks, vertices):
    pairs = [(vertex, rng.randrange(vertex)) for vertex in range(1, vertices)]
    while len(pairs) < max(tasks + 1, vertices + 2):
        pairs.append((rng.randrange(vertices), rng.randrange(vertices)))
    served = set(rng.sample(range(len(pairs)), tasks))
    edges = []
    for index, (u, v) in enumerate(pairs):
        cost = rng.randint(0, 9)
        demand = rng.randint(1, 6) if index in served else 0
        one_way = "one_way" in features and rng.random() < 0.3
        edges.append(
            Edge(u, v, cost, demand, service_cost=cost + rng.randint(0, 3), one_way=one_way)
        )
    for index, edge in enumerate(list(edges)):
        if "windy" in features:
            service = rng.choice([None, edge.service_cost])
            edge = replace(edge, reverse_cost=rng.randint(0, 9), service_cost=service)
        if "deadlines" in features and edge.demand and rng.random() < 0.6:
            edge = replace(edge, deadline=rng.choice([2, 3, 5]) * vertices)
        if "junctions" in features and edge.demand and rng.random() < 0.4:
            edges.append(Edge.junction(edge.u, edge.demand, service_cost=1, deadline=edge.deadline))
            edge = replace(edge, demand=0)
        edges[index] = edge
    rules = {"depot": 0, "capacity": rng.randint(6, 14)}
    if "turns" in features:
        arcs = _arcs(edges)
        joins = [(a, b) for a in arcs for b in arcs if arcs[a][1] == arcs[b][0]]
        rules["turns"] = {
            (a, b): 7 if b == a ^ 1 else rng.choice([0, 0, 0, 2, None]) for a, b in joins
        }
    if features & {"dumps", "refills"}:
        rules["refills"] = "refills" in features
        rules |= {"dump_sites": rng.sample(range(vertices), 2), "dump_cost": rng.randint(0, 5)}
    if "end" in features:
        rules["end"] = rng.choice(["anywhere", rng.randrange(vertices)])
    if "shift" in features:
        rules["shift"] = rng.randint(6, 12) * vertices
    if features & {"fleet", "balance"}:
        rules |= {
            "vehicles": rng.randint(tasks // 3, tasks // 2 + 1),
            "balance": "balance" in features,
        }
    if "depots" in features:
        rules["other_depots"] = rng.sample(range(1, vertices), 2)
    if features & {"kinds", "fixed_costs"}:
        kinds = [Vehicle("van")]
        if "kinds" in features:
            kinds = [_draw_kind(rng, name, edges, tasks, vertices) for name in ("van", "truck")]
        fixed_costs = [0, 5, 40] if "fixed_costs" in features else [0]
        rules["fleet"] = [replace(kind, fixed_cost=rng.choice(fixed_costs)) for kind in kinds]
    return Instance(tuple(edges), **rules)


def _draw_kind(rng, name, edges, tasks, vertices):
    def some_costs():
        changed = rng.sample(range(2 * len(edges)), rng.choice([0, 3]))
        return {arc: rng.choice([None, rng.randint(0, 12)]) for arc in changed}

    return Vehicle(
        name,
        count=rng.choice([None, 1 + tasks // 6, tasks // 2]),
        depots=rng.choice([(), (), (rng.randrange(vertices),)]),
        end=rng.choice([None, None, None, "anywhere"]),
        capacity=rng.choice([None, rng.randint(4, 16)]),
        shift=rng.choice([None, None, rng.randint(6, 12) * vertices]),
        costs=some_costs(),
        service_costs=some_costs(),
    )


def _arcs(edges):
    streets = [(index, edge) for index, edge in enumerate(edges) if not edge.at_junction]
    arcs = {2 * index: (edge.u, edge.v) for index, edge in streets}
    return arcs | {2 * index + 1: (edge.v, edge.u) for index, edge in streets if not edge.one_way}


def _driving(instance, kind, arc):
    edge = instance.edges[arc // 2]
    usual = edge.reverse_cost if arc % 2 and edge.reverse_cost is not None else edge.cost
    return _or_never(kind.costs.get(arc, usual))


def _or_never(cost):
    return math.inf if cost is None else cost


def _deadheads(instance, kind):
    """Floyd's algorithm from the end of each arc or stop to the start of each."""
    arcs = _arcs(instance.edges)
    stops = {"anywhere", *(end for edge in instance.edges for end in (edge.u, edge.v))}
    ends = arcs | {("stop", v): (v, v) for v in stops}
    cost = {}
    for a, b in product(ends, ends):
        turn = instance.turns.get((a, b), 0)
        cost[a, b] = turn if ends[a][1] == ends[b][0] and turn is not None else math.inf
        cost[a, b] = 0 if ends[b][0] == "anywhere" else cost[a, b]
    for via in arcs:
        driving = _driving(instance, kind, via)
        for a, b in product(ends, ends):
            cost[a, b] = min(cost[a, b], cost[a, via] + driving + cost[via, b])
    return cost


def _cheapest_routes(instance, kind, depot):
    """A function from some tasks to the least that they take this kind from this depot."""
    deadhead, edges = _deadheads(instance, kind), instance.edges
    home = ("stop", next(end for end in (kind.end, instance.end, depot) if end is not None))
    depot, sites = ("stop", depot), [("stop", site) for site in instance.dump_sites]
    capacity, shift = kind.capacity or instance.capacity, kind.shift or instance.shift

    def can_call_at(place):
        return deadhead[depot, place] + deadhead[place, depot] + deadhead[place, home] < math.inf

    def services(index):
        edge = edges[index]
        for arc in [2 * index] + [2 * index + 1] * (not edge.one_way and edge.u != edge.v):
            place, driving = (
                ("stop", edge.u) if edge.at_junction else arc,
                _driving(instance, kind, arc),
            )
            usual = driving if edge.service_cost is None else edge.service_cost
            if driving < math.inf and can_call_at(place):
                yield place, _or_never(kind.service_costs.get(arc, usual))

    sites = list(filter(can_call_at, sites))

    @cache
    def arrivals(served):
        """The least cost so far, by where the vehicle is and what it holds, in any order."""
        if not served:
            return {(depot, 0): 0}
        least = defaultdict(lambda: math.inf)
        for index in served:
            for (here, load), cost in arrivals(served - {index}).items():
                for place, service in services(index):
                    state, done = (
                        (place, load + edges[index].demand),
                        cost + deadhead[here, place] + service,
                    )
                    if state[1] <= capacity and done <= _or_never(edges[index].deadline):
                        least[state] = min(least[state], done)
        for ((here, _), cost), site in product(list(least.items()), sites):
            least[site, 0] = min(least[site, 0], cost + deadhead[here, site] + instance.dump_cost)
        return least

    @cache
    def cheapest(group):
        costs = [
            cost + deadhead[here, home] + (0 if instance.dump_sites else instance.dump_cost)
            for (here, load), cost in arrivals(frozenset(group)).items()
            if bool(load) == (instance.refills or not instance.dump_sites)
        ]
        return min((cost for cost in costs if cost <= (shift or 10**9)), default=math.inf)

    return cheapest


def optimum(instance):
    """The least (longest route if balancing else 0, total cost), or None if there is no plan."""
    kinds, usual = instance.fleet or [Vehicle("")], (instance.depot, *instance.other_depots)
    crews = {
        kind.name: [_cheapest_routes(instance, kind, depot) for depot in kind.depots or usual]
        for kind in kinds
    }
    ranks = []
    for groups in filter(
        partial(_keeps_allotment, instance), _partitions(list(instance.task_edges))
    ):
        for drivers in product(kinds, repeat=len(groups)):
            costs = [
                min(cheapest(tuple(group)) for cheapest in crews[kind.name])
                for kind, group in zip(drivers, groups, strict=True)
            ]
            has_vehicles = len(groups) <= (instance.vehicles or 10**9) and all(
                used <= (kind.count or 10**9) for kind, used in Counter(drivers).items()
            )
            if has_vehicles and max(costs) < math.inf:
                fixed = sum(kind.fixed_cost for kind in drivers)
                ranks.append((max(costs) * instance.balance, sum(costs) + fixed))
    return min(ranks, default=None)


def _keeps_allotment(instance, groups):
    allotted = instance.pins or instance.districts
    names = {instance.task_edges[task - 1]: name for task, name in allotted.items()}
    held = [{names[edge] for edge in group if edge in names} for group in groups]
    is_parted = sum(map(len, held)) > len(set(names.values()))
    return all(len(each) < 2 for each in held) and not (instance.pins and is_parted)


def _partitions(items):
    if not items:
        yield []
        return
    for groups in _partitions(items[1:]):
        yield [[items[0]], *groups]
        for index, group in enumerate(groups):
            yield [*groups[:index], [items[0], *group], *groups[index + 1 :]]


def grid(side, capacity=40, seed=0, **rules):
    """A town of `side` by `side` junctions, every street of it a task."""
    rng = random.Random(seed)
    pairs = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    pairs += [(v, v + side) for v in range(side * (side - 1))]
    rows = [(u + 1, v + 1, rng.randint(5, 30), rng.randint(1, 9)) for u, v in pairs]
    return Instance.from_edges(rows, depot=1, capacity=capacity, name=f"grid{side}", **rules)


def judge_text(instance):
    lines = [
        f"NAME : {instance.name}",
        f"VERTICES : {len({end for edge in instance.edges for end in (edge.u, edge.v)})}",
        f"DEPOT : {instance.depot}",
        f"REQUIRED EDGES : {len(instance.tasks)}",
        f"NON-REQUIRED EDGES : {len(instance.edges) - len(instance.tasks)}",
        f"VEHICLES : {-(-instance.total_demand // instance.capacity)}",
        f"CAPACITY : {instance.capacity}",
        f"TOTAL COST OF REQUIRED EDGES : {sum(task.cost for task in instance.tasks)}",
        "NODES COST DEMAND",
        *(f"{edge.u} {edge.v} {edge.cost} {edge.demand}" for edge in instance.edges),
        "END",
    ]
    return "\n".join(lines) + "\n"
