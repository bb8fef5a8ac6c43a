"""The two columns of a table that say where each row is."""

from islands.streets.readers.columns.headings import key

_AXES = {
    "lat": ("lat", "latitude", "y", "northing"),
    "lon": ("lon", "lng", "long", "longitude", "x", "easting"),
}


def axes_in(header: list[str]) -> dict[str, str]:
    """The headings of the two coordinates, or nothing."""
    by_key = {key(heading): heading for heading in header}
    found = {
        axis: by_key[word]
        for axis, words in _AXES.items()
        for word in words[::-1]
        if word in by_key
    }
    return found if len(found) == len(_AXES) else {}
