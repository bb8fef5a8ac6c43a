"""What a step is made of."""

from typing import NamedTuple


class Moves(NamedTuple):
    """The settings that kernels read. `Config` says what each means."""

    thresholds: tuple[float, float, float, float]
    removed_tasks: int
    string_length: int
    neighbours: int
    reconnections: int
    blink: float
    """The chance of overlooking a place, without which equal ruins would be mended equally."""
    price_factors: tuple[float, float]
    """By which a step multiplies the price of a limit that is kept, and of one that is broken."""
    stint: int
    """Steps that an individual takes before another is drawn. Long stints spare the cache."""


class Cooling(NamedTuple):
    """Take `steps` steps, and multiply the temperature by `factor` after every `inner_steps`."""

    temperature: float
    factor: float
    inner_steps: int
    taken: int
    """Steps already taken at this temperature."""
    steps: int
