"""What a run is asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from pathlib import Path

from islands.model.errors import InputError
from islands.model.result import Progress
from islands.model.solution import Solution


@dataclass(frozen=True, kw_only=True)
class Request:
    """All that is not in a `Config`. `islands.solve` describes most of it.

    Attributes:
        actors: How many there may be, if that is fewer than the islands.
        warm_start: A solution that the caller has verified.
        started: When the clock of the time limit began, by `time.monotonic`.
        afterwards: Seconds of the limit to leave for the caller.
        interrupted: Asked often whether to stop early.
    """

    iterations: int | None = None
    target: int | None = None
    bound: bool | None = None
    gap: float | None = None
    address: str | None = None
    actors: int | None = None
    checkpoint: Path | None = None
    warm_start: Solution | None = None
    draft: Solution | None = None
    may_change: bool = False
    progress: Callable[[Progress], object] | None = None
    warn: Callable[[str], object] | None = None
    started: float
    afterwards: float = 0.0
    interrupted: Callable[[], bool] = lambda: False

    def __post_init__(self) -> None:
        if self.iterations is not None and not (self.iterations >= 1 and self.iterations % 1 == 0):
            raise InputError(
                f"iterations is {self.iterations}, but must be a whole number, at least 1."
            )
        if self.gap is not None and not (isinstance(self.gap, Real) and 0 <= self.gap < math.inf):
            raise InputError(f"gap is {self.gap!r}, but must be a share, such as 0.02 for 2%.")
        if self.warm_start and self.draft:
            raise InputError("a search begins from a warm start or from a draft. Give one.")
        if self.gap is not None and self.bound is False:
            raise InputError("--gap is measured from the bound, and so cannot go with --no-bound.")
