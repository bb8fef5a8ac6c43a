"""What a step is made of."""

from typing import NamedTuple


class Moves(NamedTuple):
    """The settings that kernels read. `Config` says what each means."""

    paper: bool
    thresholds: tuple[float, float, float, float]
    removed_tasks: int
    string_length: int
    neighbours: int
    reconnections: int
    feasible_share: float
    whole_routes: bool
    """Whether an insertion looks through every route with room, or only beside near tasks."""
    knobs: tuple[float, float, float, float, float, float]


class Cooling(NamedTuple):
    """Take `steps` steps, and multiply the temperature by `factor` after every `inner_steps`."""

    temperature: float
    factor: float
    inner_steps: int
    steps: int
