"""Where a truck may turn and at what price, and where it must not go just to turn or to pass."""

from collections.abc import Sequence
from typing import NamedTuple

from islands.model.edges import Arc, Turns, Zones
from islands.streets.account import Account
from islands.streets.costs import Tariff
from islands.streets.options import Options
from islands.streets.planning.lanes import Layout
from islands.streets.planning.map_edge import cut_off, turning_doubts
from islands.streets.planning.moves import Moves, State
from islands.streets.planning.zones import find_zones, tips_of
from islands.streets.roads import Roads
from islands.streets.turns import Manoeuvre, Turn


class Turning(NamedTuple):
    """Each turn that is allowed, and the three fields of an `Instance` that follow from them."""

    manoeuvres: dict[tuple[Arc, Arc], Manoeuvre]
    turns: Turns
    zones: Zones
    new_prices: frozenset[tuple[Arc, Arc]]


def turning_of(
    roads: Roads,
    moves: Moves,
    circuits: Sequence[Sequence[State]],
    layout: Layout,
    tariff: Tariff,
    options: Options,
    account: Account,
) -> Turning:
    tips = tips_of(moves, circuits)
    cut = cut_off(roads, moves, tips)
    for doubt in turning_doubts(moves, tips, cut):
        account.warn(doubt)
    manoeuvres = layout.manoeuvres({moves.head(state) for state in cut})
    turns = layout.turns(manoeuvres, tariff)

    # Where every turn is free, nobody would drive into a dead end for one.
    zones = layout.zones(find_zones(moves, circuits, tips if turns else set()))

    # Release 0.1.0 charged nothing for these turns, and its answers must still verify.
    new = layout.turns_round(cut)
    if roads.newly_located and options.u_turn_penalty is None:
        new = {pair for pair, manoeuvre in manoeuvres.items() if manoeuvre.turn is Turn.U_TURN}
    return Turning(manoeuvres, turns, zones, frozenset(pair for pair in new if turns.get(pair)))
