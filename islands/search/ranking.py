"""The rank of a tour, for the coordinator, which runs no kernels.

The rules are imported late: they load Numba, which is slow, and by then that has been done.
"""

from islands.search.orders import Answer, Rank
from islands.search.problem import Problem
from islands.search.shape import untidiness
from islands.search.tour import Tour, route_costs


def assess(problem: Problem, tour: Tour) -> Answer | None:
    """`tour` with its rank, or None if it breaks a limit other than by being late."""
    from islands.search.rules import LIMITS
    from islands.search.rules.deadline import DEADLINE

    is_kept = all(limit.is_kept_by(problem, tour) for limit in LIMITS if limit is not DEADLINE)
    return Answer(rank_of(problem, tour), tour) if is_kept else None


def rank_of(problem: Problem, tour: Tour) -> Rank:
    from islands.search.rules.balance import ranked_longest
    from islands.search.rules.deadline import lateness_of
    from islands.search.rules.fixed_cost import fixed_costs_of

    costs, shape = route_costs(problem, tour), untidiness(problem, tour)
    total = int(costs.sum()) + fixed_costs_of(problem, tour) + shape
    longest = ranked_longest(problem, int(costs.max()), shape)
    return Rank(lateness_of(problem, tour), longest, total, shape)
