"""Tasks keep to the routes of their teams. The excess is the fines of those that do not.

Which team a route belongs to is settled when a plan is loaded, and holds for that span.
"""

from islands.search.jit import kernel
from islands.search.plan import ABSENT, Plan, Record
from islands.search.problem import Problem
from islands.search.rules.rule import Change, Rule, at_face_value


def applies(problem: Problem) -> bool:
    if problem.shape is None:
        return False
    return len(problem.shape.allegiances) > 0


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    if change.task >= problem.tasks:
        return 0
    own, before = problem.shape.allegiances[change.task], plan.nodes[change.task].route
    is_away = change.into != ABSENT and plan.homes[change.into].team != own.team
    was_away = before != ABSENT and plan.homes[before].team != own.team
    return int(own.fine * (int(is_away) - int(was_away)))


ALLEGIANCE = Rule(applies=applies, price=at_face_value, added=added, reads_cost=True)
