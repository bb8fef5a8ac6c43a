"""A lower bound's certificate as JSON."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from islands.formats.files import refuse_newer
from islands.formats.json_fields import list_in, reading, value_in, whole_in
from islands.model.certificate import Certificate, Nest, Numbers, Prices, Proof, Ramp, Split
from islands.model.errors import InputError

FORMAT = "islands-certificate"
VERSION = 1

_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"')


def recognises(text: str) -> bool:
    return _MARK.search(text) is not None


def dumps(name: str, proof: Proof, extra: Mapping[str, object] | None = None) -> str:
    """The fields of `extra` are added at the top level."""
    junctions, scale, nests, ramps, cases = proof.certificate
    head = {"format": FORMAT, "version": VERSION, "instance": name, "bound": proof.bound}
    head |= {**(extra or {}), "junctions": junctions, "scale": scale}
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    for key, rows in (("nests", nests), ("ramps", ramps), ("cases", cases)):
        texts = (json.dumps(row._asdict(), separators=(",", ":"), default=_plain) for row in rows)
        lines.append(f'"{key}": [\n' + ",\n".join(texts) + "\n]")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def loads(text: str, source: str) -> tuple[int, Certificate]:
    """The bound that is claimed, and the evidence. Only its form is checked."""
    with reading(source):
        document = json.loads(text)
        if value_in(document, "format", "the file") != FORMAT:
            raise InputError("it is not the certificate of a bound.")
        refuse_newer(FORMAT, whole_in(document, "version", "the file"), VERSION)
        claim, junctions, scale = (
            whole_in(document, key, "the file") for key in ("bound", "junctions", "scale")
        )
        nests = [
            Nest(*(_numbers(fields, key, f"nest {number}") for key in Nest._fields))
            for number, fields in enumerate(list_in(document, "nests", "the file"), 1)
        ]
        ramps = [
            Ramp(*(_numbers(fields, key, f"ramp {number}") for key in Ramp._fields))
            for number, fields in enumerate(list_in(document, "ramps", "the file"), 1)
        ]
        cases = [
            _case(fields, f"case {number}")
            for number, fields in enumerate(list_in(document, "cases", "the file"), 1)
        ]
    return claim, Certificate(junctions, scale, nests, ramps, cases)


def _case(fields: object, place: str) -> Split | Prices:
    if isinstance(fields, dict) and "at_most" in fields:
        return Split(*(whole_in(fields, key, place) for key in Split._fields))
    return Prices(*(_numbers(fields, key, place) for key in Prices._fields))


def _numbers(fields: object, key: str, place: str) -> Numbers:
    if not set(map(type, values := list_in(fields, key, place))) <= {int}:
        raise InputError(f'"{key}" of {place} has more than whole numbers in it.')
    return np.array(values, np.int64)


def _plain(value: Any) -> object:
    return value.tolist()
