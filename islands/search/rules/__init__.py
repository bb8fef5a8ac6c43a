"""What the search weighs beside the cost. A rule is one file here, and an entry in one list."""

from islands.search.rules.allegiance import ALLEGIANCE
from islands.search.rules.balance import BALANCE
from islands.search.rules.continuity import CONTINUITY
from islands.search.rules.deadline import DEADLINE
from islands.search.rules.fixed_cost import FIXED_COST
from islands.search.rules.load import LOAD
from islands.search.rules.rule import Limit
from islands.search.rules.shift import SHIFT
from islands.search.rules.short_routes import SHORT_ROUTES
from islands.search.rules.territory import TERRITORY

# Each group is compiled only into the variants of the search that need it.
ALWAYS = (LOAD,)
OF_A_DAY = (SHIFT, BALANCE)
OF_FLEETS = (DEADLINE, FIXED_COST)
SHAPE = (TERRITORY, CONTINUITY, SHORT_ROUTES, ALLEGIANCE)

RULES = (BALANCE, LOAD, SHIFT, *OF_FLEETS, *SHAPE)
"""A plan has an account for each, in this order. Those of the limits must stand together."""

LIMITS = tuple(rule for rule in RULES if isinstance(rule, Limit))
"""A plan may break these for a price, but is no answer while it does. If it is only late, it is
kept for want of a better."""
