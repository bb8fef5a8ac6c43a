from dataclasses import replace

import pytest

from islands import Dump, Edge, Instance, Route, Serve, SolutionError, verify
from islands.model.verify import recount

#  1 -3- 2 -5-> 3 -4- 4, with a plain road of 6 from 3 back to 1
TOWN = Instance.from_edges(
    [(1, 2, 3, 4), Edge(2, 3, 5, 4, service_cost=9, one_way=True), (3, 1, 6), (3, 4, 4)],
    depot=1,
    capacity=8,
)
FIRST, SECOND = Serve(1, 1, 2), Serve(2, 2, 3)


def cost(routes, **rules):
    instance = replace(TOWN, **rules)
    return verify(instance, recount(instance, map(Route, routes)))


def test_a_route_pays_for_serving_and_for_deadheading():
    assert cost([[FIRST, SECOND]]) == 3 + 9 + 6
    assert cost([[FIRST], [SECOND]], dump_cost=100) == (3 + 3 + 100) + (3 + 9 + 6 + 100)


def test_a_dump_site_empties_the_vehicle_for_a_price():
    route = [FIRST, Dump(4), SECOND, Dump(4)]
    trips = (3 + 9 + 1) + (13 + 9 + 4 + 1)
    assert cost([route], capacity=4, dump_sites=(4,), dump_cost=1) == trips + 10


def test_turns_are_paid_for_or_driven_around():
    assert cost([[FIRST], [SECOND]], turns={(0, 1): 2}) == (3 + 2 + 3) + 18
    assert cost([[FIRST], [SECOND]], turns={(0, 1): None}) == (3 + 5 + 6) + 18


@pytest.mark.parametrize(
    ("routes", "rules", "fault"),
    [
        ([[FIRST]], {}, "no route serves task 2"),
        ([[FIRST, SECOND], [FIRST]], {}, "route 2 serves task 1"),
        ([[FIRST, Serve(2, 3, 2)]], {}, "against its direction"),
        ([[FIRST, Serve(2, 3, 4)]], {}, r"not \(3, 4\)"),
        ([[FIRST, Serve(3, 3, 1)]], {}, "there is no task 3"),
        ([[FIRST, SECOND]], {"capacity": 7}, "carries 8"),
        ([[FIRST, SECOND, Dump(4)]], {}, "4 is not a dump site"),
        ([[FIRST, SECOND]], {"dump_sites": (4,)}, "without emptying"),
        ([[SECOND, FIRST]], {"shift": 20}, "takes 24"),
        ([[FIRST], [SECOND]], {"vehicles": 1}, "the fleet has 1"),
    ],
)
def test_the_first_fault_is_named(routes, rules, fault):
    with pytest.raises(SolutionError, match=fault):
        cost(routes, **rules)


def test_a_wrong_total_is_a_fault():
    with pytest.raises(SolutionError, match="claims 17, but its routes cost 18"):
        verify(TOWN, replace(recount(TOWN, [Route((FIRST, SECOND))]), cost=17))
