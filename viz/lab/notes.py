"""The notes that say how a file was read. A doubt is a note on something that the user should check."""

import itertools
from collections.abc import Iterable, Sequence
from typing import cast

from viz.messages import Kind, Message, Part

_MOST_RANGES = 12


class Omission(Message):
    """A note on what was left out. Where that is a whole file or sheet, `source` is its label.

    `rows` are the numbers of the rows that it accounts for.
    """

    source: str
    rows: Sequence[int]

    def __new__(
        cls, *parts: Part | BaseException, kind: Kind = "doubt", source: str = "", rows: Sequence[int] = ()
    ) -> "Omission":
        note = cast(Omission, super().__new__(cls, *parts, kind=kind))
        note.source, note.rows = source, rows
        return note


class Unused(Message):
    """A note that names columns or rows which the reading had no need of."""

    what: str

    def __new__(cls, what: str) -> "Unused":
        note = cast(Unused, super().__new__(cls, f"Not used: {what}.", kind="warning"))
        note.what = what
        return note

    def __getnewargs__(self) -> tuple[str]:
        return (self.what,)


def skipped(*parts: Part | BaseException, source: str = "", rows: Sequence[int] = ()) -> Omission:
    return Omission("Skipped ", *parts, source=source, rows=rows)


def row_ranges(rows: Sequence[int]) -> str:
    """
    >>> row_ranges([4]), row_ranges([2, 3, 7, 8, 9])
    ('row 4', 'rows 2, 3, 7 to 9')
    """
    ranges: list[list[int]] = []
    for _, pairs in itertools.groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        run = [row for _, row in pairs]
        ranges += [run] if len(run) > 2 else [[row] for row in run]
    text = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in ranges[:_MOST_RANGES])
    more = sum(map(len, ranges[_MOST_RANGES:]))
    return f"{'rows' if len(rows) > 1 else 'row'} {text}" + (f" and {more:,} more" if more else "")


def doubt(*parts: Part) -> Message:
    return Message(*parts, kind="doubt")


def misreading(*parts: Part) -> Message:
    """A doubt that the numbers themselves raise. It becomes a doubt of every fit."""
    return Message(*parts, kind="misreading")


def is_doubt(note: str) -> bool:
    return isinstance(note, Message) and note.kind in ("doubt", "misreading")


def unread_sources(notes: Iterable[str]) -> dict[str, Omission]:
    """The note on each file or sheet that was left out, by its label."""
    return {note.source: note for note in notes if isinstance(note, Omission) and note.source}


def distinct_notes(notes: Iterable[str]) -> tuple[Message, ...]:
    """Each once, and as a message. Plain text is a routine note."""
    return tuple(note if isinstance(note, Message) else Message(note) for note in dict.fromkeys(notes))
