"""Closing streets, opening them, and changing their direction, whatever the map says."""

from collections.abc import Mapping
from dataclasses import replace

from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.parsers import OptionError
from islands.streets.planning.edits.finder import Finder, note_edit
from islands.streets.planning.edits.opening import opened
from islands.streets.planning.splitting import Splitter
from islands.streets.roads import LeftOut, Restriction, Roads, Street

_CLOSED = "is closed by an edit"


def with_roadworks(roads: Roads, splitter: Splitter, options: Options, account: Account) -> Roads:
    """A street that is both opened and closed is closed."""
    if options.open:
        roads = opened(roads, splitter, options, account)
    if options.reverse or options.two_way:
        roads = _redirected(roads, options, account)
    if options.close:
        streets = [*roads.streets, *(each.street for each in roads.closed)]
        found = Finder(streets, account).all("close", options.close)
        note_edit(account, "closed", [streets[index] for index in found])
        roads = closing(roads, {index: _CLOSED for index in found if index < len(roads.streets)})
        if not roads.streets:
            raise OptionError(f"--close closes every street of {roads.source}.", ("close",))
    return roads


def closing(roads: Roads, reasons: Mapping[int, str]) -> Roads:
    """`roads` with the streets at these indices closed, each for its reason."""
    streets = [street for index, street in enumerate(roads.streets) if index not in reasons]
    ways = {roads.streets[index].way for index in reasons}
    # Where those ways still come to. None is the `via_node` of a restriction that passes ways.
    left = {(one.way, end) for one in streets if one.way in ways for end in (one.u, one.v, None)}

    def adapted(rule: Restriction) -> Restriction:
        is_gone = rule.to_way in ways and (rule.to_way, rule.via_node) not in left
        return rule._replace(to_way=None) if is_gone else rule

    return replace(
        roads,
        streets=streets,
        closed=[*roads.closed, *(LeftOut(roads.streets[at], why) for at, why in reasons.items())],
        restrictions=list(map(adapted, roads.restrictions)),
    )


def _redirected(roads: Roads, options: Options, account: Account) -> Roads:
    streets, finder = list(roads.streets), Finder(roads.streets, account)
    for option, what in (("reverse", "turned round"), ("two_way", "made two-way")):
        changed: dict[int, Street] = {}
        for text in getattr(options, option):
            found = [index for index in finder.find(option, text) if roads.streets[index].one_way]
            if not found and option == "reverse":
                raise OptionError(f"--reverse {text!r}: that street is not one-way.", (option,))
            changed |= {index: roads.streets[index] for index in found}
        for index, street in changed.items():
            both_ways = street.fit._replace(against=street.fit.along)
            street = replace(street, fit=both_ways, one_way=option == "reverse")
            streets[index] = street.reversed() if street.one_way else street
        note_edit(account, what, list(changed.values()))
    return replace(roads, streets=streets)
