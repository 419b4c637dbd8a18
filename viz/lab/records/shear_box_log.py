"""Raw shear box records, and the failure of each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.lab.notes import distinct_notes, doubt
from viz.lab.options import Reading
from viz.lab.records.channels import Channels
from viz.lab.records.critical_state import end_of_shearing, levelling_doubt
from viz.lab.records.first_peak import first_peak, first_peak_doubt
from viz.lab.records.held_suction import with_suction_steadied
from viz.lab.records.properties import at_failure, box_dilations, state_at_failure
from viz.lab.records.record import Record, Specimen
from viz.lab.records.specimens import restarts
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


def make_record(record: Record, stresses: Stresses, specimen: Specimen) -> ShearRecord:
    name, reading = record.name_of(specimen), record.reading
    channels = with_suction_steadied(Channels.of(record, stresses, specimen), record)
    if reading.failure == "stress-ratio" or reading.failure_strain:
        raise InputError(
            "a shear box fails at its peak, its critical state, its residual, or a displacement",
            Remedy(failure="displacement=5"),
            ".",
        )
    shear, displacement = channels.columns["shear_stress"], channels.columns.get("displacement")
    travel = np.arange(len(shear), dtype=float) if displacement is None else _travel(displacement, shear)
    shear = np.abs(shear)
    channels = channels.replace(
        shear_stress=shear, displacement=np.full(len(shear), np.nan) if displacement is None else travel
    )
    target = reading.failure_at.get(name, reading.failure_displacement)
    if reading.state == "residual" and name not in reading.failure_at:
        failure = _last_of_shearing(travel, shear)
    elif reading.state == "critical" and name not in reading.failure_at:
        failure = end_of_shearing(travel, shear)
    elif target:
        if displacement is None or travel.max() < target * (1 - 1e-9):
            reach = "has no displacement" if displacement is None else f"reaches only {travel.max():.3g} mm"
            raise InputError(f"{name} {reach}. Choose a smaller displacement, or the peak", Remedy(failure="peak"), ".")
        channels, failure = channels.with_row_at(target, travel)
    else:
        failure = int(np.argmax(shear))
    columns: dict[str, Any] = channels.columns
    return ShearRecord(name, failure=failure, **columns)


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
    elif strength == "peak" and at == len(shear) - 1 and not reading.failure_displacement and not has_first_peak:
        return [f"{record.name} has no peak: its last reading is taken."]
    return []


def tests_from_records(
    name: str, records: Sequence[ShearRecord], notes: Sequence[str], reading: Reading, strength: str
) -> Tests:
    if strength == "residual":
        rule = "the residual, which is the farthest reading"
    elif strength == "critical":
        rule = "the critical state, which is the end of each test"
    elif reading.failure_displacement:
        rule = f"a displacement of {reading.failure_displacement:g} mm"
    else:
        rule = "the peak shear stress"
    notes = [*notes, f"Read as raw shear box logs; failure is at {rule}."]
    is_at_largest = strength == "peak" and not reading.failure_displacement
    peaks = {
        record.name: peak
        for record in records
        if is_at_largest and record.name not in reading.failure_at
        if (peak := first_peak(record.displacement, record.shear_stress, record.failure))
    }
    notes += [remark for record in records for remark in _remarks(record, strength, reading, record.name in peaks)]
    notes += first_peak_doubt(peaks, len(records), "displacement")

    notes += levelling_doubt(records) if strength == "critical" else []
    dilation, remarks = box_dilations(records, reading)
    properties: dict[str, Any] = state_at_failure(records)
    return Tests(
        name=name,
        names=[record.name for record in records],
        suction=at_failure(records, "suction"),
        net_stress=at_failure(records, "net_stress"),
        shear_stress=at_failure(records, "shear_stress"),
        shear_records=records if all(np.isfinite(record.displacement).all() for record in records) else (),
        undrained=reading.undrained,
        is_residual=strength == "residual",
        is_critical=strength == "critical",
        dilation=dilation,
        notes=distinct_notes([*notes, *remarks]),
        **properties,
    )
