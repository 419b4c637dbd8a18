"""A specimen's log as one table. Its rows are chosen and interpolated for all its channels at once."""

from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.lab.records.curves import rows_of
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses
from viz.soil.arrays import Array

# The columns that tell the state of any specimen, whatever shears it.
STATE = ("void_ratio", "saturation", "water_content")


@dataclass(frozen=True)
class Channels:
    """Each column has one value for each reading, and is named as the field of the curve that it fills."""

    columns: dict[str, Array]

    @classmethod
    def of(cls, record: Record, stresses: Stresses, specimen: Specimen) -> "Channels":
        values, rows, name = record.table.values, rows_of(record, specimen), record.name_of(specimen)
        columns: dict[str, Array | None] = {role: values.get(role) for role in STATE}
        columns["suction"] = stresses.suction
        if record.is_shear_box:
            along = "displacement"
            columns |= {"shear_stress": stresses.measured, "net_stress": stresses.confining}
            columns |= {role: values.get(role) for role in (along, "vertical_displacement")}
        else:
            along = "strain"
            columns |= {"deviator": stresses.measured, "radial": stresses.confining}
            columns |= {"pore_pressure": stresses.pore_pressure}
        known = {role: column[rows] for role, column in columns.items() if column is not None}
        if not record.is_shear_box:
            known |= {role: 100 * values[role][rows] for role in (along, "volume_strain") if role in values}
        if len(rows) < 2:
            raise InputError(
                f"{name} has under two rows with a {along}. Check the {along} column, or remove the specimen."
            )
        return cls(known)

    def __len__(self) -> int:
        return len(self.columns["suction"])

    def replace(self, **columns: Array) -> "Channels":
        return Channels(self.columns | columns)

    def with_row_at(self, target: float, reach: Array) -> tuple["Channels", int]:
        """The state where `reach` first comes to `target` is interpolated, and becomes a row of its own."""
        row = max(int(np.argmax(reach >= target * (1 - 1e-9))), 1)
        around = slice(row - 1, row + 1)
        columns = {
            role: np.insert(column, row, np.interp(target, reach[around], column[around]))
            for role, column in self.columns.items()
        }
        return Channels(columns), row
