"""The options that make sense without a map, as changes to a benchmark instance."""

from collections.abc import Mapping
from typing import Any

from islands.model.edges import ANYWHERE
from islands.model.errors import InputError
from islands.model.instance import Instance
from islands.model.vehicle import Vehicle
from islands.streets.options import unknown_key
from islands.streets.parsers import OptionError, flag_of, parse

_OF_A_VEHICLE = ("name", "count", "depot", "end", "capacity", "shift", "fixed_cost")


def changes(instance: Instance, options: Mapping[str, Any]) -> dict[str, Any]:
    """`options` as fields of `instance`."""
    fields: dict[str, Any] = {}
    for name, value in options.items():
        flag = flag_of(name)
        if name in ("vehicles", "balance", "compactness"):
            fields[name] = parse(name, value)
        elif name in ("capacity", "shift"):
            fields[name] = whole(flag, value)
        elif name == "end":
            fields[name] = _end(flag, value)
        elif name == "depot":
            fields["depot"], *fields["other_depots"] = _vertices(flag, value)
        elif name == "dump_time":
            fields["dump_cost"] = whole(flag, value)
        elif name in ("dump", "refill"):
            if "dump_sites" in fields:
                raise OptionError("--refill cannot go with --dump. Keep one.", ("refill",))
            fields |= {"dump_sites": _vertices(flag, value), "refills": name == "refill"}
        elif name == "vehicle":
            fields["fleet"] = [_vehicle(index, table) for index, table in enumerate(value)]
        else:
            cause = f"{flag} is for street maps, and {instance.name} is a benchmark file."
            raise OptionError(cause, (name,))
    return fields


def whole(flag: str, text: object) -> int:
    try:
        return int(str(text))
    except ValueError:
        raise InputError(
            f"{flag} is {text!r}, but for a benchmark file it is a whole number, without a unit."
        ) from None


def _vertices(flag: str, value: Any) -> tuple[int, ...]:
    several = value if isinstance(value, list | tuple) and value else [value]
    return tuple(whole(flag, vertex) for vertex in several)


def _end(flag: str, value: Any) -> int | str:
    return ANYWHERE if str(value).casefold() == ANYWHERE else whole(flag, value)


def _vehicle(index: int, table: Mapping[str, Any]) -> Vehicle:
    fields: dict[str, Any] = {"name": ""}
    for key, value in table.items():
        called = f"{key} of vehicle {table.get('name', index + 1)!r}"
        if key not in _OF_A_VEHICLE:
            complaint = "without a map, a vehicle has no key"
            raise unknown_key(key, _OF_A_VEHICLE, ("vehicle", index), complaint)
        if key == "name":
            fields[key] = value
        elif key == "depot":
            fields["depots"] = _vertices(called, value)
        elif key == "end":
            fields[key] = _end(called, value)
        else:
            fields[key] = whole(called, value)
    return Vehicle(**fields)
