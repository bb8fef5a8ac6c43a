"""Two rows or lines that are one street."""

from dataclasses import replace

from islands.streets.readers.columns.records import Template


def joined(first: Template, second: Template, *, opposite: bool, same_rows: bool) -> Template:
    """The street that may be driven as either allows.

    `opposite` says that they are drawn against each other. Their demands add up, unless they are
    the `same_rows` listed once for each direction.
    """
    a, b = first.street, second.street
    one_way = a.one_way and b.one_way and first.against == (second.against != opposite)
    theirs = b.fit.reversed() if opposite else b.fit
    street = replace(
        a,
        name=a.name or b.name,
        one_way=one_way,
        to_serve=a.to_serve or b.to_serve,
        access_only=a.access_only or b.access_only,
        fit=a.fit | theirs,
        demand=max(a.demand, b.demand) if same_rows else a.demand + b.demand,
    )
    return first._replace(street=street, against=first.against and one_way)
