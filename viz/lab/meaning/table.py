"""Find the table in a text: its header, units row and body."""

import csv
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.lab.grid.cell_errors import describe, is_error
from viz.lab.grid.numbers import is_bare_number, is_blank, is_number, marks_of, parse, split_number
from viz.lab.grid.rows import SPACE, WIDE, WIDE_GAP, Row, find_separator, head_rows, lines_of, split_rows
from viz.lab.grid.sources import Source
from viz.lab.meaning.headers import meaning_of, same_header, stacked_header
from viz.lab.meaning.pointing import is_pointed, pointed_table
from viz.lab.meaning.stated import states_a_quantity
from viz.lab.options import Reading
from viz.soil.arrays import Array
from viz.soil.units import find_unit

_LIKE_A_UNIT = re.compile(r"[(\[].*[)\]]|[A-Za-z]{1,4}/[a-z]{1,2}\^?[2²]")
_HEAD_ROWS, _SAMPLE_ROWS = 300, 1000
_MAX_COLUMNS = 2000


class NoNumbersError(InputError):
    """A text with no numbers in it, such as a table that has yet to be filled in."""


@dataclass(frozen=True)
class Table:
    """`first_row` is the number of the body's first row, counted from 1 as a spreadsheet does.

    `above` holds the rows over the header, of which `preamble` is the text.
    """

    source: Source
    separator: str
    headers: list[str]
    units: list[str]
    first_row: int
    preamble: str
    has_header: bool
    above: Sequence[Row] = ()

    @property
    def is_aligned_by_spaces(self) -> bool:
        return self.separator in (WIDE, SPACE)

    @property
    def heading_rows(self) -> list[Row]:
        """The header and the row of units, of those that it has."""
        if not self.has_header:
            return []
        return [self.headers, self.units] if any(self.units) else [self.headers]

    def chunks(self, size: int = 500) -> Iterator[tuple[int, list[Row]]]:
        """The body, as (number of the first row, rows)."""
        rows = split_rows(lines_of(self.source.text), self.separator)
        number, quoted = self.first_row, '"' in self.source.text
        try:
            rows = itertools.islice(rows, number - 1, None)
            while chunk := list(itertools.islice(rows, size)):
                if quoted:
                    self._check_quotes(number, chunk)
                yield number, chunk
                number += len(chunk)
        except csv.Error:
            raise InputError(f"a cell near row {number} never ends. Remove its stray quotation mark.") from None

    def _check_quotes(self, number: int, chunk: list[Row]) -> None:
        for offset, row in enumerate(chunk):
            if "\n" not in "".join(row):
                continue
            for cell in row:
                parts = [line.split(self.separator) for line in cell.split("\n")[1:]]
                if any(sum(map(is_number, cells)) > 1 for cells in parts):
                    raise InputError(f"row {number + offset} has a quotation mark that swallows later rows. Remove it.")

    def sample(self, columns: Sequence[int], mark: str | None = None) -> Array:
        """The first rows of some columns, to tell what they hold. What is no number is NaN."""
        rows = next(self.chunks(_SAMPLE_ROWS), (0, []))[1]
        cells = [[split_number(row[index]) if index < len(row) else None for index in columns] for row in rows]
        digits = [[cell[0] if cell else "" for cell in row] for row in cells]
        mark = mark or ("comma" if any(marks_of(cell) == {"comma"} for row in digits for cell in row) else "point")
        numbers = [[parse(cell, mark) if cell else None for cell in row] for row in digits]
        return np.array(numbers, float).reshape(len(rows), len(columns))

    def label(self, index: int) -> str:
        header = " ".join(self.headers[index].split())
        return f"'{header}'" if header else f"column {index + 1}"

    def find(self, wanted: str) -> int:
        """The column with this header, or this number counted from 1."""
        exact = [i for i, header in enumerate(self.headers) if header.strip() == wanted.strip()]
        found = exact or [i for i, header in enumerate(self.headers) if same_header(header, wanted)]
        if len(found) > 1:
            numbers = " and ".join(f"#{index + 1}" for index in found)
            raise InputError(f"two columns are headed {wanted!r}. Name one by its number: {numbers}.")
        if found:
            return found[0]
        if (number := re.fullmatch(r"#?(\d{1,5})", wanted.strip())) and 1 <= int(number[1]) <= len(self.headers):
            return int(number[1]) - 1
        raise InputError(f"there is no column {wanted!r}. The columns are: {self.listing()}.")

    def listing(self) -> str:
        return ", ".join(self.label(index) for index in range(min(len(self.headers), 30)))


