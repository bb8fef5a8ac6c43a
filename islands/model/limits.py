"""How large an instance may be. Anything beyond is refused before memory is set aside for it."""

MAX_EDGES = 500_000
MAX_TASKS = 250_000
MAX_DUMP_SITES = 50

MAX_BASES = 100
"""Pairs of a kind of vehicle and a depot that it may use."""

MAX_BASE_TASKS = 5_000_000
"""Bases times tasks. Each base has its own record of every task."""

MAX_DEADLINES = 8
"""Different ones. Every route keeps a clock for each."""

MAX_COST = 500_000_000
"""Of an edge, a turn, and a route to one task and back: tables have 32-bit entries."""

MAX_DEMAND = 10**12
"""Of one task, so that the sum over all tasks fits 64 bits."""

MAX_COMPACTNESS = 100
