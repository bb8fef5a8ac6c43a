"""Cutting streets in two, or in more."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from islands.model.edges import Vertex
from islands.streets import geometry
from islands.streets.roads import Street


class Splitter:
    """Splits streets at new junctions, which it names unlike any of those of `streets`."""

    def __init__(self, streets: Sequence[Street]) -> None:
        self._taken = {end for street in streets for end in (street.u, street.v)}
        self._numbers = count(max([0, *(end for end in self._taken if isinstance(end, int))]) + 1)

    def at(self, street: Street, share: float) -> tuple[Street, Street]:
        """The parts of `street` before and after this share of its length."""
        junction = self.new_junction(street)
        lines = (
            geometry.cut(street.line, share * geometry.length(street.line))
            if street.line
            else ((), ())
        )
        length, demand = share * street.length, share * street.demand
        first, second = (
            replace(street, v=junction, line=lines[0], length=length, demand=demand),
            replace(
                street,
                u=junction,
                line=lines[1],
                length=street.length - length,
                demand=street.demand - demand,
            ),
        )
        if not street.pickups:
            return first, second
        return _with_pickups(first, 0, share), _with_pickups(second, share, 1)

    def evenly(self, street: Street, pieces: int) -> list[Street]:
        done = []
        for remaining in range(pieces, 1, -1):
            piece, street = self.at(street, 1 / remaining)
            done.append(piece)
        return [*done, street]

    def without_loops(self, streets: Iterable[Street]) -> list[Street]:
        """An answer names a direction by its two junctions, so they must differ."""
        return [
            piece
            for street in streets
            for piece in (self.at(street, _middle(street)) if street.u == street.v else [street])
        ]

    def new_junction(self, street: Street) -> Vertex:
        if isinstance(street.u, int):
            return next(self._numbers)
        stem = f"{street.u.split('~')[0]}~"
        name = next(name for n in count(1) if (name := f"{stem}{n}") not in self._taken)
        self._taken.add(name)
        return name


def _with_pickups(part: Street, start: float, end: float) -> Street:
    """A part of a street, with just the pickups between two shares of the whole."""
    pickups = tuple(
        pickup._replace(share=(pickup.share - start) / (end - start))
        for pickup in part.pickups
        if start <= pickup.share < end
    )
    return replace(part, pickups=pickups, to_serve=bool(pickups))


def _middle(street: Street) -> float:
    """The share of `street` at a point near its middle that it already has, if it has one."""
    posts = geometry.mileposts(street.line)
    shares = [post / posts[-1] for post in posts if 0 < post < posts[-1]]
    return min(shares, key=lambda share: abs(share - 0.5), default=0.5)
