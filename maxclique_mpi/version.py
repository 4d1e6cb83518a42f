"""The release number, apart so that the build can read it without importing numpy."""

__version__ = "0.1.0"
