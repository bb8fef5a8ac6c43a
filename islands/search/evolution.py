"""What happens between generations: immigrants arrive, and the fittest replace the least fit."""

from collections.abc import Sequence

import numpy as np

from islands.search.config import Config
from islands.search.orders import UNRANKED, Individual


def fittest(population: Sequence[Individual]) -> Individual:
    return min(population, key=lambda individual: individual.rank)


def admit(
    population: Sequence[Individual],
    immigrants: Sequence[Individual],
    config: Config,
    rng: np.random.Generator,
) -> list[Individual]:
    """Let each immigrant take the place of a resident, if it is the fitter of the two."""
    residents = list(population)
    for immigrant in immigrants:
        if config.replacement == "worst":
            place = max(range(len(residents)), key=lambda index: residents[index].rank)
        else:
            place = int(rng.integers(len(residents)))
        residents[place] = fittest([residents[place], immigrant])
    return residents


def next_generation(
    population: Sequence[Individual], config: Config, rng: np.random.Generator
) -> list[Individual]:
    """Replace the worst share by copies of the best, and let all be ranked afresh."""
    ranked = sorted(population, key=lambda individual: individual.rank)
    places = min(int(config.turnover * len(ranked) + rng.random()), len(ranked) - 1)
    survivors = ranked[: len(ranked) - places]
    copies = [survivors[place % len(survivors)] for place in range(places)]
    return [individual._replace(rank=UNRANKED) for individual in survivors + copies]
