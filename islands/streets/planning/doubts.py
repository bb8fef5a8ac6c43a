"""Warnings about options that may not be as the planner meant them."""

import math
from collections.abc import Iterator, Mapping, Sequence

from islands.formats.text import counted, some_of
from islands.model.edges import Vertex
from islands.model.instance import Instance
from islands.model.workload import least_service
from islands.streets import units
from islands.streets.costs import Tariff
from islands.streets.kerbs import Pass, count_passes
from islands.streets.loads import Loads
from islands.streets.options import SHARED_WITH_VEHICLES, Options
from islands.streets.roads import LeftOut, Stray, Street


def doubts(
    tasks: Sequence[Street], cut_off: Sequence[LeftOut], strays: Sequence[Stray], options: Options
) -> Iterator[str]:
    if strays:
        yield (
            f"{counted(len(strays), 'point')} cannot be served: see what is left out. "
            "To take in more, raise --point-reach, or add streets with --serve."
        )
    if len(cut_off) > len(tasks):
        yield (
            "most streets to serve are not connected with the depot. Check --depot, the one-way "
            "streets and, for GIS lines, --tolerance."
        )
    for option in SHARED_WITH_VEHICLES.values() if options.vehicle else ():
        if option in options.given and all(option in kind.own for kind in options.vehicle):
            yield f"{option} has no effect, since every vehicle has its own."
    if "dump_time" in options.given and not (options.dump or options.refill):
        yield "--dump-time has no effect without --dump."
    one_way = sum(street.one_way and count_passes(street, options) == 1 for street in tasks)
    if options.both_sides and not (options.both_kerbs or options.points) and one_way:
        yield (
            f"--both-sides serves only one kerb of {counted(one_way, 'one-way street')}. "
            "For both, give --both-kerbs."
        )


def fleet_doubts(
    instance: Instance,
    unfit: Sequence[LeftOut],
    names: Mapping[Vertex, str],
    tariff: Tariff,
    options: Options,
) -> Iterator[str]:
    """`unfit` are the streets that none of the vehicles can serve."""
    if instance.fleet and unfit:
        labels = some_of(each.street.label for each in unfit)
        yield f"no vehicle can serve {counted(len(unfit), 'street')}, left out: {labels}."
    for base in instance.bases if instance.fleet else ():
        if not any(map(base.reaches, instance.task_edges)):
            depot = names.get(base.depot) or f"depot {instance.depots.index(base.depot) + 1}"
            yield f"{base.vehicle.name} can serve nothing from {depot}. Check its size and depot."
    for priority in options.priority if instance.most_routes else ():
        work = least_service(instance, by=priority.within * tariff.scale) / tariff.scale
        if (least := math.ceil(work / priority.within)) > (instance.most_routes or least):
            yield (
                f"the priority {priority.name!r} cannot be met: serving alone takes "
                f"{units.format_time(work)}, which needs {least} vehicles or more. The search will "
                "find the least late plan."
            )


def capacity_doubt(streets: Sequence[Street], loads: Loads, options: Options) -> str | None:
    """A truck that most single streets would overfill has its capacity in the wrong unit."""
    if loads.capacity is None:
        return None
    kind = options.kinds[loads.capacities.index(loads.capacity)]
    served = (street for street in streets if street.to_serve)
    amounts = [loads.of_pass(street, Pass(None, None, street.pickups)) for street in served]
    if 2 * sum(amount > loads.capacity for amount in amounts) <= len(amounts):
        return None
    number, unit = kind.options.capacity or (0, "")
    called = f"{kind.name}'s capacity" if kind.name else "--capacity"
    in_use = units.unit_in(loads.column, units.WEIGHTS) if loads.column else "m"
    likelier = "km" if in_use == "m" else "t" if in_use in ("kg", "lb", "lbs") else None
    advice = (
        f"Did you mean {number:g}{likelier}?"
        if likelier and unit != likelier
        else "Check its unit."
    )
    return (
        f"{called} {kind.options.given['capacity']} is {units.format_number(loads.capacity)}"
        f"{f' {in_use}' if in_use else ''}, less than most single streets need. {advice}"
    )
