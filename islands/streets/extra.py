"""The optional libraries that maps need."""

from importlib.util import find_spec

from islands.model.errors import InputError


def require(purpose: str, *libraries: str) -> None:
    """Raise `InputError`, with the way to install them, unless all `libraries` are there."""
    if missing := [library for library in libraries if find_spec(library) is None]:
        raise InputError(
            f"{purpose} needs {' and '.join(missing)}, from the extra 'streets' (islands[streets])."
            ' In a checkout of Islands, run: pip install ".[streets]"'
        )
