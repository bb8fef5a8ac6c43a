"""All rules as one: what the moves ask of them, and how their prices are set and steer themselves.

Numba cannot loop over a list of functions. So a sum over rules is a chain of kernels, each of which
asks one rule and calls the next. Inlined, that is as fast as writing the terms out.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from islands.search.jit import kernel
from islands.search.plan import ABSENT, Plan, seen_from
from islands.search.problem import Problem, Records
from islands.search.rules import ALWAYS, LIMITS, OF_A_DAY, OF_FLEETS, RULES, SHAPE
from islands.search.rules.balance import BALANCE, ranked_longest
from islands.search.rules.deadline import DEADLINE
from islands.search.rules.load import LOAD
from islands.search.rules.rule import Change, Limit, Rule, Stage, change_of

ACCOUNTS = len(RULES)
FIRST_OF_FLEETS, FIRST_OF_SHAPE = RULES.index(OF_FLEETS[0]), RULES.index(SHAPE[0])
FIRST_LIMIT, LAST_LIMIT = RULES.index(LIMITS[0]), RULES.index(LIMITS[-1])
LOAD_ACCOUNT, BALANCE_ACCOUNT, DEADLINE_ACCOUNT = map(RULES.index, (LOAD, BALANCE, DEADLINE))

_Sum: TypeAlias = Callable[[Problem, Plan, Change], float]
Some = TypeVar("Some", bound=Rule)

_ranked_longest = kernel(ranked_longest)
_APPLIES = {rule: kernel(rule.applies) for rule in RULES}


def open_accounts(
    accounts: Records, problem: Problem, stage: Stage, learnt: Sequence[Mapping[str, float]]
) -> None:
    """Set the prices in a row of `accounts` for each plan, and keep those that it has `learnt`."""
    for rule, column in zip(RULES, accounts.T, strict=True):
        if not rule.applies(problem):
            continue
        column["price"] = price = rule.price(problem, stage)
        if isinstance(rule, Limit):
            column["price"] = [prices.get(rule.price_name, price) for prices in learnt]
            column["least_price"] = rule.floor * price
            column["most_price"] = rule.ceiling(problem, stage)


def learnt_prices(accounts: Records) -> dict[str, float]:
    """The prices of the limits in force, from the accounts of one plan."""
    prices = zip(LIMITS, accounts["price"][FIRST_LIMIT:].tolist(), strict=False)
    return {limit.price_name: price for limit, price in prices if price}


@kernel
def _nothing(problem: Problem, plan: Plan, change: Change) -> float:
    return -0.0  # Unlike 0.0 it changes no sum, so the compiler may drop it.


def _pricing(rules: Sequence[Rule]) -> _Sum:
    if not rules:
        return _nothing
    rule, others = rules[0], _pricing(rules[1:])
    slot, applies, added = RULES.index(rule), _APPLIES[rule], rule.added

    @kernel
    def price_of(problem: Problem, plan: Plan, change: Change) -> float:
        account, price = plan.accounts[slot], others(problem, plan, change)
        if applies(problem):
            price += account.price * added(problem, plan, account, change)
        return price

    return price_of


def _booking(rules: Sequence[Rule]) -> _Sum:
    if not rules:
        return _nothing
    rule, others = rules[0], _booking(rules[1:])
    slot, applies, added = RULES.index(rule), _APPLIES[rule], rule.added

    @kernel
    def book(problem: Problem, plan: Plan, change: Change) -> float:
        account = plan.accounts[slot]
        if applies(problem):
            account.excess += added(problem, plan, account, change)
        return others(problem, plan, change)

    return book


def _faulting(limits: Sequence[Limit]) -> _Sum:
    if not limits:
        return _nothing
    slot, is_broken_by = RULES.index(limits[0]), limits[0].is_broken_by
    others = _faulting(limits[1:])

    @kernel
    def faults(problem: Problem, plan: Plan, change: Change) -> float:
        broken = plan.accounts[slot].excess > 0 and is_broken_by(problem, plan, change.route)
        return int(broken) + others(problem, plan, change)

    return faults


def _over_groups(chain: Callable[[Sequence[Some]], _Sum], rules: Sequence[Some]) -> _Sum:
    always, of_a_day, of_fleets, of_shape = (
        chain([rule for rule in rules if rule in group])
        for group in (ALWAYS, OF_A_DAY, OF_FLEETS, SHAPE)
    )

    @kernel
    def total(problem: Problem, plan: Plan, change: Change) -> float:
        price = always(problem, plan, change)
        if problem.shift is not None:
            price += of_a_day(problem, plan, change)
        if problem.fleet is not None:
            price += of_fleets(problem, plan, change)
        if problem.shape is not None:
            price += of_shape(problem, plan, change)
        return price

    return total


_price_before_cost = _pricing([rule for rule in RULES if not rule.reads_cost])
_faults = _over_groups(_faulting, LIMITS)

detour_price = _over_groups(_pricing, [rule for rule in RULES if rule.reads_cost])
"""What the rules ask on top of `joining_price`, once a task's place is known."""

