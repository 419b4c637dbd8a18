"""Retention tables that hold more than one curve: another block under the first, or several soils in one list."""

import dataclasses
import itertools

import numpy as np

from viz.lab.grid.numbers import is_number
from viz.lab.grid.rows import lines_of
from viz.lab.meaning.cells import is_summary
from viz.lab.meaning.columns import column_key
from viz.lab.meaning.table import Table
from viz.lab.notes import doubt, skipped
from viz.lab.records.specimens import split_by
from viz.messages import Message, Remedy
from viz.soil.arrays import Array

_MOST_ROWS, _MOST_COLUMNS, _FEWEST_POINTS = 5000, 30, 3
# Another block is of another quantity if its numbers reach this many times higher or lower.
_HIGHER, _LOWER = 3, 1e-3
# A column tells soils apart if their curves then rise against the trend by under this share of what all together do.
_SMOOTHER = 0.25


def first_block(table: Table, water_column: int, decimal: str | None) -> tuple[Table, list[Message]]:
    """The table, without a later block that has a heading of its own and numbers that are no water contents."""
    rows = next(table.chunks(1000), (0, []))[1]
    water = table.sample([water_column], decimal)[:, 0]
    water[[is_summary(row) for row in rows]] = np.nan
    for at, row in enumerate(rows):
        if not any(map(str.strip, row)) or any(map(is_number, row)):
            continue
        above, below = (np.abs(part[np.isfinite(part) & (part != 0)]) for part in (water[:at], water[at:]))
        if min(len(above), len(below)) < _FEWEST_POINTS:
            continue
        if below.max() > _HIGHER * above.max() or below.min() < _LOWER * above.min():
            number = table.first_row + at
            source = dataclasses.replace(
                table.source, text="".join(itertools.islice(lines_of(table.source.text), number - 1))
            )
            heading = " ".join(" ".join(row).split())[:60]
            text = f"row {number} and all under it: {heading!r} starts a block of another quantity."
            note = skipped(text, rows=range(number, table.source.text.count("\n") + 2))
            return dataclasses.replace(table, source=source), [note]
    return table, []


def _rises(suction: Array, water: Array) -> float:
    return float(np.diff(water[np.lexsort((-water, suction))]).clip(0).sum())


def several_soils(table: Table, rows: Array, suction: Array, water: Array) -> list[Message]:
    """A doubt, if the points lie on separate curves that some column names."""
    together = _rises(suction, water)
    if len(rows) > _MOST_ROWS or together < 0.2 * np.ptp(water):
        return []
    body = [row for _, chunk in table.chunks() for row in chunk]
    found = []
    for index in range(min(len(table.headers), _MOST_COLUMNS)):
        cells = [body[row][index].strip() if index < len(body[row]) else "" for row in rows - table.first_row]
        groups = split_by(np.array(cells, dtype=object), np.arange(len(rows)), fill_down=True).values()
        are_curves = np.median([len(np.unique(suction[own])) for own in groups]) >= _FEWEST_POINTS
        apart = sum(_rises(suction[own], water[own]) for own in groups)
        if len(groups) > 1 and are_curves and apart < _SMOOTHER * together:
            found.append((all(map(is_number, cells)), apart, index, len(groups)))
    if not found:
        return []
    *_, index, count = min(found)
    text = f"{table.label(index)} names {count} separate curves, which are fitted as one. Split them"
    return [doubt(text, Remedy(by=column_key(table, index)), ".")]
