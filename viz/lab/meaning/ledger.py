"""The account of a table's numbers: the readers enter what they used, and whatever is left is named.

It looks at the cells afresh, so a number that a reader passed over is found wherever it lies.
"""

import itertools
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from viz.lab.grid.numbers import holds_numbers, is_bare_number
from viz.lab.grid.rows import Row, head_rows, lines_of
from viz.lab.meaning.stated import states_a_quantity
from viz.lab.meaning.table import Table
from viz.lab.notes import Omission, Unused, doubt, row_ranges, skipped
from viz.lab.options import Reading
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import Array
from viz.soil.names import first_few

_MOST_NAMED, _MOST_TITLES, _LONGEST_TITLE = 20, 5, 120


@dataclass(eq=False)
class Ledger:
    """Rows count from 1 and columns from 0. A table that `is_turned` has other row numbers than its file."""

    table: Table
    reading: Reading
    is_turned: bool = False
    _rows_by_column: dict[int, list[Array]] = field(default_factory=dict)
    _settled_rows: set[int] = field(default_factory=set)

    def enter(self, rows: Array, columns: Iterable[int], notes: Iterable[str]) -> None:
        """The cells where `rows` and `columns` cross were used. The `notes` may say why other rows were not."""
        for column in columns:
            self._rows_by_column.setdefault(column, []).append(rows)
        self._settled_rows.update(row for note in notes if isinstance(note, Omission) for row in note.rows)

    def enter_setting(self, row: int) -> None:
        """A row above the table gave a value, such as a specimen's size."""
        self._settled_rows.add(row)

    def notes(self) -> list[Message]:
        """On every column that was not used, and every row with a number that was neither used nor named."""
        rows, columns = self._left_in_body()
        labels = [self._label(column) for column in sorted(columns)]
        notes: list[Message] = [Unused(first_few(labels, _MOST_NAMED))] if labels else []
        notes += [Unused(row_ranges(rows))] if rows else []
        # A user who gave the first row is told so, and that covers the rows above it.
        return notes if self.reading.first_row else [*notes, *self._left_above()]

    def _label(self, column: int) -> str:
        headers = [header.strip() for header in self.table.headers]
        if column >= len(headers) or not headers[column]:
            return f"column {column + 1}"
        is_repeated = headers.count(headers[column]) > 1
        return self.table.label(column) + (f" (column {column + 1})" if is_repeated else "")

    def _left_in_body(self) -> tuple[list[int], set[int]]:
        is_used = {column: self._mask(parts) for column, parts in self._rows_by_column.items()}
        columns = {index for index, header in enumerate(self.table.headers) if header.strip()} - is_used.keys()
        rows: set[int] = set()
        for first, chunk in self.table.chunks():
            for column in set(range(max(map(len, chunk)))) - columns:
                if column not in is_used:
                    if any(_has_number(row, column) for row in chunk):
                        columns.add(column)
                    continue
                unused = np.flatnonzero(~is_used[column][first : first + len(chunk)]).tolist()
                rows.update(first + offset for offset in unused if _has_number(chunk[offset], column))
        return sorted(rows - self._settled_rows), columns

    def _mask(self, parts: list[Array]) -> Array:
        is_used = np.zeros(self.table.source.text.count("\n") + 2, bool)
        is_used[np.concatenate(parts)] = True
        return is_used

    def _left_above(self) -> Iterator[Message]:
        """Settings are only named. A row with numbers in the columns that were read may be a reading that was lost."""
        table = self.table
        header_row = self.reading.header_row or len(table.above) + 1
        head = head_rows(list(itertools.islice(lines_of(table.source.text), 2 * table.first_row)), table.separator)
        rows = dict(enumerate(head[: table.first_row - 1], 1))
        above = {
            number: row
            for number, row in rows.items()
            if number < header_row and number not in self._settled_rows and any(map(holds_numbers, row))
        }
        readings = [number for number, row in above.items() if _is_like_a_reading(row, self._rows_by_column)]
        if settings := [number for number in above if self.is_turned or number not in readings]:
            texts = [repr(" ".join(" ".join(above[number]).split())) for number in settings]
            yield Unused(first_few(texts, _MOST_NAMED) if self.is_turned else f"{row_ranges(settings)} above the table")
        titles = [
            " ".join(" ".join(row).split())[:_LONGEST_TITLE]
            for number, row in rows.items()
            if number < header_row and number not in self._settled_rows and number not in above
        ]
        if quantities := [repr(title) for title in titles if states_a_quantity(title)]:
            yield Unused(first_few(quantities, _MOST_TITLES))
        choose_header = Message(" If the header is elsewhere, give its row", Remedy(header_row=Blank("N")), ".")
        if readings and not self.is_turned:
            yield skipped(f"{row_ranges(readings)}: the numbers there stand above the table.", choose_header)
        for number, row in rows.items():
            if number >= header_row and any(is_bare_number(cell) and cell.strip() != "1" for cell in row):
                yield doubt(f"The numbers in row {number} are assumed to be part of the header.", choose_header)


def _has_number(row: Row, column: int) -> bool:
    return column < len(row) and bool(row[column]) and holds_numbers(row[column])


def _is_like_a_reading(row: Row, columns: Collection[int]) -> bool:
    return sum(column < len(row) and is_bare_number(row[column]) for column in columns) >= min(len(columns), 2)
