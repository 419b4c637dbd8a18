"""Finding sets and tests by what a user calls them, and naming them in a message."""

from collections.abc import Sequence


def _words(text: str) -> set[str]:
    return {word.rstrip(",") for word in text.casefold().split()}


def places_of(wanted: str, names: Sequence[str], *, in_part: bool = True) -> list[int]:
    """Where this very name stands; or else the names that hold all of its words; or, `in_part`, all of its letters.

    >>> places_of("bh1", ["BH1 2.00 m", "BH12 3.00 m", "BH1 4.00 m"])
    [0, 2]
    """
    words = _words(wanted)
    for matches in (
        lambda name: name == wanted,
        lambda name: name.rpartition("/")[2] == wanted,  # A log's name gains its folder's among several folders.
        lambda name: words <= _words(name),
        lambda name: in_part and wanted.casefold() in name.casefold(),
    ):
        if found := [place for place, name in enumerate(names) if matches(name)]:
            return found
    return []


def listed(names: Sequence[str], most: int = 40) -> str:
    """With semicolons, since a name may hold a comma."""
    return "; ".join(names[:most]) + (f"; and {len(names) - most} more" if len(names) > most else "")


def first_few(names: Sequence[str], most: int) -> str:
    """
    >>> first_few(["A", "B", "C", "D"], 2)
    'A, B and 2 more'
    """
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown


def how_many(count: int, noun: str) -> str:
    """
    >>> how_many(1, "test"), how_many(3, "test")
    ('1 test', '3 tests')
    """
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
