"""The notes that say how a file was read. A doubt is a note on something that the user should check."""

from collections.abc import Iterable
from typing import cast

from viz.messages import Kind, Message, Part


class Omission(Message):
    """A note on what was left out. Where that is a whole file or sheet, `source` is its label."""

    source: str

    def __new__(cls, *parts: Part | BaseException, kind: Kind = "doubt", source: str = "") -> "Omission":
        note = cast(Omission, super().__new__(cls, *parts, kind=kind))
        note.source = source
        return note


def skipped(*parts: Part | BaseException, source: str = "") -> Omission:
    return Omission("Skipped ", *parts, source=source)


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
