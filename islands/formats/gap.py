"""How far a cost may be above the optimum: as it is typed, and as it is told."""

import re
from collections.abc import Callable

from islands.formats.text import excerpt
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.result import Result

_PERCENTAGE = re.compile(r"(\d{1,6}(?:[.,]\d{0,9})?|[.,]\d{1,9})\s*%|(0)")


def parse_gap(text: str) -> float:
    """As a share. A bare number could be meant as either, and is refused."""
    if not (match := _PERCENTAGE.fullmatch(text.strip())):
        raise InputError(f"--gap is {excerpt(text)}, but must be a percentage, such as 2%.")
    return float((match[1] or match[2]).replace(",", ".")) / 100


def percentage(cost: int, bound: int) -> str:
    """By which `cost` is above `bound`. It is rounded up, so that it can be promised."""
    digits = 1 if 100 * (cost - bound) >= bound else 2
    parts = -(-100 * 10**digits * (cost - bound) // bound)
    return f"{parts / 10**digits:.{digits}f}%"


def verdict(run: Result | None, instance: Instance, format_cost: Callable[[int], str] = str) -> str:
    """How good a plan is, in a sentence or two. Empty if that is not known."""
    if run is None or run.gap is None or run.bound is None:
        return ""
    if not run.gap:
        return "The plan is optimal: none can cost less."
    plan = "The plan is"
    if any(instance.turns.values()):  # Or its cost would be taken for its distance.
        plan = f"With the prices of turns the plan costs {format_cost(run.cost)}, which is"
    above = f"{plan} at most {percentage(run.cost, run.bound)} above the optimum"
    caveat = ""
    if instance.allotted:
        caveat = " That includes what it costs to keep streets on their routes."
    elif instance.strictness:
        caveat = " That includes what its compact shape costs."
    return f"{above}: none can cost less than {format_cost(run.bound)}.{caveat}"