def find_table(source: Source, wanted: Sequence[str] = (), header_row: int | None = None) -> Table:
    """`wanted` are headers that the user named, which help to tell the header from a title."""
    head = [line[:50_000] for line in itertools.islice(lines_of(source.text), _HEAD_ROWS)]
    separator = "\t" if source.exact else _beside_empty_cells(head) or find_separator(head)
    rows = head_rows(head, separator)
    counts = [sum(map(is_number, row)) for row in rows]
    if not any(counts):
        failed = [(at, i, cell) for at, row in enumerate(rows, 1) for i, cell in enumerate(row) if is_error(cell)]
        if failed:
            raise NoNumbersError(f"no numbers were found, and {describe(*failed[0])}")
        raise NoNumbersError("no numbers were found. Give a table with a header row and a row for each test.")
    typical = sorted(count for count in counts if count)[sum(map(bool, counts)) // 2]
    data = [index for index, count in enumerate(counts) if count >= typical]
    width = sorted(len(rows[index]) for index in data)[len(data) // 2]
    if width > _MAX_COLUMNS:
        raise InputError(f"there are over {_MAX_COLUMNS} columns. Give a row, not a column, to each test.")
    texts = [index for index in range(data[-1]) if any(map(str.strip, rows[index])) and counts[index] < typical]
    numeric = {column for index in data for column, cell in enumerate(rows[index]) if is_number(cell)}
    texts = [index for index in texts if not _is_row_of_numbers(rows[index], numeric)]
    # Split by single spaces, a row has lost the wider gaps that set its names apart.
    whole = [[line] for line in head] if separator == SPACE else rows
    # Where a row of words has the separator of the numbers, a row without it is a title, and stays whole.
    is_separated = separator not in (WIDE, SPACE) and any(
        index < data[0] and len(rows[index]) == width > 1 and not counts[index] and not _is_units(rows[index])
        for index in texts
    )
    cells = {index: rows[index] if is_separated else _resplit(whole[index], width, separator) for index in texts}
    known = {i: sum(bool(meaning_of(c)) or any(same_header(c, w) for w in wanted) for c in cells[i]) for i in texts}
    known = {i: score for i, score in known.items() if score and (score > 1 or len(cells[i]) > counts[i] * 2)}
    # psi is a symbol and a unit, and a row of nothing but units is no header.
    known = {i: score for i, score in known.items() if not all(find_unit(c) for c in cells[i] if c.strip())}
    above = [i for i in texts if i < data[0] and not _is_units(cells[i]) and len(cells[i]) >= min(width, 2)]
    # Of equally good rows the last one above the numbers is the header; a title comes earlier.
    at = max(known, key=lambda i: (min(known[i], 2), i < data[0], known[i], i if i < data[0] else -i), default=None)
    if at is None and above:
        filled = {i: sum(not is_blank(cell) for cell in cells[i]) for i in above}
        worded = [i for i in above if 2 * sum(map(is_bare_number, cells[i])) < filled[i]]
        # A remark among the first readings fills one cell, and a header several.
        at = max(worded, key=lambda i: (filled[i] > 1, i), default=above[0])
    if header_row:
        at = header_row - 1
        if at >= data[-1] or not any(map(str.strip, rows[at])):
            raise InputError(f"row {header_row} is empty, or has no numbers under it. Give another header row.")
        cells[at] = _resplit(whole[at], width, separator)
    if at is None:
        numbered = [cell.strip() for cell in rows[data[0]] if cell.strip()]
        channels = len(data) > 3 and any(numbered == [str(n + k) for n in range(len(numbered))] for k in (0, 1))
        start = data[0] + 1 if channels else data[0]
        while not channels and start and _is_row_of_numbers(rows[start - 1], numeric):
            start -= 1
        return Table(
            source,
            separator,
            headers=[""] * width,
            units=[""] * width,
            first_row=start + 1,
            preamble="".join(head[: data[0]]),
            has_header=False,
            above=rows[:start],
        )
    top = at
    if separator not in (WIDE, SPACE) and not header_row:
        above_numbers = {i: row for i, row in cells.items() if i < data[0] and not counts[i] and not _is_units(row)}
        top, at = _header_rows({i: row for i, row in above_numbers.items() if not _is_block_title(row)}, at)
    headers = list(cells[at]) if top == at else _stacked(cells[top], cells[at])
    units, start = [""] * len(headers), at + 1
    headers[0] = headers[0].lstrip("#% ")
    below = next((i for i in range(start, len(rows)) if any(map(str.strip, rows[i]))), start)
    if below in cells and _is_units(cells[below]):
        if separator in (WIDE, SPACE) and len(cells[below]) != len(headers):
            raise InputError(f"row {below + 1} has units for only some columns. Put - under the others.")
        units, start = (cells[below] + units)[: len(headers)], below + 1
    return Table(
        source,
        separator,
        headers=headers,
        units=units,
        first_row=start + 1,
        preamble=" ".join(map(" ".join, rows[:top])),
        has_header=True,
        above=rows[:top],
    )


def _beside_empty_cells(head: Sequence[str]) -> str | None:
    """The separator of two columns of which one is empty, so that no row shows it between two numbers."""
    header, *body = [line.rstrip("\n") for line in head if line.strip()] or [""]
    for separator in ",;\t":
        if (
            body
            and separator in header
            and all(is_number(line.strip(separator)) and "" in line.split(separator) for line in body)
        ):
            return separator
    return None


def _is_row_of_numbers(row: Row, numeric_columns: Collection[int]) -> bool:
    """Data, however few numbers its blanks and errors leave it. A header has a word over a column of numbers."""
    words = [i for i, cell in enumerate(row) if not (is_blank(cell) or is_error(cell) or is_bare_number(cell))]
    if any(map(is_error, row)):
        return sum(not is_number(row[i]) for i in words) <= 1
    return any(map(is_bare_number, row)) and not any(i in numeric_columns for i in words)


def _is_block_title(row: Row) -> bool:
    cells = [cell for cell in row if cell.strip()]
    return len(cells) == 1 and (states_a_quantity(cells[0]) or is_number(cells[0].split()[-1]))


def _header_rows(texts: dict[int, Row], at: int) -> tuple[int, int]:
    """The first and last row of the header. A neighbour belongs to it if it changes what some column means."""
    for top in (at, at - 1):
        if top in texts and top + 1 in texts and any(map(str.strip, texts[top][1:])):
            pairs = itertools.zip_longest(_stacked(texts[top], texts[top + 1]), texts[at], fillvalue="")
            if any(meaning_of(both) and both.strip() != own.strip() for both, own in pairs):
                return top, top + 1
    return at, at


def _stacked(upper: Row, lower: Row) -> Row:
    """A cell of the upper row also stands over the empty ones to its right, as a merged cell does."""
    headers, over = [], ""
    for first, second in itertools.zip_longest(upper, lower, fillvalue=""):
        over = first if first.strip() or not second.strip() else over
        headers.append(stacked_header(over, second))
        over = over if second.strip() else ""
    return headers


def _resplit(row: Row, width: int, separator: str) -> Row:
    """A header laid out with spaces, which may not split the way that the numbers under it do."""
    if len(row) == width or (separator not in (WIDE, SPACE) and len(row) > 1):
        return row
    line = "  ".join(row).strip()
    words = re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", line.lstrip("#% "))
    ways = (WIDE_GAP.split(line), words, line.split())
    return next((cells for cells in ways if len(cells) == width), ways[0] if separator == SPACE else row)


def _is_units(row: Row) -> bool:
    cells = [cell.strip() for cell in row if cell.strip()]
    named = [cell for cell in cells if (find_unit(cell) and cell != "1") or _LIKE_A_UNIT.fullmatch(cell)]
    return 3 * len(named) >= len(cells) > 0 and all(cell == "1" or not is_number(cell) for cell in cells)


def table_of(source: Source, reading: Reading) -> Table:
    wanted = [*reading.columns.values(), *filter(None, [reading.by])]
    if is_pointed(reading):
        return pointed_table(source, reading, lambda part, header_row: find_table(part, wanted, header_row))
    return find_table(source, wanted, reading.header_row)
