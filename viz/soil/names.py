"""Finding sets and tests by what a user calls them."""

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
        lambda name: words <= _words(name),
        lambda name: in_part and wanted.casefold() in name.casefold(),
    ):
        if found := [place for place, name in enumerate(names) if matches(name)]:
            return found
    return []


def listed(names: Sequence[str], most: int = 40) -> str:
    return "; ".join(names[:most]) + (f"; and {len(names) - most} more" if len(names) > most else "")
