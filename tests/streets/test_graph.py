import networkx as nx
import pytest
import shapely

from islands.streets import read_streets
from tests.streets.maps import place, point, served


def test_an_undirected_graph_is_a_table_of_edges():
    graph = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(graph, 50, "weight")
    street_map = read_streets(graph, depot="(0, 1)", capacity=100)
    assert street_map.instance.depot == "(0, 1)"
    assert [street.length for street in street_map.task_streets] == [50] * 4
    assert not street_map.has_coordinates


def test_an_edge_without_an_id_is_known_by_its_ends():
    street_map = read_streets(nx.Graph([(1, 2, {"length": 80})]), depot=1)
    assert street_map.streets[0].source_id == "1-2"


def test_schematic_positions_are_not_taken_for_degrees():
    graph = nx.Graph([(1, 2, {"length": 80})])
    nx.set_node_attributes(graph, {1: {"x": 0, "y": 0}, 2: {"x": 1, "y": 0}})
    assert not read_streets(graph, depot=1).has_coordinates


def test_the_two_edges_that_osmnx_makes_of_a_street_are_served_once():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, at in enumerate([(0, 0), (100, 0), (100, 100)]):
        graph.add_node(node, **dict(zip("xy", point(*at), strict=True)))
    bend = [point(100, 100), point(0, 100), point(0, 0)]
    two_way = {"name": "Both", "highway": "residential", "oneway": False, "length": 100.0}
    one_way = {"highway": ["tertiary", "residential"], "oneway": True}
    graph.add_edges_from([(0, 1, two_way), (1, 0, two_way)])
    graph.add_edge(1, 2, name="Up", length=100.0, **one_way)
    graph.add_edge(2, 0, name="Round", length=200.0, geometry=shapely.LineString(bend), **one_way)

    street_map = read_streets(graph, depot=place(0, 0))
    assert served(street_map) == ["Both", "Round", "Up"]
    assert [task.one_way for task in street_map.instance.tasks] == [False, True, True]
    assert street_map.streets[2].line[1] == pytest.approx(bend[1])
