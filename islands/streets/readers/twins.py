"""Two rows or lines that are one street."""

from dataclasses import replace

from islands.streets.readers.columns.records import Template


def joined(first: Template, second: Template, *, opposite: bool, same_rows: bool) -> Template:
    """The street that may be driven as either allows.

    `opposite` says that they are drawn against each other. Their demands add up, unless they are
    the `same_rows` listed once for each direction.
    """
    kept, twin = first.street, second.street
    same_way = first.against == (second.against != opposite)
    one_way = kept.one_way and twin.one_way and same_way
    street = replace(
        kept,
        name=kept.name or twin.name,
        one_way=one_way,
        to_serve=kept.to_serve or twin.to_serve,
        access_only=kept.access_only or twin.access_only,
        fit=kept.fit | (twin.fit.reversed() if opposite else twin.fit),
        demand=max(kept.demand, twin.demand) if same_rows else kept.demand + twin.demand,
    )
    return first._replace(street=street, against=first.against and one_way)
