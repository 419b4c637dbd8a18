"""A file's rows as they stand, whether or not a table is found in them, for a user to point at."""

import contextlib
import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field

from viz.errors import InputError
from viz.lab.grid.sources import Source
from viz.lab.meaning.encodings import in_encoding
from viz.lab.meaning.layouts import turned
from viz.lab.meaning.pointing import cells_of, is_wordy, row_texts, separator_of
from viz.lab.meaning.table import Table, table_of
from viz.lab.options import Reading


@dataclass(frozen=True)
class RawRows:
    """`first` and `last` are the rows of the table's body, or None where no table is found. Rows count from 1."""

    texts: list[str]
    separator: str
    first: int | None
    last: int | None
    # The header and the row of units, by their numbers, as the reader splits them.
    headings: dict[int, list[str]] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return len(self.texts)

    def cells(self, number: int) -> list[str]:
        return cells_of(self.texts[number - 1], self.separator)

    def around(self, numbers: Iterable[int | None], reach: int) -> list[int]:
        """The rows within `reach` of any of these."""
        near = {row for number in numbers if number for row in range(number - reach, number + reach + 1)}
        return sorted(row for row in near if 1 <= row <= self.count)


def _headings(rows: RawRows, table: Table, header_row: int | None) -> dict[int, list[str]]:
    """The nearest rows of words over the body, unless the user has said which is the header."""
    if header_row:
        return dict(enumerate(table.heading_rows, header_row))
    above = range(min(table.first_row - 1, rows.count), 0, -1)
    wordy = (number for number in above if is_wordy(rows.cells(number)))
    return {number: row for row, number in zip(table.heading_rows[::-1], wordy, strict=False)}


def raw_rows(source: Source, reading: Reading) -> RawRows:
    """Specimens in columns are turned, since that is how their rows are counted."""
    reading = reading.for_source(source.label)
    with contextlib.suppress(InputError):
        source = in_encoding(source, reading)[0]
    source = turned(source, reading) or source
    try:
        table = table_of(source, reading)
    except InputError:
        separator = separator_of(source, reading.first_row, reading.last_row)
        return RawRows(row_texts(source.text, separator), separator, None, None)
    texts = row_texts(source.text, table.separator)
    rows = RawRows(texts, table.separator, table.first_row, min(reading.last_row or len(texts), len(texts)))
    return dataclasses.replace(rows, headings=_headings(rows, table, reading.header_row))
