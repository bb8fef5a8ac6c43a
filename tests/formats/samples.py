"""One small town in each format."""

JUDGE = """\
NAME : north
VERTICES : 4
DEPOT : 1
REQUIRED EDGES : 3
NON-REQUIRED EDGES : 1
VEHICLES : 1
CAPACITY : 10
TOTAL COST OF REQUIRED EDGES : 999
NODES       COST         DEMAND
1   2   3       4
2   3   5       6
3   4   7       8
4   1   20      0
END
"""

SPANISH = """\
 NOMBRE : north
 COMENTARIO : 100 (cota superior)
 VERTICES : 4
 ARISTAS_REQ : 3
 ARISTAS_NOREQ : 1
 VEHICULOS : 1
 CAPACIDAD : 10
 TIPO_COSTES_ARISTAS : EXPLICITOS
 COSTE_TOTAL_REQ : 999
 LISTA_ARISTAS_REQ :
 ( 1, 2)  coste 3 demanda 4
 ( 2, 3)  coste 5 demanda 6
 ( 3, 4)  coste 7 demanda 8
 LISTA_ARISTAS_NOREQ :
 ( 4, 1)  coste 20
 DEPOSITO :   1
"""

ENGLISH = """\
NAME : north.dat
UPPER BOUND : 100
NODES : 4
EDGES_REQ : 3
EDGES_NOREQ : 1
VEHICLES : 1
CAPACITY : 10
----
EDGE_REQ_LIST :
( 1, 2)   cost 3    demand 4
( 2, 3)   cost 5    demand 6
( 3, 4)   cost 7    demand 8
EDGE_NOREQ_LIST :
( 4, 1)   cost 20
DEPOT : 1
"""

DUMP_SITES = """\
NAME : south.txt
NODES : 4
REQ_EDGES : 2
NOREQ_EDGES : 1
REQ_ARCS : 1
NOREQ_ARCS : 1
VEHICLES : 1
CAPACITY : 10
DUMPING_COST : 30
MAX_TRIP : 500
LIST_REQ_EDGES :
(-1,2)  serv_cost 13  trav_cost 3 demand 4
(2,3)  serv_cost 15  trav_cost 5 demand 0
LIST_NOREQ_EDGES :
(4,-1)  cost 20
LIST_REQ_ARCS :
(3,4)  serv_cost 17  trav_cost 7 demand 8
LIST_NOREQ_ARCS :
(4,2)  cost 1
DEPOT : -1
DUMPING_SITES : 3,4
"""

MIXED = DUMP_SITES.replace("MAX_TRIP : 500\n", "").replace("DUMPING_SITES : 3,4\n", "")

ALL = {
    "judge": JUDGE,
    "spanish": SPANISH,
    "english": ENGLISH,
    "mixed": MIXED,
    "dump sites": DUMP_SITES,
}
