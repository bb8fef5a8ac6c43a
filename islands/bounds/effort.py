"""How much work may go into a bound."""

import time
from collections.abc import Callable


class Effort:
    """So many seconds, by a `clock`. Without one they are reckoned from the work that is done,
    which makes the outcome repeatable.
    """

    def __init__(
        self,
        seconds: float,
        clock: Callable[[], float] | None = time.monotonic,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.seconds = seconds
        self.reserve = 0.0
        """Seconds that are kept back for the last certificate."""
        self._cancelled = cancelled
        self._clock = clock
        self._began = clock() if clock else 0.0
        self._reckoned = 0.0

    @property
    def is_repeatable(self) -> bool:
        return self._clock is None

    def reckon(self, seconds: float) -> None:
        """Note what some work usually takes. Callers estimate that from the size of the work."""
        self._reckoned += seconds

    def spent(self) -> float:
        return self._clock() - self._began if self._clock else self._reckoned

    def left(self) -> float:
        return 0.0 if self._cancelled() else max(0.0, self.seconds - self.reserve - self.spent())
