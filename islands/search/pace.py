"""A span, dealt out in batches of steps: compiled code sees neither the clock nor an interrupt.

The clock is `perf_counter`, since on Windows `monotonic` may stand still through a whole batch.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from islands.search.config import Config
from islands.search.jit import IS_INTERPRETED
from islands.search.kernels.settings import Cooling
from islands.search.orders import Span

BATCH = {"ruin": 1_000, "paper": 10_000}
"""A few milliseconds' worth of each kind of step."""


class Pace:
    """Counts the `steps` taken in one span, and knows the `temperature` of the last."""

    def __init__(self, span: Span, age: int, config: Config, cancelled: Callable[[], bool]) -> None:
        self.began = time.perf_counter()
        self.steps = 0
        self.annealing_seconds = 0.0
        self.temperature = span.temperatures[0]
        self._span = span
        self._earlier_steps = age
        self._config = config
        self._cancelled = cancelled
        self._first_step = self.began

    @property
    def age(self) -> int:
        """All the steps that the island has taken."""
        return self._earlier_steps + self.steps

    def is_over(self) -> bool:
        return bool(self.steps) and (self._done() >= 1 or self._cancelled())

    @contextmanager
    def part(self, share: float, stage: Span | None = None) -> Iterator["Pace"]:
        """A pace for this `share` of what is left: through one `stage`, or else through all."""
        span = self._span
        seconds = share * max(0.0, self.began + span.seconds - time.perf_counter())
        steps = span.steps and math.ceil(share * (span.steps - self.steps))
        span = (stage or span)._replace(steps=steps, seconds=seconds)
        yield (part := Pace(span, self.age, self._config, self._cancelled))
        self.steps, self.temperature = self.steps + part.steps, part.temperature
        self.annealing_seconds += (
            time.perf_counter() - part.began if stage else part.annealing_seconds
        )

    def batches(self, until: float, hottest: float = math.inf) -> Iterator[Cooling]:
        """Go on until this share of the span is over."""
        if not self.steps:
            self._first_step = time.perf_counter()
        while not self.steps or (self._done() < until and not self._cancelled()):
            cooling = self._next_batch(until)
            self.temperature = cooling.temperature
            yield cooling._replace(temperature=float(min(cooling.temperature, hottest)))
            self.steps += cooling.steps

    def _done(self) -> float:
        """The share of the span that is over. The time before the first step does not count."""
        if self._span.steps:
            return self.steps / self._span.steps
        seconds = self.began + self._span.seconds - self._first_step
        return (time.perf_counter() - self._first_step) / seconds if seconds > 0 else 1.0

    def _next_batch(self, until: float) -> Cooling:
        config, span, (hot, cold) = self._config, self._span, self._span.temperatures
        steps = BATCH[config.step]
        if span.steps:
            left = max(1, round(until * span.steps) - self.steps)
            steps = min(steps, max(100, span.steps // 30), left)
        elif IS_INTERPRETED:
            steps = 1
        elif self.steps:  # Shorter toward the end, so that other islands need not wait for this.
            steps = min(steps, max(50, int(self.steps * (until / self._done() - 1) / 2)))
        if config.cooling == "auto":
            temperature = hot * (cold / hot) ** min(1.0, self._done())
            return Cooling(temperature, 1.0, config.inner_steps, 0, steps)
        # The published schedule goes by steps alone, round after round.
        levels = max(1, math.ceil(math.log(cold / hot, config.cooling)))
        in_round = self.age % (levels * config.inner_steps)
        level, taken = divmod(in_round, config.inner_steps)
        steps = min(steps, levels * config.inner_steps - in_round)
        temperature = hot * config.cooling**level
        return Cooling(temperature, config.cooling, config.inner_steps, taken, steps)
