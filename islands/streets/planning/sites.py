"""Where each kind of vehicle starts and ends, and where all of them empty or refill."""

from typing import NamedTuple

from islands.model.edges import ANYWHERE, Vertex
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.planning.moves import Moves
from islands.streets.planning.splitting import Splitter
from islands.streets.planning.stops import Stops
from islands.streets.roads import Roads, Street
from islands.streets.units import Units


class Sites(NamedTuple):
    """The stops, and the `streets` as they have been split for them.

    Attributes:
        depots_of: For each kind of vehicle, the depots that it may use.
        end_of: For each kind, where its routes end, or None if at their depot.
        names: Of the stops that the planner gave in words.
    """

    depots_of: list[tuple[Vertex, ...]]
    end_of: list[Vertex | None]
    dumps: tuple[Vertex, ...]
    streets: list[Street]
    names: dict[Vertex, str]

    @property
    def depots(self) -> list[Vertex]:
        return list(dict.fromkeys(depot for depots in self.depots_of for depot in depots))

    @property
    def stops(self) -> list[Vertex]:
        ends = [end for end in self.end_of if end is not None and end != ANYWHERE]
        return [*self.depots, *self.dumps, *ends]


def place_sites(
    roads: Roads, splitter: Splitter, units: Units, options: Options, account: Account
) -> Sites:
    """A kind of vehicle that names no depot, in a job that has none, may use any other's."""
    stops = Stops(roads, Moves(roads.streets, roads.restrictions), splitter, units)
    kinds = [kind.options for kind in options.kinds]
    texts = list(dict.fromkeys(text for kind in kinds for text in kind.depot))
    depots = stops.place_depots(texts)
    depots_of = [[depots[texts.index(text)] for text in kind.depot] or depots for kind in kinds]
    dumps = []
    for flag, wanted in (("--dump", options.dump), ("--refill", options.refill)):
        for text in wanted:
            dumps += depots if text == "depot" else [stops.place_stop(flag, text)]

    def end(text: str) -> Vertex | None:
        if text.casefold() == "depot":
            return None
        return ANYWHERE if text.casefold() == "anywhere" else stops.place_stop("--end", text)

    ends = {text: end(text) for text in dict.fromkeys(kind.end or "depot" for kind in kinds)}
    account.warnings += stops.warnings
    end_of = [ends[kind.end or "depot"] for kind in kinds]
    own = [tuple(dict.fromkeys(each)) for each in depots_of]
    return Sites(own, end_of, tuple(dumps), stops.streets, stops.names)
