"""The numbers that a logger writes where it has no reading, such as -9999."""

import re
from collections.abc import Mapping

import numpy as np

from viz.lab.meaning.columns import EXTRAS
from viz.lab.notes import misreading, row_ranges
from viz.lab.options import ROLES
from viz.lab.records.record import Record
from viz.messages import Message
from viz.soil.arrays import Array

# Rows of nines, the limits of a 16-bit converter, and the codes of Campbell loggers and of LAS files.
_BLANK = re.compile(r"-?(?:9{3,}|[67]999|3276[78]|65535)(?:[.,](?:0+|9+0*))?(?![\d.,]*\d)|-999[.,]250*")
_HINT = re.compile("999|3276[78]|65535")
# A true reading of 999 is reached by usual steps.
_STEPS = 6
_BEYOND_ANY_READING = 999


def _written_blanks(record: Record, columns: Mapping[str, int]) -> dict[str, list[int]]:
    """The numbers of the rows, by role."""
    numbers: dict[str, list[int]] = {}
    for first, chunk in record.cells.chunks():
        for number, row in enumerate(chunk, first):
            for role, index in columns.items():
                if index < len(row) and _BLANK.fullmatch(row[index].strip()):
                    numbers.setdefault(role, []).append(number)
    return numbers


def _stands_apart(values: Array, is_suspect: Array) -> Array:
    sound = values[~is_suspect & np.isfinite(values)]
    if len(sound) < 3:  # A channel that is dead throughout.
        return is_suspect & (np.abs(values) >= _BEYOND_ANY_READING) & (values < 0)
    margin = max(_STEPS * np.median(np.abs(np.diff(sound))), 0.25 * np.abs(sound).max())
    return is_suspect & ((values > sound.max() + margin) | (values < sound.min() - margin))


def mark_blanks(record: Record, columns: Mapping[str, int]) -> None:
    """A blank strain would cut the log into several, so it is emptied, as is one in a channel that may be blank."""
    table = record.table
    if not _HINT.search(record.source.text):
        return
    columns = {role: index for role, index in columns.items() if role in table.values and role in ROLES}
    for role, numbers in _written_blanks(record, columns).items():
        is_blank = _stands_apart(table.values[role], np.isin(table.rows, numbers))
        if not is_blank.any():
            continue
        record.blanks[role] = table.rows[is_blank]
        if role in ("strain", *EXTRAS):
            table.values[role] = np.where(is_blank, np.nan, table.values[role])


def blank_notes(record: Record, failure_rows: Array) -> list[Message]:
    """A misreading for each blank that a failure rests on, and a warning for the others."""
    notes = []
    for role, rows in record.blanks.items():
        text = (
            f"The {ROLES[role]} of {record.title} has a logger's code for no reading, such as -9999, in "
            f"{row_ranges(rows.tolist())}."
        )
        is_used = np.isin(failure_rows, rows).any()
        remedy = " A strength rests on it. Empty those cells in the file."
        notes.append(misreading(text, remedy) if is_used else Message(text, kind="warning"))
    return notes
