"""One row or feature of a source, as text."""

import ast
import math
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

_WRITTEN_LIST = re.compile(r"""\[\s*(['"\d]|True|False)[^\[\]]{0,5000}\]""")


class Record(NamedTuple):
    """The attributes of one street, and the `place` in its source to name in errors.

    Attributes:
        lists: OSMnx lists the values of the ways that it has merged. `cells` has the least of them.
        own_id: What its format numbers it by, apart from its attributes.
    """

    place: str
    cells: Mapping[str, str]
    lists: Mapping[str, list[str]]
    own_id: str = ""


def record_of(place: str, values: Mapping[Any, Any], own_id: object = None) -> Record:
    """An object called "tags" among the `values` is read as so many more of them."""
    cells, lists = {}, {}
    if type(nested := values.get("tags")) is dict:
        values = {**values, "tags": "", **nested}
    for key, value in values.items():
        if (kind := type(value)) is int or (kind is str and value.isalnum() and value.isascii()):
            cells[str(key)] = str(value)  # Most are as plain as this, and a city has 100,000.
            continue
        if kind is str and value[:1] == "[" and _WRITTEN_LIST.fullmatch(value):
            with suppress(ValueError, SyntaxError, RecursionError, MemoryError):
                value = ast.literal_eval(value)
        if type(value) is list:
            lists[str(key)] = [as_text(each) for each in value]
            value = min(lists[str(key)], default="")
        cells[str(key)] = as_text(value)
    return Record(place, cells, lists, as_text(own_id))


def as_text(value: Any) -> str:
    """An attribute as it would be typed: 1.0 is "1", and a missing value is empty."""
    if isinstance(value, str):
        text = " ".join(value.split())
        return text if text.isascii() else unicodedata.normalize("NFC", text)
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else str(value)
    return "" if value is None else str(value)
