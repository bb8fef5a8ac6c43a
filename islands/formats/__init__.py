"""Readers and writers. A format is recognised by its content, never by the file's name."""

from islands.formats.answers import read_solution
from islands.formats.instances import parse, read

__all__ = ["parse", "read", "read_solution"]
