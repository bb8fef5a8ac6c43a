"""How often a street is served, and along which kerb each time."""

from typing import Literal, NamedTuple, TypeAlias

from islands.streets.options import Options
from islands.streets.roads import Pickup, Street

Kerb: TypeAlias = Literal["left", "right", "middle"]
"""As the driver sees it. A pass down the `middle` is along neither kerb."""

KERB_WORDS: dict[Kerb | None, str] = {
    "left": "left kerb",
    "right": "right kerb",
    "middle": "down the middle",
    None: "",
}


class Pass(NamedTuple):
    """One task on a street. `way` is 0 from `u` to `v`, 1 from `v` to `u`, or None for either."""

    way: int | None
    kerb: Kerb | None
    pickups: tuple[Pickup, ...] = ()


def count_passes(street: Street, options: Options) -> int:
    """By the street's class, or a column, or the number for all, or else by the two switches."""
    if count := street.by_class(options.passes) or street.passes or options.passes.get(""):
        return count
    twice = options.both_kerbs if street.one_way else options.both_sides
    return 2 if twice else 1


def passes_of(street: Street, options: Options) -> list[Pass]:
    """The passes that serve `street`. If it has pickups, only the passes that have some."""
    passes = _all_passes(street, options)
    if not street.pickups:
        return passes
    if len(passes) == 1:
        sides = {pickup.on_right for pickup in street.pickups}
        kerb: Kerb = "right" if street.pickups[0].on_right else "left"
        return [Pass(None, kerb if street.one_way and len(sides) == 1 else None, street.pickups)]
    kerbside = []
    for way, side, _ in passes[:2]:
        on_right = (side == "right") == (way == 0)
        if pickups := tuple(each for each in street.pickups if each.on_right == on_right):
            kerbside.append(Pass(way, side, pickups))
    return kerbside


def _all_passes(street: Street, options: Options) -> list[Pass]:
    """The kerbs come first. A two-way street's passes go each way by turns."""
    count = count_passes(street, options)
    near: Kerb = options.traffic
    far: Kerb = "left" if near == "right" else "right"
    if count == 1:
        return [Pass(None, near if options.both_sides and street.one_way else None)]
    if street.one_way:
        return [Pass(0, near), Pass(0, far), *[Pass(0, "middle")] * (count - 2)]
    inner = [Pass(0, "middle"), Pass(1, "middle")] * (count // 2 - 1)
    return [Pass(0, near), Pass(1, near), *inner, *[Pass(None, "middle")] * (count % 2)]
