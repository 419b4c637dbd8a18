"""The table in the rows that a user points at: its header or none, and its first and last row."""

import csv
import dataclasses
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from viz.errors import InputError
from viz.lab.grid.numbers import is_number
from viz.lab.grid.rows import SPACE, WIDE, Row, find_separator, head_rows, lines_of
from viz.lab.grid.sources import Source, table_text
from viz.lab.options import NO_HEADER, Reading

if TYPE_CHECKING:
    from viz.lab.meaning.table import Table

# Together they stay within the rows that `find_table` searches.
_MOST_ABOVE, _MOST_SAMPLED = 90, 200
_LONGEST_LINE = 50_000


def is_pointed(reading: Reading) -> bool:
    is_header_far = (reading.header_row or 0) > _MOST_ABOVE + _MOST_SAMPLED
    return bool(reading.first_row or reading.last_row or reading.header_row == NO_HEADER or is_header_far)


def separator_of(source: Source, first_row: int | None, last_row: int | None) -> str:
    """As these rows show it, whatever stands around them."""
    if source.exact:
        return "\t"
    texts = row_texts(source.text, ",")[(first_row or 1) - 1 : last_row]
    return find_separator([text[:_LONGEST_LINE] for text in texts[:_MOST_SAMPLED]])


def row_texts(text: str, separator: str) -> list[str]:
    """The text of each row. A row takes several lines where a quoted cell does."""
    lines = list(lines_of(text))
    if separator in (WIDE, SPACE) or '"' not in text:
        return lines
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        ends = [reader.line_num for _ in reader]
    except csv.Error:
        return lines
    return ["".join(lines[start:end]) for start, end in itertools.pairwise([0, *ends])]


def cells_of(text: str, separator: str) -> Row:
    return next(iter(head_rows([text[:_LONGEST_LINE]], separator)), [])


def is_wordy(row: Row) -> bool:
    """Whether it may be a title, a header or units, and not data."""
    cells = [cell for cell in row if cell.strip()]
    return bool(cells) and 2 * sum(map(is_number, cells)) <= len(cells)


def _wordy(texts: Sequence[str], separator: str) -> Iterator[str]:
    return (text for text in texts if is_wordy(cells_of(text, separator)))


def _excerpt(source: Source, texts: Sequence[str], separator: str) -> Source:
    """Cells are passed on as a sheet's, so that no title can suggest another separator."""
    if separator in (WIDE, SPACE):
        return dataclasses.replace(source, text="".join(texts))
    return dataclasses.replace(source, text=table_text(cells_of(text, separator) for text in texts), exact=True)


def pointed_table(source: Source, reading: Reading, find: Callable[[Source, int | None], "Table"]) -> "Table":
    """`find` gives the table in a text, from its header's row if that is known. It sees no other table's numbers."""
    header = reading.header_row
    first = reading.first_row or (header or 0) + 1
    separator = separator_of(source, first, reading.last_row)
    texts = row_texts(source.text, separator)
    if first > len(texts):
        raise InputError(f"there are only {len(texts)} rows, so the table cannot start at row {first}. Give another.")
    last = reading.last_row or len(texts)
    body = texts[first - 1 : last][:_MOST_SAMPLED]
    if not any(is_number(cell) for text in body for cell in cells_of(text, separator)):
        raise InputError(f"rows {first} to {min(last, len(texts))} hold no numbers. Give other rows.")
    over = texts[: (header or first) - 1]
    above = list(_wordy(over[-10 * _MOST_ABOVE :], separator))[-_MOST_ABOVE:]
    if header:
        if not texts[header - 1].strip("\n\t ,;|"):
            raise InputError(f"row {header} is empty. Give another header row.")
        header_place = len(above) + 1
        above += [texts[header - 1], *_wordy(texts[header : first - 1][:1], separator)]
    table = find(_excerpt(source, [*above, *body], separator), header_place if header else None)
    if separator not in (WIDE, SPACE):
        table = dataclasses.replace(table, separator=separator)
    # A header or a row of units may stand at the top of the rows that were given.
    start = first + max(table.first_row - 1 - len(above), 0)
    if header == NO_HEADER:
        rows = [cells_of(text, separator) for text in body]
        start = first + next((at for at, row in enumerate(rows) if any(map(is_number, row))), 0)
        blank = [""] * max(len(row) for row in rows if any(map(is_number, row)))
        table = dataclasses.replace(table, separator=separator, headers=blank, units=blank, has_header=False)
    return dataclasses.replace(table, source=dataclasses.replace(source, text="".join(texts[:last])), first_row=start)


def rows_left_out(source: Source, reading: Reading) -> list[str]:
    """A note on the rows that are read, where the user has chosen them."""
    first, last = reading.first_row, reading.last_row
    if not (first or last):
        return []
    rows = f"{first} to {last}" if first and last else f"from {first} on" if first else f"up to {last}"
    return [f"Only rows {rows} of {source.label} are read, as asked."]
