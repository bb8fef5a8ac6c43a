"""`islands.solve`."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from islands.archipelago.request import Request
from islands.archipelago.run import Run
from islands.model.instance import Instance
from islands.model.result import Progress, Result
from islands.model.solution import Solution
from islands.model.verify import verify
from islands.search.config import Config


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    config: Config | str | os.PathLike[str] = "default",
    iterations: int | None = None,
    target: int | None = None,
    gap: float | None = None,
    bound: bool | None = None,
    address: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    warm_start: Solution | None = None,
    draft: Solution | None = None,
    may_change: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Search for the cheapest routes, and return the best, verified.

    Ctrl-C ends the search early, and the result's `ending` then says "interrupt".

    Args:
        time_limit: Seconds for the whole call: 60 by default, and no limit with `iterations`.
        seed: Of all randomness, 0 by default.
        workers: How many islands. By default one for each CPU, 8 at most. One needs no Ray.
        config: A `Config`, "default", "paper" or a TOML file. The arguments above beat it.
        iterations: Steps for each island. The answer then depends on seed and settings alone.
        target: Stop at a plan that costs no more than this.
        gap: Stop at a plan that is proved to be within this share of the optimum: 0.02 is 2%.
        bound: Whether to prove a lower bound beside the search, and stop on reaching it. By default
            yes, but for the published method and under `balance`.
        address: The head of a Ray cluster. By default the Ray that this program has started,
            else `RAY_ADDRESS`, else a private Ray that ends with the call.
        checkpoint: A file in which to save the search, and from which to resume it.
        warm_start: A solution to begin from. The result is never dearer, unless the instance
            has a `compactness` other than 0 or "auto".
        draft: Routes to begin from, which need not be whole or feasible, such as `StreetMap.match`
            gives. They are mended, keep their names, and change little.
        may_change: Whether the `draft` may be changed as much as it pays.
        progress: Called about five times a second, in the calling thread. It may raise
            `KeyboardInterrupt` to stop.

    Raises:
        InputError: A setting, the checkpoint or the cluster cannot be used.
        SolutionError: `warm_start` is not a solution of `instance`.
        NoPlanError: No plan within the fleet was found.
    """
    started = time.monotonic()
    if not isinstance(instance, Instance):
        raise TypeError(
            f"solve needs an Instance, not a {type(instance).__name__}: "
            "pass islands.read(path), or the `instance` of a StreetMap."
        )
    given: dict[str, Any] = {"time_limit": time_limit, "seed": seed, "workers": workers}
    config = config if isinstance(config, Config) else Config.load(config)
    config = replace(config, **{key: value for key, value in given.items() if value is not None})
    if warm_start:
        verify(instance, warm_start)
    request = Request(
        iterations=iterations,
        target=target,
        gap=gap,
        bound=bound,
        address=address,
        checkpoint=None if checkpoint is None else Path(checkpoint),
        warm_start=warm_start,
        draft=draft,
        may_change=may_change,
        progress=progress,
        started=started,
    )
    return Run(instance, config, request).solve()
