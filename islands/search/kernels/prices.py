"""The penalties for overload and overtime, which steer themselves."""

from islands.search.kernels.jit import kernel
from islands.search.kernels.plan import Plan
from islands.search.kernels.settings import Moves

HIGHEST_PRICE = 1e9


@kernel
def adapt_prices(plan: Plan, moves: Moves) -> None:
    """Raise a penalty while its rule is broken and lower it while not, toward a steady share."""
    tally = plan.tally
    tally.load_price = max(adapted(tally.load_price, tally.overload, moves), moves.least_load_price)
    tally.time_price = max(adapted(tally.time_price, tally.overtime, moves), moves.least_time_price)


@kernel
def adapted(price: float, excess: int, moves: Moves) -> float:
    push = moves.feasible_share if excess else moves.feasible_share - 1
    return min(price * (1 + moves.price_step * push), HIGHEST_PRICE)
