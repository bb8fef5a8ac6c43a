"""What a bound can do for an instance. A run asks as it starts, so this loads no HiGHS."""

from islands.model.errors import InputError
from islands.model.instance import Instance


def refuse_balance(instance: Instance) -> None:
    if instance.balance:
        raise InputError(
            "--balance minimises the longest route, and a bound is of the total cost. "
            "Leave one of them out."
        )


def is_postman(instance: Instance) -> bool:
    """Whether one route may do all, and nothing is lost by relaxing but for rules of access."""
    base, *others = instance.bases
    capacity = base.vehicle.capacity or instance.total_demand
    limits = others, base.vehicle.shift, instance.dump_sites, instance.deadlines, instance.allotted
    is_plain = base.end == base.depot and not any(instance.turns.values())
    return is_plain and capacity >= instance.total_demand and not any(limits)
