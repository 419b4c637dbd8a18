"""Suction against water content or degree of saturation."""

import numpy as np

from viz.errors import InputError
from viz.lab.grid.sources import Source
from viz.lab.meaning.columns import RETENTION_ROLES, Columns
from viz.lab.meaning.quantities import GROUP, read_quantities
from viz.lab.meaning.table import table_of
from viz.lab.options import Reading
from viz.lab.records.specimens import split_by
from viz.soil.retention import RetentionData


def retention_sets(source: Source, reading: Reading) -> list[RetentionData]:
    table = table_of(source, reading)
    roles = Columns(table, reading, RETENTION_ROLES).for_retention()
    found, role = read_quantities(table, roles, reading), list(roles)[1]
    water, suction = found.values[role], found.values["suction"]
    label = table.label(roles[role])
    if found.units[role] == "%" and water.max() <= 0.01 and role not in reading.units:
        raise InputError(f"{label} is in percent and never passes 1. Say which it is (--unit {role}=fraction or %).")
    if water.max() > (1.05 if role == "saturation" else 20):
        row = found.rows[np.argmax(water)]
        raise InputError(
            f"row {row}, {label}: {water.max():g} is too large for a fraction. Correct it (--unit {role}=%)."
        )
    groups = split_by(found.texts.get(GROUP), np.arange(len(water)))
    return [
        RetentionData(
            suction[rows], water[rows], role == "saturation", name or source.sheet or source.title, tuple(found.notes)
        )
        for name, rows in groups.items()
    ]
