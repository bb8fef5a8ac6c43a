"""When a run must stop, and how far along it is."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Budget:
    """Times are readings of `clock`, or seconds since `started`.

    Attributes:
        time_limit: Seconds for the whole run, or None.
        iterations: Steps for each island, or None. If given they drive the schedule.
        target: A cost at which to stop, or None.
        reserve: Seconds to keep back for what follows the search.
        spent: Seconds that earlier runs took, which this one resumes.
    """

    time_limit: float | None
    iterations: int | None = None
    target: int | None = None
    reserve: float = 0.0
    spent: float = 0.0
    clock: Callable[[], float] = time.monotonic
    started: float = field(default_factory=time.monotonic)
    _anchor: tuple[float, float] | None = None

    def elapsed(self) -> float:
        return self.spent + self.clock() - self.started

    def left(self) -> float:
        """Seconds left to search in."""
        if self.time_limit is None:
            return math.inf
        return self.time_limit - self.reserve - self.elapsed()

    def point(self, ahead: float = 0.0) -> float:
        """The share of the schedule that is over in `ahead` seconds. It begins when first asked."""
        if self._anchor is None:
            self._anchor = min(1.0, self.spent / (self.time_limit or math.inf)), self.left()
        point, length = self._anchor
        return 1 - (1 - point) * max(0.0, self.left() - ahead) / max(length, 1e-9)

    def seconds_until(self, point: float) -> float:
        now = self.point()
        return self.left() * (point - now) / max(1 - now, 1e-12)
