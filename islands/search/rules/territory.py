"""Each route keeps to a neighbourhood. The excess is the price of parted ties and of strays.

Patches cannot be kept count of link by link. So each route's home is found when a plan is loaded,
and for that span a task is a stray on any route whose home it did not touch.
"""

from islands.search.jit import kernel, subroutine
from islands.search.plan import ABSENT, Plan, Record
from islands.search.problem import Problem, Records
from islands.search.rules.rule import Change, Rule, at_face_value, is_compact


@kernel
def added(problem: Problem, plan: Plan, account: Record, change: Change) -> int:
    if change.task >= problem.tasks or plan.nodes[change.task].route == change.into:
        return 0
    shape, task, nodes, homes = problem.shape, change.task, plan.nodes, plan.homes
    ties = shape.ties[shape.first_ties[task] : shape.first_ties[task + 1]]
    new_rent = rent(ties, nodes, homes, task, change.into)
    return new_rent - rent(ties, nodes, homes, task, nodes[task].route)


@subroutine
def rent(ties: Records, nodes: Records, homes: Records, task: int, route: int) -> int:
    """What `task` pays to be on `route`. A tie counts only while both its tasks are placed."""
    if route == ABSENT:
        return 0
    parted, welcome = 0, homes[task].route == route
    for index in range(len(ties)):
        tie = ties[index]
        other = nodes[tie.other].route
        parted += tie.weight * ((other != route) & (other != ABSENT))
        welcome |= homes[tie.other].route == route
    return parted if welcome else parted + int(homes[task].fine)


TERRITORY = Rule(applies=is_compact, price=at_face_value, added=added, reads_cost=True)
