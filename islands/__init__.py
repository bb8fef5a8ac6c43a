"""Islands: capacitated arc routing by evolutionary simulated annealing.

    import islands

    result = islands.solve(islands.read("inst.dat"), time_limit=10, workers=4)

The names here are the public API. Each loads on first use, so that importing costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from islands.version import __version__

if TYPE_CHECKING:
    from islands.archipelago.api import solve
    from islands.bounds.api import bound, verify_bound
    from islands.formats.answers import read_solution
    from islands.formats.instances import read
    from islands.job.api import Job, read_job, write_job
    from islands.model.edges import Edge
    from islands.model.errors import InputError, IslandsError, NoPlanError, SolutionError
    from islands.model.instance import Instance
    from islands.model.result import Progress, Result
    from islands.model.solution import Dump, Route, Serve, Solution
    from islands.model.vehicle import Vehicle
    from islands.model.verify import verify
    from islands.outputs import write
    from islands.search.config import Config
    from islands.search.mending import mend
    from islands.streets import MapReader, StreetMap, read_streets
    from islands.streets.replanning.comparison import Comparison
    from islands.streets.replanning.plan import StreetPlan, read_plan

__all__ = [
    "Comparison",
    "Config",
    "Dump",
    "Edge",
    "InputError",
    "Instance",
    "IslandsError",
    "Job",
    "MapReader",
    "NoPlanError",
    "Progress",
    "Result",
    "Route",
    "Serve",
    "Solution",
    "SolutionError",
    "StreetMap",
    "StreetPlan",
    "Vehicle",
    "__version__",
    "bound",
    "mend",
    "read",
    "read_job",
    "read_plan",
    "read_solution",
    "read_streets",
    "solve",
    "verify",
    "verify_bound",
    "write",
    "write_job",
]

_HOMES = {
    "archipelago.api": ["solve"],
    "bounds.api": ["bound", "verify_bound"],
    "formats.answers": ["read_solution"],
    "formats.instances": ["read"],
    "job.api": ["Job", "read_job", "write_job"],
    "model.edges": ["Edge"],
    "model.errors": ["InputError", "IslandsError", "NoPlanError", "SolutionError"],
    "model.instance": ["Instance"],
    "model.result": ["Progress", "Result"],
    "model.solution": ["Dump", "Route", "Serve", "Solution"],
    "model.vehicle": ["Vehicle"],
    "model.verify": ["verify"],
    "outputs": ["write"],
    "search.config": ["Config"],
    "search.mending": ["mend"],
    "streets": ["MapReader", "StreetMap", "read_streets"],
    "streets.replanning.comparison": ["Comparison"],
    "streets.replanning.plan": ["StreetPlan", "read_plan"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"islands.{module}"), name)
    raise AttributeError(f"module 'islands' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
