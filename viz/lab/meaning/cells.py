"""Read the chosen columns of a table's body, accounting for every row."""

import itertools
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from viz.errors import InputError
from viz.lab.grid import numbers
from viz.lab.grid.cell_errors import CellError, describe, is_error
from viz.lab.grid.rows import Row
from viz.lab.meaning.headers import meaning_of
from viz.lab.meaning.stated import stated_stress, states_a_quantity
from viz.lab.meaning.summaries import rounding_of, summaries
from viz.lab.meaning.table import Table
from viz.lab.notes import Omission, row_ranges, skipped
from viz.lab.options import role_term
from viz.lab.questions import Question, either
from viz.messages import Message, Remedy
from viz.soil.arrays import Array

_STATISTIC = r"mean|average|avg|total|sum|st(an)?d(ard)?\.? ?(dev(iation)?)?|st\.? ?dev|sd|cov|median|min|max"
_SUMMARY = re.compile(rf"\s*(#.*|({_STATISTIC})(imum|s)?\W*)", re.I | re.S)
_SAMPLE_ROWS = 2000
_SHORT_TABLE, _MOST_QUOTED, _LONGEST_CAPTION = 200, 20, 200
# What is held for a group of tests, and so may be written only once for them.
_HELD = {"suction", "net_stress", "sigma3"}
_STRENGTHS = {"shear_stress", "deviator", "sigma1", "q", "force"}
_DITTO_MARKS = ("", '"', "''", "〃", "”", "„")


@dataclass
class Cells:
    """Numbers as written (NaN where blank), texts, the number of each row, and units found inside cells."""

    values: dict[str, Array]
    texts: dict[str, Array]
    rows: Array
    units: dict[str, str] = field(default_factory=dict)
    skipped: list[tuple[int, str]] = field(default_factory=list)
    footnotes: str = ""
    # The rows with a word in each column that is read.
    other_headers: list[int] = field(default_factory=list)
    # The text of each row that is no test and has a digit in it, such as the title of a block; or a
    # test's own cell that names a suction.
    captions: dict[int, str] = field(default_factory=dict)
    # For each role, the rows whose empty cell was given the number above it. The user has yet to agree.
    filled_down: dict[str, list[int]] = field(default_factory=dict)
    # For each role that may be blank, the rows whose cell has a digit and yet is no number.
    unread: dict[str, list[int]] = field(default_factory=dict)


def find_decimal_mark(table: Table, columns: list[int]) -> str:
    """The mark that the numbers themselves show. Where 1,234 could be read both ways, ask."""
    proof: dict[str, tuple[int, str]] = {}
    doubtful: dict[str, tuple[int, int, str]] = {}
    has_whole: set[int] = set()
    for number, chunk in itertools.islice(table.chunks(_SAMPLE_ROWS), 1):
        for (offset, row), index in itertools.product(enumerate(chunk), columns):
            if index < len(row) and (found := numbers.split_number(row[index])):
                digits, marks = found[0], numbers.marks_of(found[0])
                if len(marks) == 1:
                    proof.setdefault(marks.pop(), (number + offset, digits))
                elif marks and (first := re.search("[.,]", digits)):
                    doubtful.setdefault(first[0], (number + offset, index, digits))
                elif digits.strip("+-0"):
                    has_whole.add(index)
    if len(proof) > 1:
        places = " and ".join(f"{digits} in row {row}" for row, digits in proof.values())
        raise InputError(f"both decimal marks are in use: {places}. Write every number one way.")
    if proof and not (table.source.exact and "." in doubtful and "comma" in proof):
        return next(iter(proof))
    for sign, (row_number, index, digits) in doubtful.items():
        beside_whole = table.separator == ";" or (index in has_whole and table.separator != ",")
        if sign == "," or proof or (beside_whole and not table.source.exact):
            # Where every such number has the same three places, they are likelier to be decimals.
            is_decimal = index not in has_whole
            raise Question(
                f"row {row_number}, {table.label(index)}: {digits} may be {digits.replace(sign, '')} or "
                f"{digits.replace(sign, '.')}. Say which is the decimal mark",
                *either("decimal", "point", "comma"),
                ".",
                guess=Remedy(decimal="comma" if (sign == ",") == is_decimal else "point"),
            )
    return "comma" if table.separator == ";" and not re.search(r"\d\.\d", table.source.text) else "point"


