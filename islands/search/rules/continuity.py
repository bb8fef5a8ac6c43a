"""A driver finishes a street before starting another. The excess is the price of the breaks.

Every task counts as one break more than it makes. That is a constant of a whole plan, and means
that placing a task never refunds anything, on which the search's shortcuts rely.
"""

from islands.search.jit import kernel
from islands.search.plan import Plan, Record
from islands.search.problem import NO_STREET, Problem
from islands.search.rules.rule import Change, Rule, at_face_value, is_compact


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    return change.breaks * problem.shape.break_price


@kernel
def breaks_added(problem: Problem, before: int, mode: int, behind: int) -> int:
    """By putting `mode` between two others."""
    joins = goes_on(problem, before, mode) + goes_on(problem, mode, behind)
    return 2 - joins + goes_on(problem, before, behind)


@kernel
def goes_on(problem: Problem, mode: int, next_mode: int) -> bool:
    street = problem.shape.streets[mode, 1]
    if street == NO_STREET or street != problem.shape.streets[next_mode, 0]:
        return False
    return not problem.distance[problem.modes[mode].end, problem.modes[next_mode].start]


CONTINUITY = Rule(applies=is_compact, price=at_face_value, added=added, reads_cost=True)
