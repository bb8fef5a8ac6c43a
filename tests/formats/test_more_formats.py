"""The general, depots and postman formats."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import islands
from islands import Edge, InputError
from islands.formats import answer_json, answer_lines
from islands.formats.instances import parse
from islands.outputs import render

GENERAL = """Name:\t\tnot its name
Optimal value:\t-1
#Vehicles:\t2
Capacity:\t9
Depot Node:\t1
#Nodes:\t\t3
#Edges:\t\t2
#Arcs:\t\t2
#Required N:\t1
#Required E:\t1
#Required A:\t1

ReN.\tDEMAND\tS. COST
N3\t2\t70

ReE.\tFrom N.\tTo N.\tT. COST\tDEMAND\tS. COST
E1\t1\t2\t3\t4\t80

EDGE\tFROM N.\tTO N.\tT. COST
NrE1\t1\t3\t20

ReA.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST
A1\t2\t3\t5\t6\t90

ARC\tFROM N.\tTO N.\tT. COST
NrA1\t3\t1\t7
"""
DEPOTS = """NOME: vale
VERTICES: 4
ARESTAS REQUERIDAS: 2
ARESTAS REQUERIDAS: 1
VEICULOS: 2
CAPACIDADE: 5
CUSTO TOTAL DAS ARESTAS REQUERIDAS: 10
NODOS CUSTO PROCURA
1 2 3 4
2 3 50 0
3 4 7 5
DEPOSITOES: 1, 4
"""
POSTMAN = """NOMBRE : hill
COMENTARIO : 2 componentes
VERTICES : 3
ARISTAS_REQ : 2
ARISTAS_NOREQ : 1
LISTA_ARISTAS_REQ :
( 1, 2) coste 9 2
( 2, 3) coste 9999 4
LISTA_ARISTAS_NOREQ :
( 1, 3) coste 5 5
"""


def test_the_general_format_has_junctions_edges_and_arcs_and_no_service_costs():
    instance = parse(GENERAL, "west.dat")
    assert (instance.name, instance.vehicles, instance.capacity) == ("west", 2, 9)
    assert instance.edges == (
        Edge.junction(3, 2),
        Edge(1, 2, 3, 4, required=True),
        Edge(1, 3, 20),
        Edge(2, 3, 5, 6, one_way=True, required=True),
        Edge(3, 1, 7, one_way=True),
    )
    assert parse(GENERAL.replace("les:\t2", "les:\t-1"), "").vehicles is None


@pytest.mark.parametrize(
    "text",
    [
        f"{GENERAL}based on nothing, 7\n{GENERAL.replace('20', '1')}",
        f"Our instances\n\n{GENERAL.lower()}".replace("\n", "\r\n"),
        GENERAL.replace("\t\t", "\t").replace("\t", ";").replace("\n", ";;\n"),
        GENERAL.replace("\t\t", "\t").replace("\t", ","),
        GENERAL.replace("\t", "  "),
        GENERAL.replace("\nE1", "\n# The high street\n-----\nE1"),
    ],
)
def test_the_general_format_is_read_however_it_was_saved(text):
    assert parse(text, "").edges == parse(GENERAL, "").edges


def test_the_depots_format_may_say_required_twice():
    instance = parse(DEPOTS, "")
    assert (instance.depots, len(instance.tasks), instance.capacity) == ((1, 4), 2, 5)


def test_the_postman_format_has_two_costs_of_which_a_huge_one_forbids():
    instance = parse(POSTMAN, "")
    assert (instance.depot, instance.vehicles, instance.capacity) == (1, 1, None)
    assert instance.edges == (
        Edge(1, 2, 9, required=True, reverse_cost=2),
        Edge(3, 2, 4, one_way=True, required=True),
        Edge(1, 3, 5),
    )


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (GENERAL, 21),
        (DEPOTS, 20),
        (POSTMAN, 11),
    ],
)
def test_answers_to_them_can_be_read_back_as_lines_and_as_json(text, cost):
    instance = parse(text, "")
    solution = islands.solve(instance, workers=1, iterations=2000).solution
    assert solution.cost == cost
    for extension, reader in ((".txt", answer_lines), (".json", answer_json)):
        assert reader.loads(render(extension, instance, solution), "", instance) == solution


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (
            GENERAL.replace("NrA1\t3\t1\t7\n", ""),
            "line 25: the header counts 2 arcs, but the rows have 1",
        ),
        (GENERAL.replace("N3\t2\t70\n", ""), "line 9: #Required N is 1, but the rows have 0"),
        (GENERAL.replace("\t4\t80", "\t4"), "line 17: .* must have 5 numbers"),
        (GENERAL.replace("NrE1", "NE1"), "line 20: 'NE1 1 3 20' is no row"),
        (GENERAL.replace("N3", "N8"), "line 14: junction 8 must be served, but cannot be reached"),
        (GENERAL.replace("Capacity:\t9\n", ""), "the header has no Capacity"),
        (DEPOTS.replace("1, 4", "1, 9"), "line 12: no edge touches the depot, 9"),
        (DEPOTS.replace("1, 4", "1, x"), "line 12: a depot is 'x'"),
        (DEPOTS.replace("DEPOSITOES: 1, 4\n", ""), "cut short"),
        (POSTMAN.replace("5 5", "5"), r"line 10: a row of this list is `\(u, v\) cost N N`"),
        (POSTMAN.replace("( 1, 3) coste 5 5\n", ""), "ARISTAS_NOREQ is 1, but the rows have 0"),
    ],
)
def test_faults_are_refused_with_their_line(text, fault):
    with pytest.raises(InputError, match=fault):
        parse(text, "file")


@settings(max_examples=100)
@given(st.sampled_from([GENERAL, DEPOTS, POSTMAN]), st.data())
def test_a_file_that_has_lost_a_line_is_refused_or_loses_no_street(text, data):
    lines = text.splitlines()
    del lines[data.draw(st.integers(0, len(lines) - 1))]
    try:
        edges = parse("\n".join(lines), "").edges
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert edges == parse(text, "").edges
