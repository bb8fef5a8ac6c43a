from islands import Instance


def test_an_instance_without_a_fleet_still_has_its_one_network():
    instance = Instance.from_edges([(1, 2, 3, 1), (2, 3, 4, 1)], depot=1, capacity=5)
    assert set(instance.network.stops) == {1}
