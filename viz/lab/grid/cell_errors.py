"""A spreadsheet's errors, as they stand in a workbook or in the text that was saved from one."""

import re

from viz.errors import InputError
from viz.lab.grid.failed_cells import NO_VALUE

# Spreadsheets translate them: #VALUE! is also #WERT! and #¡VALOR!, and #N/A is #NV and #N/D.
_ERROR = re.compile(r"\s*(#[¡¿]?[^\W\d][\w/.]{1,20}[!?]|#N/[ABD]|#NV|#GETTING_DATA|Err:\d{3})\s*", re.I)


class CellError(InputError):
    """A failed cell among the data. It stops the whole workbook, where a sheet with no table is only passed over."""


def is_error(cell: str) -> bool:
    return bool(_ERROR.fullmatch(cell))


def cell_name(row: int, column: int) -> str:
    """From a row counted from 1 and a column counted from 0.

    >>> cell_name(5, 2), cell_name(1, 26)
    ('C5', 'AA1')
    """
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return f"{letters}{row}"


def describe(row: int, column: int, cell: str, label: str = "") -> str:
    """The cause and the remedy. `label` is the column's header."""
    place = f"cell {cell_name(row, column)}"
    if label:
        place += f" (row {row}, {label})"
    if cell.strip() == NO_VALUE:
        return (
            f"{place} is a formula with no stored value. Open the workbook in a spreadsheet, recalculate and save it."
        )
    return f"{place} holds the error {cell.strip()}. Correct the cell, or empty it to skip the row."