book = _over_groups(_booking, RULES)
"""Enter a change in every account, just before it is made."""


@kernel
def is_at_fault(problem: Problem, plan: Plan, route: int) -> bool:
    """Whether `route` breaks a limit."""
    if problem.fleet is not None:
        problem = seen_from(problem, plan, route)
    return _faults(problem, plan, change_of(route, route, 0, 0, 0, ABSENT, ABSENT, route)) > 0


@kernel
def joining_price(problem: Problem, plan: Plan, route: int, trip: int, demand: int) -> float:
    """What the rules ask for more `demand` in a trip, wherever in the trip it goes."""
    if problem.fleet is not None:
        problem = seen_from(problem, plan, route)
    change = change_of(route, trip, 0, demand, 0, ABSENT, ABSENT, route)
    return _price_before_cost(problem, plan, change)


@kernel
def accounts_in_use(plan: Plan) -> int:
    """So many of the first accounts can have anything in them."""
    if plan.homes is not None:
        return ACCOUNTS
    if plan.counts is not None:
        return FIRST_OF_SHAPE
    return FIRST_OF_FLEETS


@kernel
def energy(plan: Plan) -> float:
    """What the annealing minimises: the cost, and every excess at its price."""
    penalty = 0.0
    for rule in range(accounts_in_use(plan)):
        penalty += plan.accounts[rule].price * plan.accounts[rule].excess
    return float(plan.tally.cost + penalty)


@kernel
def breach(plan: Plan) -> int:
    """The sum of the excesses over limits. A plan is feasible if this is zero."""
    excess = 0
    for limit in range(FIRST_LIMIT, min(LAST_LIMIT + 1, accounts_in_use(plan))):
        excess += plan.accounts[limit].excess
    return excess


@kernel
def longest_route(problem: Problem, plan: Plan) -> int:
    """As a `Rank` has it."""
    if problem.balance is None:
        return 0
    return _ranked_longest(problem, plan.accounts[BALANCE_ACCOUNT].excess, untidiness(plan))


@kernel
def untidiness(plan: Plan) -> int:
    """The price of the plan's shape, in units of cost."""
    price = 0.0
    for rule in range(FIRST_OF_SHAPE, accounts_in_use(plan)):
        price += plan.accounts[rule].price * plan.accounts[rule].excess
    return int(price)


@kernel
def adapt_prices(plan: Plan, factors: tuple[float, float]) -> None:
    """Lower a limit's price by the first factor while it is kept, or raise it by the second."""
    for limit in range(FIRST_LIMIT, min(LAST_LIMIT + 1, accounts_in_use(plan))):
        account = plan.accounts[limit]
        price = account.price * (factors[1] if account.excess else factors[0])
        account.price = max(min(price, account.most_price), account.least_price)
