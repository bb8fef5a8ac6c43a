"""The page's scene for an instance without coordinates."""

import cmath
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Literal

from islands.model.deadlines import milestones
from islands.model.edges import Edge, Vertex
from islands.model.instance import Instance
from islands.model.itinerary import Drive, itinerary
from islands.model.solution import Dump, Route, Serve, Solution
from islands.outputs.page.layout import lay_out
from islands.outputs.page.scene import Deadline, Marker, RouteView, Row, Scene, drive_code, packed

_TYPICAL_EDGE = 1000
"""Its length in the scene, whose coordinates are whole numbers."""


def scene_of(instance: Instance, solution: Solution, first: int) -> Scene:
    """`first` is the number of the first route."""
    positions = positions_of(instance.edges, instance.depots)
    served = [step for route in solution.routes for step in route.steps if isinstance(step, Serve)]
    followed = [list(itinerary(instance, route)) for route in solution.routes]
    drives = [part for parts in followed for part in parts if isinstance(part, Drive)]
    deadhead = sum(drive.cost for drive in drives if not drive.task)
    return Scene(
        title=instance.name,
        totals={
            "Cost": f"{solution.cost:,}",
            "Routes": f"{len(solution.routes):,}",
            "Tasks": f"{len(served):,}",
            "Deadheading": f"{deadhead / (sum(drive.cost for drive in drives) or 1):.0%}",
        },
        territories="",
        deadlines=[
            Deadline(text=f"Due by {due:,}: done at {done:,}.", missed=done > due)
            for due, done, _, _ in milestones(instance, solution)
        ],
        credit="",
        lines=list(edge_lines([(edge.u, edge.v) for edge in instance.edges], positions)),
        names=[],
        junctions=junction_labels(positions),
        markers=markers(instance, positions, {}),
        left_out=[],
        strays=[],
        account={},
        warnings=[],
        route_headings=["Cost", "Load", "Tasks"],
        cue_headings=["Cost", "Load"],
        routes=[
            _route(instance, number, *pair)
            for number, pair in enumerate(zip(solution.routes, followed, strict=True), first)
        ],
        ruler=[],
        cost_unit=(1, ""),
    )


def positions_of(edges: Sequence[Edge], depots: Sequence[Vertex]) -> dict[Vertex, complex]:
    """Towns with no road between them are drawn as if a long one joined their depots."""
    points, far = lay_out(edges, depots[0]), 2 * max(edge.cost for edge in edges)
    if apart := [Edge(depots[0], depot, far) for depot in depots if depot not in points]:
        points = lay_out([*edges, *apart], depots[0])
    return {vertex: point * _TYPICAL_EDGE for vertex, point in points.items()}


def junction_labels(positions: Mapping[Vertex, complex]) -> list[tuple[str, int, int]]:
    return [(str(vertex), round(at.real), round(-at.imag)) for vertex, at in positions.items()]


def markers(
    instance: Instance, positions: Mapping[Vertex, complex], names: Mapping[Vertex, str]
) -> list[Marker]:
    def marker(kind: Literal["depot", "dump", "end"], stop: Vertex, label: str) -> Marker:
        is_named = stop in names and (kind == "depot" or stop not in instance.depots)
        return Marker(
            kind=kind, label=names[stop] if is_named else label, at=packed([positions[stop]])
        )

    site, several = "Refill" if instance.refills else "Dump", len(instance.depots) > 1
    return [
        *(marker("dump", stop, f"{site} {n}") for n, stop in enumerate(instance.dump_sites, 1)),
        *(marker("end", stop, "End") for stop in instance.end_stops),
        *(
            marker("depot", stop, f"Depot {n}" if several else "Depot")
            for n, stop in enumerate(instance.depots, 1)
        ),
    ]


def edge_lines(
    ends: Iterable[tuple[Vertex, Vertex]], positions: Mapping[Vertex, complex]
) -> Iterator[list[int]]:
    """A line for each edge: parallel ones bow apart, and one that has no position is empty."""
    drawn: Counter[frozenset[Vertex]] = Counter()
    for u, v in ends:
        if u not in positions or v not in positions:
            yield []
            continue
        start, end, earlier = positions[u], positions[v], drawn[frozenset((u, v))]
        drawn[frozenset((u, v))] += 1
        if u == v:
            radius = cmath.rect(0.15 * _TYPICAL_EDGE, earlier)
            yield packed(start + radius - radius * 1j ** (step / 3) for step in range(13))
        elif earlier:
            bow = 0.5j * earlier * (end - start)
            shares = (step / 6 for step in range(7))
            yield packed(
                start + (end - start) * share + bow * share * (1 - share) for share in shares
            )
        else:
            yield packed([start, end])


def _route(
    instance: Instance, number: int, route: Route, parts: Sequence[Drive | Dump]
) -> RouteView:
    drives = [part for part in parts if isinstance(part, Drive)]
    tasks = sum(drive.task is not None for drive in drives)
    depot = "" if route.depot is None else f"Depot {instance.depots.index(route.depot) + 1}"
    return RouteView(
        number=number,
        crew=" from ".join(filter(None, [route.vehicle, depot])),
        remarks=[],
        sides=[],
        figures=[f"{route.cost:,}", f"{route.load:,}", f"{tasks:,}"],
        drives=[
            drive_code(drive.arc // 2, backward=drive.arc % 2 == 1, serving=drive.task is not None)
            for drive in drives
        ],
        cues=list(_cues(instance, parts)),
    )


def _cues(instance: Instance, parts: Sequence[Drive | Dump]) -> Iterator[Row]:
    """A row for each task, each dump visit and each run of deadheading."""
    load = 0
    for key, group in groupby(parts, _purpose):
        if isinstance(key, Dump):
            load = 0
            cells = [f"{instance.dump_cost:,}", "0"]
            yield Row(
                action="dump",
                turn="",
                kerb="",
                title=f"{'Refill' if instance.refills else 'Empty'} at {key.site}",
                note="",
                cells=cells,
                drives=0,
            )
            continue
        drives = [part for part in group if isinstance(part, Drive)]
        load += instance.tasks[key - 1].demand if key else 0
        yield Row(
            action="serve" if key else "drive through",
            turn="",
            kerb="",
            title=f"{_tail(instance, drives[0].arc)} → {_tail(instance, drives[-1].arc ^ 1)}",
            note=f"task {key}" if key else "",
            cells=[f"{sum(drive.cost for drive in drives):,}", f"{load:,}"],
            drives=len(drives),
        )


def _purpose(part: Drive | Dump) -> int | Dump | None:
    return part.task if isinstance(part, Drive) else part


def _tail(instance: Instance, arc: int) -> Vertex:
    edge = instance.edges[arc // 2]
    return edge.v if arc % 2 else edge.u
