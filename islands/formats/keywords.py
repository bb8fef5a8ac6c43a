"""The `KEYWORD : value` lines of benchmark files, in all their published spellings."""

import re
from difflib import get_close_matches
from typing import NamedTuple

SAID_TWICE = "ARESTAS_REQUERIDAS"
"""The published Portuguese files have this a second time, where they mean the other edges."""

_SPELLINGS = {
    "name": ("NAME", "NOMBRE", "NOME"),
    "vertices": ("VERTICES", "NODES"),
    "depot": ("DEPOT", "DEPOSITO", "DEPÓSITO"),
    "depots": ("DEPOTS", "DEPOSITOES", "DEPOSITOS", "DEPÓSITOS"),
    "capacity": ("CAPACITY", "CAPACIDAD", "CAPACIDADE"),
    "required edges": ("REQUIRED_EDGES", "ARISTAS_REQ", "EDGES_REQ", "REQ_EDGES", SAID_TWICE),
    "other edges": ("NON_REQUIRED_EDGES", "ARISTAS_NOREQ", "EDGES_NOREQ", "NOREQ_EDGES"),
    "required arcs": ("REQ_ARCS",),
    "other arcs": ("NOREQ_ARCS",),
    "list of required edges": ("LIST_REQ_EDGES", "LISTA_ARISTAS_REQ", "EDGE_REQ_LIST"),
    "list of other edges": ("LIST_NOREQ_EDGES", "LISTA_ARISTAS_NOREQ", "EDGE_NOREQ_LIST"),
    "list of required arcs": ("LIST_REQ_ARCS",),
    "list of other arcs": ("LIST_NOREQ_ARCS",),
    "dump_cost": ("DUMPING_COST",),
    "dump_sites": ("DUMPING_SITES",),
    "shift": ("MAX_TRIP",),
    # The fleet is unlimited whatever the header says, and its totals and bounds are often stale.
    "remark": (
        "COMMENT",
        "COMENTARIO",
        "VEHICLES",
        "VEHICULOS",
        "VEICULOS",
        "UPPER_BOUND",
        "LOWER_BOUND",
        "TIPO_COSTES",
        "TIPO_COSTES_ARISTAS",
        "COSTE_TOTAL_REQ",
        "TOTAL_COST_OF_REQUIRED_EDGES",
        "CUSTO_TOTAL_DAS_ARESTAS_REQUERIDAS",
    ),
}
_MEANINGS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words}

_STATEMENT = re.compile(r"([^\W\d][\w\s-]{0,60})[:=](.*)")


class Statement(NamedTuple):
    """`meaning` is None for an unknown keyword. Where it can be, it is a field of `Instance`."""

    keyword: str
    meaning: str | None
    value: str


def statement(line: str) -> Statement | None:
    """Take a line apart, or return None if it is not of the form `KEYWORD : value`."""
    if match := _STATEMENT.fullmatch(line):
        meaning = _MEANINGS.get(normalised(match[1]))
        return Statement(match[1].strip(), meaning, match[2].strip())
    meaning = _MEANINGS.get(normalised(line))
    return Statement(line, meaning, "") if meaning and meaning.startswith("list of") else None


def usual_spelling(meaning: str) -> str:
    return _SPELLINGS[meaning][0]


def misspelling_of(keyword: str) -> str | None:
    """The keyword that matters, if there is one, for which this is probably a slip."""
    close = get_close_matches(normalised(keyword), _MEANINGS, n=1, cutoff=0.8)
    return close[0] if close and _MEANINGS[close[0]] not in ("name", "remark") else None


def normalised(keyword: str) -> str:
    return "_".join(keyword.upper().replace("-", " ").split())
