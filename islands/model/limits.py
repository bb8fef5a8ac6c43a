"""How large an instance may be. Anything beyond is refused before memory is set aside for it."""

MAX_EDGES = 200_000
MAX_TASKS = 15_000
MAX_DUMP_SITES = 50

MAX_BASES = 100
"""Pairs of a kind of vehicle and a depot that it may use."""

MAX_DEADLINES = 8
"""Different ones. Every route keeps a clock for each."""

MAX_PLACES = 20_000
"""Rows of the distance matrix. At four bytes an entry that is 1.6 GB. Kinds of vehicle that
drive differently each have a matrix, and share that much."""

MAX_COST = 500_000_000
"""Of an edge, a turn, and the way out to a task or back from it: the matrix has 32-bit entries."""

MAX_DEMAND = 10**12
"""Of one task, so that the sum over all tasks fits 64 bits."""

MAX_COMPACTNESS = 100
