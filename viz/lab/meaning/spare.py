"""Columns of stresses that have no role, and whether one behaves like a pore pressure."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from viz.lab.grid.numbers import marks_of, parse, split_number
from viz.lab.meaning.columns import column_key
from viz.lab.meaning.headers import meaning_of, parse_header
from viz.lab.meaning.table import Table
from viz.soil.arrays import Array
from viz.soil.units import STRESS_UNITS, find_unit

_MOST_COLUMNS, _FIRST_ROWS = 60, 20
# A pore pressure that matters changes by this share of the change in the deviator or shear stress.
_LEAST_CHANGE = 0.1
# Water cavitates at about this pressure, in kPa.
_LOWEST_PRESSURE = -100.0
# The shares of the deviator in p, the octahedral shear stress, t, √J2 and q itself, and how exactly they are kept.
_INVARIANTS, _EXACTLY = (1 / 3, 2**0.5 / 3, 1 / 2, 3**-0.5, 1.0), 0.005
# A deviator stress with other corrections differs from the one in use by less than this share.
_CORRECTIONS = 0.15


@dataclass(frozen=True)
class SpareColumn:
    """`key` names it to a `Reading`, and `label` to the user."""

    index: int
    unit: str
    key: str
    label: str


def spare_stresses(table: Table, used: Collection[int], unnamed_unit: str | None = None) -> list[SpareColumn]:
    """The columns that are not used or understood, and whose header or cells give a unit of stress.

    In a file whose stresses name no unit, any column that names none may be in their `unnamed_unit`.
    """
    _, rows = next(table.chunks(_FIRST_ROWS), (0, []))
    spare = []
    for index, header in enumerate(table.headers[:_MOST_COLUMNS]):
        if index in used or meaning_of(header):
            continue
        numbers = [number for row in rows if index < len(row) and (number := split_number(row[index]))]
        written = parse_header(header).unit or table.units[index].strip() or (numbers[0][1] if numbers else None)
        unit = find_unit(written) if written else unnamed_unit
        if numbers and unit in STRESS_UNITS:
            spare.append(SpareColumn(index, str(unit), column_key(table, index), table.label(index)))
    return spare


def values_in(table: Table, columns: Sequence[SpareColumn], rows: Array, mark: str | None) -> list[Array]:
    """Each column in kPa, at the rows of these numbers. What is no number is NaN."""
    wanted = set(rows.tolist())
    cells = {n: row for first, chunk in table.chunks() for n, row in enumerate(chunk, first) if n in wanted}
    values = []
    for column in columns:
        numbers = [split_number("".join(cells[row][column.index : column.index + 1])) for row in rows.tolist()]
        digits = [number[0] if number else "" for number in numbers]
        own_mark = mark or ("comma" if any(marks_of(each) == {"comma"} for each in digits) else "point")
        parsed = np.array([parse(each, own_mark) if each else None for each in digits], float)
        values.append(parsed * STRESS_UNITS[column.unit])
    return values


def is_pore_pressure_like(values: Array, confining: Array, measured: Array) -> bool:
    """Whether, along one test, they change, stay under the confining stress, and are no mere form of the deviator."""
    if not np.isfinite(values).all() or values.min() < _LOWEST_PRESSURE or (values >= confining).any():
        return False
    span = np.ptp(measured)
    is_invariant = any(np.ptp(values - share * measured) < _EXACTLY * span for share in _INVARIANTS)
    is_deviator = np.abs(values - measured).max() < _CORRECTIONS * np.abs(measured).max()
    return bool(np.ptp(values) > _LEAST_CHANGE * span and not is_invariant and not is_deviator)