def is_summary(row: Row) -> bool:
    first = next((cell for cell in row if cell.strip()), "")
    if is_error(first):
        return False
    return bool(_SUMMARY.fullmatch(first)) and not re.fullmatch(r"\s*#(\d\w*|[A-Z/0]+[!?]?)\s*", first)


def _text_of(row: Row) -> str:
    return " ".join(" ".join(row).split())[:_LONGEST_CAPTION]


def _is_suction_setting(row: Row) -> bool:
    """A name such as "Suction (kPa)", with its number in another cell. A specimen may well be named S or H."""
    return len(row[0]) > 2 and meaning_of(row[0]) == ("suction",)


def _names_a_setting(row: Row) -> bool:
    """Whether it starts with the name of a quantity, as "Back pressure" is, and not with that of a specimen."""
    first = next(filter(str.strip, row), "")
    return len(first) > 3 and bool(set(meaning_of(first)) - {"name", "stage"})


class CellReader:
    """`required` roles must hold a number in a row that is kept; other numeric roles may be blank.

    Nothing in a column of `extras` stops the reading, or makes a row count as data.
    """

    def __init__(
        self,
        table: Table,
        *,
        numeric: Mapping[str, int],
        text: Mapping[str, int],
        required: set[str],
        mark: str,
        extras: Collection[str] = (),
    ) -> None:
        self.table, self.numeric, self.text, self.required, self.mark = table, numeric, text, required, mark
        self.needed = {role: index for role, index in numeric.items() if role not in extras}
        self.found = Cells({}, {}, np.zeros(0, int))
        # One number for each distinct text keeps a million specimen names small.
        self.codes: dict[str, int] = {}
        has_travel = self.needed.keys() & {"strain", "displacement"}
        self._is_results = bool(numeric.keys() & _STRENGTHS) and not has_travel
        self._held = _HELD & required if self._is_results else set()
        self._last_written: dict[str, float] = {}
        self._first_rows: list[Row] = []

    def read(self) -> Cells:
        parts = [self._quick(number, chunk) or self._careful(number, chunk) for number, chunk in self.table.chunks()]
        if not any(len(part[0]) for part in parts):
            why = f" Row {self.found.skipped[0][0]} {self.found.skipped[0][1]}." if self.found.skipped else ""
            required = Message.joined(map(role_term, sorted(self.required)), ", ")
            raise InputError("no row holds all of ", required, f".{why} Fill in the missing cells.")
        rows, *columns = (np.concatenate(pieces) for pieces in zip(*parts, strict=True))
        is_test = ~np.isin(rows, self._summaries(rows, columns))
        is_test &= ~np.isin(rows, self._gaps(rows[is_test], [column[is_test] for column in columns]))
        if not is_test.all():
            rows, columns = rows[is_test], [column[is_test] for column in columns]
            self.found.skipped.sort()
        self.found.rows = rows
        self.found.values = dict(zip(self.numeric, columns, strict=False))
        words = np.array([" ".join(word.split()) for word in self.codes], dtype=object)
        self.found.texts = {role: words[c] for role, c in zip(self.text, columns[len(self.numeric) :], strict=True)}
        return self.found

    def _summaries(self, rows: Array, columns: list[Array]) -> list[int]:
        """The numbers of the rows that summarise others, which are noted as skipped."""
        if len(rows) > _SHORT_TABLE:
            return []
        cells = self._first_rows
        if len(cells) != len(rows):  # They were read the quick way.
            every = {at: row for first, chunk in self.table.chunks() for at, row in enumerate(chunk, first)}
            cells = [every[number] for number in rows]
        by_role = dict(zip(self.numeric, columns, strict=False))
        values = np.column_stack(
            [np.where(np.isin(rows, self.found.filled_down.get(r, [])), np.nan, by_role[r]) for r in self.needed]
        )
        places = self.needed.values()
        rounding = np.array([[rounding_of("".join(row[i : i + 1]), self.mark) for i in places] for row in cells])
        with np.errstate(all="ignore"):
            names = summaries(cells, rows, values, rounding)
        for at, name in names.items():
            self.found.skipped.append((int(rows[at]), f"is {name} of the rows above, {_text_of(cells[at])!r}"))
        return [int(rows[at]) for at in names]

    def _gaps(self, rows: Array, columns: list[Array]) -> list[int]:
        """Rows with an empty cell are skipped. If they are many, and no fit is left, the cells may mean "as above"."""
        is_whole = ~np.isin(rows, [row for filled in self.found.filled_down.values() for row in filled])
        by_role = dict(zip(self.numeric, columns, strict=False))
        can_be_fitted = any(len(np.unique(by_role[role][is_whole])) > 1 for role in self._held - {"suction"})
        gaps: dict[int, str] = {}
        for role, filled in list(self.found.filled_down.items()):
            empty = np.intersect1d(filled, rows).tolist()
            self.found.filled_down[role] = empty
            if can_be_fitted or len(empty) < max(2, len(rows) / 4):
                gaps |= dict.fromkeys(empty, f"has no value for {self.table.label(self.numeric[role])}")
                del self.found.filled_down[role]
        self.found.skipped += gaps.items()
        return list(gaps)

    def _skip_remark(self, number: int, row: Row, why: str, *, is_quoted: bool = False) -> None:
        text = _text_of(row)
        if any(map(str.isdigit, text)):
            self.found.captions[number] = text
            if is_quoted:
                why = f"says {text!r}, and is no test" if len(self.found.captions) <= _MOST_QUOTED else "is a remark"
        self.found.skipped.append((number, why))

    def _encode(self, cells: tuple[str, ...] | list[str]) -> Array:
        for word in dict.fromkeys(cells):
            self.codes.setdefault(word, len(self.codes))
        return np.fromiter(map(self.codes.__getitem__, cells), int, len(cells))

    def _quick(self, number: int, chunk: list[Row]) -> list[Array] | None:
        widths, width = set(map(len, chunk)), len(self.table.headers)
        if len(widths) > 1 or widths.pop() < width:
            return None
        columns = list(zip(*chunk, strict=True))
        if any(map(any, columns[width:])) or any(is_summary(row) for row in chunk[-8:]):
            return None
        if any(is_error(word) for index in self.text.values() for word in set(columns[index])):
            return None
        parsed = [numbers.parse_plain(columns[index], self.mark) for index in self.numeric.values()]
        values = [column for column in parsed if column is not None]
        if len(values) < len(parsed) or len(chunk) < 100:  # A short table always gets the closer look.
            return None
        return [
            np.arange(number, number + len(chunk)),
            *values,
            *(self._encode(columns[i]) for i in self.text.values()),
        ]

    def _check_errors(self, number: int, row: Row, has_numbers: bool) -> None:
        """An error in a name or a set's label matters only in a row that is a test."""
        used = [*self.needed.values(), *(self.text.values() if has_numbers else ())]
        for index in sorted(used):
            if index < len(row) and is_error(row[index]) and not is_summary(row):
                raise CellError(describe(number, index, row[index], self.table.label(index)))

    def _careful(self, number: int, chunk: list[Row]) -> list[Array]:
        kept, rows, values = [], [], []
        for offset, row in enumerate(chunk):
            if any(map(str.strip, row)) and (parsed := self._row(number + offset, row)) is not None:
                kept.append(number + offset)
                rows.append(row)
                values.append(parsed)
        self._first_rows += rows[: _SHORT_TABLE - len(self._first_rows)]
        texts = (self._encode([row[i] if i < len(row) else "" for row in rows]) for i in self.text.values())
        return [np.array(kept, int), *np.array(values, float).reshape(-1, len(self.numeric)).T, *texts]

    def _row(self, number: int, row: Row) -> list[float] | None:
        table, width = self.table, len(self.table.headers)
        cells = {role: row[index].strip() if index < len(row) else "" for role, index in self.numeric.items()}
        split = {role: numbers.split_number(cell) for role, cell in cells.items()}
        is_prose = table.is_aligned_by_spaces and len(row) != width and 2 * sum(map(numbers.is_number, row)) < len(row)
        has_numbers = any(split[role] for role in self.needed)
        if not is_prose:
            self._check_errors(number, row, has_numbers)
        if not has_numbers or is_prose:
            same = [cell.strip() for cell in row[:width]] in (
                [c.strip() for c in r] for r in (table.headers, table.units)
            )
            if not same and not is_prose and sum(bool(meaning_of(cell)) for cell in cells.values()) > 1:
                raise InputError(
                    f"row {number} starts a second table with another header. Give it a sheet of its own, or read "
                    "only the first table",
                    Remedy(last_row=number - 1),
                    " or only the second",
                    Remedy(header_row=number),
                    ".",
                )
            self.found.footnotes = f"{self.found.footnotes} {' '.join(row)}"[-2000:]
            where = " in the columns that are read" if any(map(numbers.is_number, row)) else ""
            if same:
                self.found.skipped.append((number, "repeats the header"))
            else:
                is_quoted = not where or states_a_quantity(_text_of(row))
                self._skip_remark(number, row, f"holds no numbers{where}", is_quoted=is_quoted)
            if not same and not is_prose and not any(numbers.is_blank(cells[role]) for role in self.needed):
                self.found.other_headers.append(number)
            return None
        if is_summary(row):
            self.found.skipped.append((number, "is a comment or a summary"))
            return None
        if sum(map(numbers.is_number, row)) == 1 and _is_suction_setting(row):
            self._skip_remark(number, row, "is a remark", is_quoted=True)
            return None
        # After an empty cell, whatever stands to the right is other matter.
        runs_over = any(map(numbers.is_number, itertools.takewhile(str.strip, row[width:])))
        if runs_over or (table.is_aligned_by_spaces and len(row) > width):
            raise InputError(
                f"row {number} has {len(row)} cells under {width} headers. Give each column a header, and put quotes "
                "around any cell that holds the separator."
            )
        if table.is_aligned_by_spaces and len(row) < width:
            self.found.skipped.append((number, "has too few values to tell which is missing"))
            return None
        values = [self._value(number, role, cells[role], found) for role, found in split.items()]
        by_role = dict(zip(cells, values, strict=True))
        self._last_written |= {role: by_role[role] for role in self._held if cells[role] not in _DITTO_MARKS}
        above = {role: self._last_written.get(role, np.nan) for role in self._held if cells[role] in _DITTO_MARKS}
        by_role |= above
        for role, value in by_role.items():
            if role in self.required and value != value:
                why = f"has no value for {table.label(self.numeric[role])}"
                is_setting = states_a_quantity(_text_of(row)) or _names_a_setting(row)
                if is_setting and sum(map(numbers.is_number, row)) == 1:
                    self._skip_remark(number, row, why, is_quoted=True)
                else:
                    self.found.skipped.append((number, why))
                return None
        if self._is_results and "suction" not in self.numeric:
            for cell in row:
                if not numbers.is_number(cell) and stated_stress("suction", [cell]) is not None:
                    self.found.captions[number] = cell
        for role in above:
            self.found.filled_down.setdefault(role, []).append(number)
        return list(by_role.values())

    def _value(self, number: int, role: str, cell: str, found: tuple[str, str | None] | None) -> float:
        if numbers.is_blank(cell) or (role in self._held and cell in _DITTO_MARKS):
            return np.nan
        value = numbers.parse(found[0], self.mark) if found else None
        if found is None or value is None:
            if role not in self.required:
                if any(map(str.isdigit, cell)):
                    self.found.unread.setdefault(role, []).append(number)
                return np.nan
            why = f"not a number with a decimal {self.mark}" if found else "not a number"
            place = f"row {number}, {self.table.label(self.numeric[role])}"
            raise InputError(f"{place}: {cell[:40]!r} is {why}. Correct the cell, or empty it to skip the row.")
        if found[1] and role in self.needed and self.found.units.setdefault(role, found[1]) != found[1]:
            place = f"row {number}, {self.table.label(self.numeric[role])}"
            raise InputError(f"{place}: {cell!r} is not in {self.found.units[role]} like the cells above. Convert it.")
        return value


def skipped_notes(rows_and_reasons: list[tuple[int, str]]) -> list[Omission]:
    by_reason: dict[str, list[int]] = {}
    for number, why in rows_and_reasons:
        by_reason.setdefault(why, []).append(number)
    return [
        skipped(f"{row_ranges(rows)}: {'it' if len(rows) == 1 else 'each'} {why}.", rows=rows)
        for why, rows in by_reason.items()
    ]
