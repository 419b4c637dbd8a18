"""What an effective stress test's row says of whether its specimen was saturated."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from viz.lab.meaning.columns import NO_COLUMN
from viz.lab.notes import doubt, misreading
from viz.lab.records.ags.stages import Row
from viz.messages import Remedy
from viz.soil.arrays import Array

# A stiff soil can be saturated with a B-value somewhat under the usual 0.95.
_LOWEST_B = 0.9
_NOT_SATURATED = re.compile(r"\b(not|un|non|no|partly|partially)[ -]?saturat", re.I)


def _is_said_saturated(row: Row) -> bool:
    return row.reading.columns.get("suction") == NO_COLUMN


def _saturation(row: Row) -> float:
    """SATR is a percentage, unless it names no unit and can only be a fraction. Zero is a laboratory's blank."""
    value = row.values.number(row.record, "SATR")
    if not value or value < 0 or _is_said_saturated(row):
        return np.nan
    return value if value <= 1 and not row.record.units.get(row.heading("SATR")) else value / 100


def saturations(rows: Sequence[Row]) -> Array:
    return np.array([_saturation(row) for row in rows])


def saturation_notes(rows: Sequence[Row]) -> Iterator[str]:
    """The fit judges a degree of saturation for itself. Where there is none, these other signs put it in doubt."""
    rows = [row for row in rows if not _is_said_saturated(row)]
    b_values = [value for row in rows if (value := row.values.number(row.record, "BVAL"))]
    signs = [f"{rows[0].heading('BVAL')} is {min(b_values):g}"] if b_values and min(b_values) < _LOWEST_B else []
    signs += [
        f"{row.heading('SAT')} says {row.record.text('SAT')[:60]!r}"
        for row in rows
        if _NOT_SATURATED.search(row.record.text("SAT"))
    ][:1]
    if not signs:
        return
    finding = f"{' and '.join(signs)}, so a specimen may not have been saturated"
    if np.isfinite(saturations(rows)).any():
        yield doubt(f"{finding}.")
    else:
        yield misreading(
            f"{finding}, and c′ may hold strength that suction gave. Ask the laboratory, or say that it was saturated",
            Remedy(columns={"suction": NO_COLUMN}),
            ".",
        )
