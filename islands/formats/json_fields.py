"""Taking our own JSON files apart. An error calls the object at fault by its `place`."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from islands.formats.text import excerpt
from islands.model.errors import InputError


@contextmanager
def reading(source: str) -> Iterator[None]:
    """Turn whatever is wrong with the JSON into an `InputError` that names the file."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: the JSON is malformed or cut short ({error.msg})."
        ) from None
    except (RecursionError, ValueError, OverflowError):
        raise InputError(f"{source}: the JSON nests too deep or has a huge number.") from None


def value_in(fields: object, key: str, place: str) -> object:
    """None if `key` is missing."""
    if not isinstance(fields, dict):
        raise InputError(f"{place} is {excerpt(json.dumps(fields))}, where an object belongs.")
    return fields.get(key)


def list_in(fields: object, key: str, place: str) -> list[object]:
    if isinstance(value := value_in(fields, key, place), list):
        return value
    raise _misfit(value, key, place, "a list")


def whole_in(fields: object, key: str, place: str) -> int:
    value = value_in(fields, key, place)
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        return int(value)
    raise _misfit(value, key, place, "a whole number")


def name_in(fields: object, key: str, place: str) -> str | None:
    """None if `key` is missing."""
    if isinstance(value := value_in(fields, key, place), str | None):
        return value
    raise _misfit(value, key, place, "a name")


def _misfit(value: object, key: str, place: str, expected: str) -> InputError:
    if value is None:
        return InputError(f'{place} has no "{key}".')
    return InputError(f'{place} has "{key}": {excerpt(json.dumps(value))}, not {expected}.')
