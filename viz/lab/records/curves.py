"""A specimen's curve, from a triaxial cell or a shear box, and the rows of the log that it was made from."""

import numpy as np

from viz.lab.records.record import Record, Specimen
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.shear_box import ShearRecord

Curve = ShearRecord | StressPath


def travel_of(curve: Curve) -> Array:
    """In percent or mm, and NaN where the log has none."""
    if isinstance(curve, ShearRecord):
        return curve.displacement
    return np.full(len(curve.deviator), np.nan) if curve.strain is None else np.abs(curve.strain)


def stress_of(curve: Curve) -> Array:
    """The shear or deviator stress, in kPa."""
    return curve.shear_stress if isinstance(curve, ShearRecord) else curve.deviator


def rows_of(record: Record, specimen: Specimen) -> Array:
    """Those of the specimen's rows that have a strain or a displacement; all of them if the log has neither."""
    along = record.table.values.get("displacement" if record.is_shear_box else "strain")
    return specimen.rows if along is None else specimen.rows[np.isfinite(along[specimen.rows])]
