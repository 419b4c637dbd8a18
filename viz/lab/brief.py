"""How a file was read, in a few lines: its columns, what was done with them, and then what must stand out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import cast

from viz.lab.notes import Omission, Unused, distinct_notes, doubt, is_doubt
from viz.messages import Message


class ColumnNote(Message):
    """What a column was read as. `unit` is a phrase such as "in kPa", and `assumption` our reason if it was assumed."""

    label: str
    meaning: str
    unit: str
    assumption: str

    def __new__(cls, label: str, meaning: str, unit: str = "", assumption: str = "") -> "ColumnNote":
        text = f"{label} is the {meaning}" + (f", {unit}" if unit else "")
        text += f" (assumed: {assumption})." if assumption else "."
        note = cast(ColumnNote, super().__new__(cls, text, kind="doubt" if assumption else "note"))
        note.label, note.meaning, note.unit, note.assumption = label, meaning, unit, assumption
        return note

    def __getnewargs__(self) -> tuple[str, str, str, str]:  # type: ignore[override]
        return self.label, self.meaning, self.unit, self.assumption

    @property
    def phrase(self) -> str:
        """Without what the header itself says.

        >>> ColumnNote("'Axial strain (%)'", "axial strain", "in %").phrase
        "'Axial strain (%)'"
        >>> ColumnNote("'s'", "matric suction", "in kPa").phrase
        "'s' as the matric suction in kPa"
        """
        name, _, unit = self.label.strip("'").replace("[", "(").partition(" (")
        is_plain = self.meaning.split(" σ")[0] == name.lower()
        says_unit = self.assumption or self.unit in ("", f"in {unit[:-1]}")
        return self.label + ("" if is_plain else f" as the {self.meaning}") + ("" if says_unit else f" {self.unit}")


@dataclass(frozen=True)
class Brief:
    """`routine` has two lines at most. Each of the others is a line that a user should look at."""

    routine: Sequence[Message]
    unused: Sequence[Message]
    doubts: Sequence[Message]


def _assumed_units(columns: Iterable[ColumnNote]) -> list[Message]:
    labels: dict[tuple[str, str], list[str]] = {}
    for column in columns:
        if column.assumption:
            labels.setdefault((column.unit, column.assumption), []).append(column.label)
    clauses = [f"{', '.join(own)} {unit} ({why})" for (unit, why), own in labels.items()]
    return [doubt(f"Units are assumed: {'; '.join(clauses)}.")] if clauses else []


def in_brief(notes: Iterable[str]) -> Brief:
    every = distinct_notes(notes)
    columns = [note for note in every if isinstance(note, ColumnNote)]
    left = [note.what for note in every if isinstance(note, Unused)]
    routine, doubts = [], _assumed_units(columns)
    unused: list[Message] = [Unused("; ".join(left))] if left else []
    for note in every:
        if isinstance(note, ColumnNote | Unused):
            continue
        if is_doubt(note):
            doubts.append(note)
        elif isinstance(note, Omission) or note.kind == "warning":
            unused.append(note)
        else:
            routine.append(note)
    phrases = dict.fromkeys(column.phrase for column in columns)
    lines = [Message(f"Read {', '.join(phrases)}." if phrases else ""), Message.joined(routine)]
    return Brief([line for line in lines if line], unused, doubts)
