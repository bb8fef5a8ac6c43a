"""The release number, for the build and for the code."""

__version__ = "0.1.0"
