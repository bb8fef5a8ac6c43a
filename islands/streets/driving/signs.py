"""What a driver sees on the way: the names of roads and cross streets, and a roundabout's exits."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from islands.model.edges import Vertex
from islands.streets.driving.journey import Stretch
from islands.streets.roads import Street

_ROAD_NUMBER = re.compile(r"(?i)ref|(road|route|rte|rd|hwy|highway)[ _]?(no|nr|num|number)")


class Signs:
    """`stops` has the names that the planner gave to the depot, the dump sites and the end."""

    def __init__(
        self, streets: Iterable[Street], stops: Mapping[Vertex, str], *, refills: bool
    ) -> None:
        self.stops = stops
        self.refills = refills
        self._meeting: dict[Vertex, list[Street]] = defaultdict(list)
        for street in streets:
            self._meeting[street.u].append(street)
            self._meeting[street.v].append(street)

    def road(self, street: Street, before: str, after: str) -> str:
        """What to call `street`, between the named roads `before` and `after` it on the route."""
        if known := name_of(street):
            return known
        if street.roundabout or not street.line:
            return street.label
        kind = "slip road" if street.road_class.endswith("_link") else "road"
        if goal := street.attributes.get("destination") or (after != before and after):
            return f"{kind} to {goal.replace(';', ', ')}"
        return f"{kind} off {before}" if before else street.label

    def cross_street(self, junction: Vertex, street: Street, beyond: Stretch | None) -> str:
        """Where on `street` the junction is. The road `beyond` it on the route is the best sign."""
        if isinstance(junction, str):
            return junction
        here, own = self._meeting[junction], name_of(street)
        likeliest = [beyond.street, *here] if beyond else here
        if name := next((name for name in map(name_of, likeliest) if name not in ("", own)), None):
            return name
        if junction in self.stops:
            return self.stops[junction]
        if any(other.roundabout for other in here):
            return "the roundabout"
        if any(name_of(other) != own for other in here):
            return "an unnamed road"
        return {1: "the end", 2: "mid-block"}.get(len(here), "the fork")

    def exits(self, junction: Vertex) -> int:
        """How many roads leave a roundabout there."""
        roads = (street for street in self._meeting[junction] if not street.roundabout)
        return sum(street.u == junction or not street.one_way for street in roads)


def name_of(street: Street) -> str:
    """Its name, or else its number."""
    numbers = (cell for key, cell in street.attributes.items() if _ROAD_NUMBER.fullmatch(key))
    return street.name or next(filter(None, numbers), "")


def nearest_names(stretches: Sequence[Stretch]) -> list[str]:
    """For each stretch, the last name that was driven along before it."""
    names = [""]
    for stretch in stretches[:-1]:
        names.append(name_of(stretch.street) or names[-1])
    return names
