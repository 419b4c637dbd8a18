"""The doubt on a quantity that a table gives twice, with different values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz.lab.meaning.columns import column_key, meanings
from viz.lab.meaning.headers import parse_header
from viz.lab.meaning.spare import SpareColumn, values_in
from viz.lab.meaning.table import Table
from viz.lab.notes import misreading
from viz.lab.options import Reading
from viz.messages import EVERY_COLUMN, Message, Remedy
from viz.soil.arrays import Array
from viz.soil.units import STRESS_UNITS, find_unit

_MOST_COLUMNS = 60
# Beside rounding, two accounts may differ by this share, as small corrections make them.
_SHARE = 0.02


@dataclass(frozen=True)
class Account:
    """What some columns make of a quantity, in kPa, and the choice that takes their word."""

    label: str
    values: Array
    remedy: Remedy


@dataclass(frozen=True)
class StressColumn:
    """`values` are in kPa, and written to the nearest `step`."""

    index: int
    roles: tuple[str, ...]
    values: Array
    step: float


def rounding(values: Array, unit: str) -> float:
    """The last place, in kPa, to which values that are now in kPa were written in `unit`."""
    size = STRESS_UNITS.get(unit, 1.0)
    written = values[np.isfinite(values)] / size
    coarsest = 0 if size < 10 else 2  # Whole bars are exact settings.
    places = next((n for n in range(coarsest, 4) if np.allclose(written, written.round(n), rtol=0, atol=1e-7)), 4)
    return size * 10.0**-places


def stress_columns(table: Table, reading: Reading, rows: Array, skip: Sequence[int]) -> list[StressColumn]:
    """The understood columns in a unit of stress, other than those to `skip`, at the rows of these numbers."""
    roles_of, columns = meanings(table, reading), []
    for index, roles in enumerate(roles_of[:_MOST_COLUMNS]):
        written = parse_header(table.headers[index]).unit or table.units[index].strip()
        unit = find_unit(written or reading.units.get(EVERY_COLUMN, "kPa"))
        if roles and index not in skip and unit in STRESS_UNITS and roles[0] not in ("name", "stage", "strain"):
            columns.append(SpareColumn(index, str(unit), column_key(table, index), table.label(index)))
    return [
        StressColumn(column.index, roles_of[column.index], values, rounding(values, column.unit))
        for column, values in zip(
            columns, values_in(table, columns, rows, reading.decimal) if columns else (), strict=True
        )
    ]


def differs(used: Array, other: Array, step: float) -> Array:
    """For each row. Three rounded numbers may go into the comparison."""
    return np.abs(other - used) > 1.5 * step + _SHARE * np.abs(used)


def _how(used: Array, other: Array, step: float, is_log: bool) -> str:
    known = np.isfinite(used + other)
    used, other = used[known], other[known]
    gap, factor = other - used, float(used @ other / (used @ used)) if used.any() else 0.0
    if np.ptp(gap) <= 2 * step:
        return f"is {abs(gap.mean()):.3g} kPa {'more' if gap.mean() > 0 else 'less'} throughout"
    if factor and not differs(factor * used, other, step).any():
        return f"is {factor:.3g} times as large"
    largest = f"by up to {np.abs(gap).max():.3g} kPa"
    return f"parts from it during shear, {largest}" if is_log else f"differs {largest}"


def disagreement(quantity: str, used: Account, other: Account, step: float, is_log: bool = False) -> Message:
    return misreading(
        f"The {quantity} is given twice. It was taken from {used.label}, but that from {other.label} "
        f"{_how(used.values, other.values, step, is_log)}. Use the other",
        other.remedy,
        ", or keep this one",
        used.remedy,
        ".",
    )
