"""Which legacy code page a file is in."""

from viz.lab.grid.sources import Source
from viz.lab.options import Reading


def in_encoding(source: Source, reading: Reading) -> tuple[Source, list[str]]:
    """The source in the code page that its headers speak for, and notes for the user."""
    return source, []
