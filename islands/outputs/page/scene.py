"""What the page shows, whether of a map or of a benchmark file. The script gets it as JSON."""

from collections.abc import Iterable
from typing import Literal, NotRequired, TypedDict


class Row(TypedDict):
    """A cue: its `cells` in the table, and how many of the route's drives it covers."""

    action: Literal["serve", "drive through", "dump"]
    turn: str
    title: str
    kerb: str
    note: str
    cells: list[str]
    drives: int


class RouteView(TypedDict):
    """A route. Each of its `drives` is 4 * line, plus 2 if backwards, plus 1 if serving.

    `sides` says for each drive where to draw it: 1 to its right, -1 to its left, or 0. Its `crew`
    is its vehicle and its depot, as far as there are several.
    """

    number: int
    crew: str
    remarks: list[str]
    figures: list[str]
    drives: list[int]
    sides: list[int]
    cues: list[Row]


class Marker(TypedDict):
    kind: Literal["depot", "dump", "end"]
    label: str
    at: list[int]


class Omission(TypedDict):
    line: int
    name: str
    reason: str


class Deadline(TypedDict):
    text: str
    missed: bool


class Scene(TypedDict):
    """Coordinates are whole numbers, with y downwards.

    Attributes:
        lines: Each street as x, y and then the steps in x and y from one point to the next.
        names: What to write along each line.
        junctions: Points to label, as in a drawing of a graph.
        strays: The points that are left out. The line of each is one point, or none.
        ruler: Units for the scale bar, with their sizes in coordinates. Empty if not to scale.
        histories: The falls of the best cost of all, and then of each island's.
        cost_unit: What to divide a cost by in the chart, and what to call the result.
    """

    title: str
    totals: dict[str, str]
    territories: str
    deadlines: list[Deadline]
    credit: str
    lines: list[list[int]]
    names: list[str]
    junctions: list[tuple[str, int, int]]
    markers: list[Marker]
    left_out: list[Omission]
    strays: list[Omission]
    account: dict[str, str]
    warnings: list[str]
    route_headings: list[str]
    cue_headings: list[str]
    routes: list[RouteView]
    ruler: list[tuple[str, float]]
    cost_unit: tuple[float, str]
    changes: NotRequired[list[str]]
    histories: NotRequired[list[list[tuple[float, int]]]]
    seconds: NotRequired[float]


def drive_code(line: int, *, backward: bool, serving: bool) -> int:
    return 4 * line + 2 * backward + serving


def packed(points: Iterable[complex]) -> list[int]:
    """A line as `Scene.lines` has it."""
    numbers, last_x, last_y = [], 0, 0
    for point in points:
        x, y = round(point.real), round(-point.imag)
        numbers += [x - last_x, y - last_y]
        last_x, last_y = x, y
    return numbers
