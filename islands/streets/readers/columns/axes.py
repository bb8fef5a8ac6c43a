"""The two columns of a table that say where each row is."""

from islands.streets.readers.columns.headings import key

_AXES = {
    "lat": ("lat", "latitude", "y", "northing"),
    "lon": ("lon", "lng", "long", "longitude", "x", "easting"),
}
"""The headings of each, the likeliest first."""


def axes_in(header: list[str]) -> dict[str, str]:
    """The headings of the two coordinates, or nothing."""
    by_key = {key(heading): heading for heading in header}
    found = {}
    for axis, words in _AXES.items():
        if not (headings := [by_key[word] for word in words if word in by_key]):
            return {}
        found[axis] = headings[0]
    return found
