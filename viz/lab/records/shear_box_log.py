"""Raw shear box records, and the failure of each."""

from collections.abc import Sequence

import numpy as np

from viz.errors import InputError
from viz.lab.notes import distinct_notes, doubt
from viz.lab.options import Reading
from viz.lab.records.first_peak import first_peak, first_peak_doubt
from viz.lab.records.record import Record
from viz.lab.records.specimens import restarts, rows_with, with_row_at
from viz.lab.records.stresses import Stresses
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.shear_box import ShearRecord
from viz.soil.tests import Tests

# A shear stress that lost this share of itself in the last tenth of the travel has not come to its residual.
_STILL_FALLING = 0.03


def _travel(displacement: Array, shear: Array) -> Array:
    """The distance sheared so far, where the box was reversed or wound back."""
    steps = np.diff(displacement, prepend=displacement[0])
    steps[restarts(displacement)] = 0
    is_reversed = shear.min() < -0.3 * shear.max() < 0
    way = np.sign(shear) if is_reversed else np.ones(len(shear))
    travel = np.cumsum(steps * way)
    travel = travel if travel.max() >= -travel.min() else -travel
    starts_near_zero = abs(displacement[0]) < 0.2 * travel.max()
    return travel + (abs(displacement[0]) if starts_near_zero else 0)


def _last_of_shearing(travel: Array, shear: Array) -> int:
    """The farthest reading, before any unloading."""
    farthest = np.flatnonzero(travel >= travel.max())
    return int(farthest[0]) if shear[farthest[0]] > 0 else len(shear) - 1


def make_record(name: str, record: Record, stresses: Stresses, rows: Array, strength: str) -> ShearRecord:
    values, reading = record.table.values, record.reading
    displacement = values.get("displacement")
    rows = rows_with(displacement, rows, name, "displacement")
    if reading.failure == "stress-ratio" or reading.failure_strain:
        raise InputError(
            "a shear box fails at its peak, its residual, or a displacement", Remedy(failure="displacement=5"), "."
        )
    shear = stresses.measured[rows]
    travel = np.arange(len(rows), dtype=float) if displacement is None else _travel(displacement[rows], shear)
    shear = np.abs(shear)
    columns = [travel, shear, stresses.confining[rows], stresses.suction[rows]]
    columns += [values["vertical_displacement"][rows]] if "vertical_displacement" in values else []
    target = reading.failure_at.get(name, reading.failure_displacement)
    if strength == "residual" and name not in reading.failure_at:
        failure = _last_of_shearing(travel, shear)
    elif target:
        if displacement is None or travel.max() < target * (1 - 1e-9):
            reach = "has no displacement" if displacement is None else f"reaches only {travel.max():.3g} mm"
            raise InputError(f"{name} {reach}. Choose a smaller displacement, or the peak", Remedy(failure="peak"), ".")
        failure, columns = with_row_at(target, travel, columns)
    else:
        failure = int(np.argmax(shear))
    travel, shear, normal, suction, *vertical = columns
    travel = np.full(len(travel), np.nan) if displacement is None else travel
    return ShearRecord(
        name,
        displacement=travel,
        shear_stress=shear,
        net_stress=normal,
        suction=suction,
        vertical_displacement=vertical[0] if vertical else None,
        failure=failure,
    )


def _remarks(record: ShearRecord, strength: str, reading: Reading, has_first_peak: bool) -> list[str]:
    travel, shear, at = record.displacement, record.shear_stress, record.failure
    if record.name in reading.failure_at:
        return [f"{record.name} fails at {travel[at]:.3g} mm, as chosen."]
    if strength == "residual":
        earlier = shear[int(np.argmax(travel >= 0.9 * travel[at]))]
        if earlier - shear[at] > _STILL_FALLING * shear[at]:
            return [
                doubt(f"{record.name} is still weakening at its last reading, which is assumed to be its residual.")
            ]
    elif at == len(shear) - 1 and not reading.failure_displacement and not has_first_peak:
        return [f"{record.name} has no peak: its last reading is taken."]
    return []


def tests_from_records(
    name: str, records: Sequence[ShearRecord], notes: Sequence[str], reading: Reading, strength: str
) -> Tests:
    if strength == "residual":
        rule = "the residual, which is the farthest reading"
    elif reading.failure_displacement:
        rule = f"a displacement of {reading.failure_displacement:g} mm"
    else:
        rule = "the peak shear stress"
    notes = [*notes, f"Read as raw shear box logs; failure is at {rule}."]
    is_at_largest = strength != "residual" and not reading.failure_displacement
    peaks = {
        record.name: peak
        for record in records
        if is_at_largest and record.name not in reading.failure_at
        if (peak := first_peak(record.displacement, record.shear_stress, record.failure))
    }
    notes += [remark for record in records for remark in _remarks(record, strength, reading, record.name in peaks)]
    notes += first_peak_doubt(peaks, len(records), "displacement")

    def at_failure(quantity: str) -> list[float]:
        return [getattr(record, quantity)[record.failure] for record in records]

    return Tests(
        name=name,
        names=[record.name for record in records],
        suction=at_failure("suction"),
        net_stress=at_failure("net_stress"),
        shear_stress=at_failure("shear_stress"),
        shear_records=records if all(np.isfinite(record.displacement).all() for record in records) else (),
        undrained=reading.undrained,
        is_residual=strength == "residual",
        notes=distinct_notes(notes),
    )
