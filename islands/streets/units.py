"""Quantities as people write and read them. Inside, they are metres, seconds and tonnes."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

MILE = 1609.344
FOOT = 0.3048
KMH = 1 / 3.6

SHAPEFILE_HEADING = 10
"""A Shapefile cuts each heading to this many letters."""


def _spellings(sizes: Mapping[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


LENGTHS = _spellings(
    {
        "m metre metres meter meters": 1,
        "km kilometre kilometres kilometer kilometers": 1000,
        "mi mile miles": MILE,
        "ft foot feet": FOOT,
        "yd yard yards": 3 * FOOT,
    }
)
TIMES = _spellings(
    {"s sec secs second seconds": 1, "m min mins minute minutes": 60, "h hr hrs hour hours": 3600}
)
SPEEDS = _spellings({"km/h kmh kph": KMH, "mph mi/h": MILE / 3600, "m/s": 1})
WEIGHTS = _spellings({"t tonne tonnes": 1, "kg": 0.001, "lb lbs": 0.00045359237, "st": 0.90718474})
VOLUMES = _spellings(
    {"l litre litres liter liters": 1, "ml": 0.001, "m3 m³": 1000, "gal": 3.785411784}
)
AREAS = _spellings({"m2 m² m^2 sqm": 1, "yd2 yd² sqyd": 9 * FOOT**2, "ft2 ft² sqft": FOOT**2})

_TERM = r"(\d+(?:[.,]\d*)?|\.\d+)\s*([^\W\d_][^\W\d]*(?:/[a-z]|(?<=m)3)?)?\s*"
"""A number, and perhaps a unit such as "km", "km/h" or "m3"."""


class Quantity(NamedTuple):
    """A number and its unit as written. The unit is empty if none was."""

    number: float
    unit: str


class Rate(NamedTuple):
    """So much in `unit`, "t" or "l", for each metre or else for each square metre."""

    amount: float
    unit: str
    per_area: bool


def quantity(value: str | float) -> Quantity | None:
    """Read "25km", "2,5 mi" or a number. None if it is none, or could be two, as "1,500" is."""
    if not isinstance(value, str):
        return Quantity(float(value), "") if 0 <= value < math.inf else None
    match = re.fullmatch(_TERM, value.strip().lower())
    if match is None or re.fullmatch(r"[1-9]\d{0,2},\d{3}", match[1]) or len(match[1]) > 30:
        return None
    return Quantity(float(match[1].replace(",", ".")), match[2] or "")


def measure(value: str | float, sizes: Mapping[str, float], plain: float = 1) -> float | None:
    """Convert text by the `sizes` of units, or a number by `plain`. Text needs a unit, unless 0."""
    if (read := quantity(value)) is None:
        return None
    if not isinstance(value, str) or read.number == 0:
        return read.number * plain
    return read.number * sizes[read.unit] if read.unit in sizes else None


def duration(value: str | float) -> float | None:
    """The seconds in "8h", "7h 30min", "7h30" or "7:30"."""
    if not isinstance(value, str):
        return measure(value, TIMES)
    text = re.sub(r"^(\d+)\s*[h:]\s*([0-5]\d)$", r"\1h\2min", value.strip().lower())
    parts = [measure(term, TIMES) for term in re.split(r"(?<=[a-z])\s*(?=\d)", text)]
    return None if None in parts else sum(part or 0 for part in parts)


def rate(text: str) -> Rate | None:
    """Read "20g/m2", "150kg/km" or "30 ml per m²"."""
    amount, per = re.split(r"\s*/\s*|\s+per\s+", text.strip().lower())
    if (size := (AREAS | LENGTHS).get(per)) is None:
        return None
    for unit, sizes in (("t", WEIGHTS | {"g": 1e-6}), ("l", VOLUMES)):
        if measured := measure(amount, sizes):
            return Rate(measured / size, unit, per in AREAS)
    return None


def words(heading: str) -> list[str]:
    """The words of "Length (km)", "length_km" or "LengthKm", in lower case."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def unit_in(heading: str, candidates: Collection[str]) -> str | None:
    """The unit that a column's heading names, if it is one of `candidates`."""
    found = words(heading)
    if whole := next((word for word in found if word in candidates), None):
        return whole
    last = re.sub(r"^(length|len|distance|dist)", "", found[-1]) if found else ""
    if last in candidates:
        return last
    cut_short = len(heading) == SHAPEFILE_HEADING and last
    return next((unit for unit in candidates if cut_short and unit.startswith(last)), None)


def format_time(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def format_clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def format_number(number: float) -> str:
    return f"{number:,.3f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class Units:
    """The units of length that the planner reads: a long one for routes, a short one for cues."""

    long: str
    short: str

    def length(self, metres: float) -> str:
        number = metres / LENGTHS[self.long]
        if round(number, 3) >= 1:
            return f"{number:,.1f} {self.long}"
        if metres >= 1000 * LENGTHS[self.short]:
            return f"{number:.2f} {self.long}"
        return f"{metres / LENGTHS[self.short]:.0f} {self.short}"


METRIC = Units("km", "m")
IMPERIAL = Units("mi", "ft")
