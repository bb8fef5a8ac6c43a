"""Choosing streets, or features of an area, by the values in their columns."""

from collections.abc import Mapping, Sequence

from islands.formats.text import choices
from islands.model.errors import InputError
from islands.streets.parsers import Filter
from islands.streets.readers.columns.headings import heading_called
from islands.streets.readers.osm.tags import ROAD_CLASSES


def matching(
    source: str, rows: Sequence[Mapping[str, str]], filters: Sequence[Filter]
) -> list[bool]:
    """Which `rows` have one of the values asked for in each column that `filters` name."""
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    wanted: dict[str, set[str]] = {}
    for name, values in filters:
        if (heading := heading_called(name or "", headings)) is None:
            fault = f"has no column {name!r}" if name else f"needs COLUMN={values[0]}"
            raise InputError(f"{source} {fault}. {choices(name or '', headings)}")
        present = sorted({row.get(heading, "") for row in rows})
        known = {value.casefold() for value in present}
        if (whole := ", ".join(values)).casefold() in known:
            values = (whole,)
        for value in values:
            if value.casefold() not in known and value.casefold() not in ROAD_CLASSES:
                raise InputError(
                    f"nothing in {source} has {heading} {value!r}. {choices(value, present)}"
                )
        wanted.setdefault(heading, set()).update(value.casefold() for value in values)
    return [
        all(row.get(heading, "").casefold() in values for heading, values in wanted.items())
        for row in rows
    ]
