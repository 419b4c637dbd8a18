"""Raw triaxial records: the stress path and the failure of each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.lab.notes import distinct_notes
from viz.lab.options import Reading
from viz.lab.questions import Question, either, give_value, name_column
from viz.lab.records.channels import Channels
from viz.lab.records.critical_state import end_of_shearing, levelling_doubt
from viz.lab.records.first_peak import first_peak, first_peak_doubt
from viz.lab.records.held_suction import with_suction_steadied
from viz.lab.records.properties import at_failure, triaxial_properties
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses, stays_positive, triaxial_stresses
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.tests import Tests

_HEIGHT = give_value("height", "MM")
_RULES = {
    "peak": "the peak deviator stress",
    "stress-ratio": "the peak stress ratio",
    "critical": "the critical state, which is the end of each test",
}


def make_path(record: Record, stresses: Stresses, specimen: Specimen) -> StressPath:
    name, reading = record.name_of(specimen), record.reading
    channels = with_suction_steadied(Channels.of(record, stresses, specimen), record)
    if reading.failure == "residual" or reading.failure_displacement:
        raise InputError(
            "a triaxial test fails at its peak, its peak stress ratio, its critical state, or a strain",
            Remedy(failure="strain=15"),
            ".",
        )
    deviator, radial, strain = channels.columns["deviator"], channels.columns["radial"], channels.columns.get("strain")
    percent = np.zeros(len(channels)) if strain is None else strain
    reach = np.abs(percent)
    before, after = reach[:-1], reach[1:]
    starts_again = (before > 0.5 * reach.max()) & (after < 0.1 * reach.max()) & (after < before - 1)
    if starts_again.any():
        raise InputError(
            f"the strain of {name} starts again from zero, so the log seems to hold several specimens. Name the "
            "column that tells them apart",
            name_column("name"),
            ".",
        )
    direction = _direction(name, percent, deviator, reading)
    is_critical = reading.state == "critical"
    if target := reading.failure_at.get(name, None if is_critical else reading.failure_strain):
        # One strain for all tests is one for each stage's own shearing. A specimen's own is read off its curve.
        if specimen.runs_on and name not in reading.failure_at:
            reach = reach - reach[0]
        elif specimen.runs_on and target < reach[0]:
            raise InputError(f"{name} starts at a strain of {reach[0]:.3g}%. Choose a failure after that.")
        if strain is None:
            raise InputError(
                f"{name} has no strain. Name it", name_column("strain"), ", or give its height", _HEIGHT, "."
            )
        if reach.max() < target * (1 - 1e-9):
            raise InputError(
                f"{name} reaches a strain of only {reach.max():.3g}%. Choose a smaller one",
                Remedy(failure=f"strain={np.floor(reach.max() * 10) / 10:g}"),
                ", or the peak",
                Remedy(failure="peak"),
                ".",
            )
        channels, failure = channels.with_row_at(target, reach)
    elif is_critical:
        failure = end_of_shearing(reach, deviator)
    else:
        measure = deviator if reading.failure == "peak" else _stress_ratio(radial, deviator)
        failure = int(np.argmax(direction * measure))
    columns: dict[str, Any] = {"strain": None, **channels.columns}
    return StressPath(name, failure=failure, **columns)


def _direction(name: str, strain: Array, deviator: Array, reading: Reading) -> int:
    """1 for compression and -1 for extension. After K0 consolidation, an extension test starts with a positive q."""
    if reading.loading:
        return 1 if reading.loading == "compression" else -1
    if -strain.min() <= strain.max():
        return 1 if deviator.max() >= -deviator.min() else -1
    if stays_positive(deviator):
        raise Question(
            f"{name} has a negative strain and a positive deviator stress. Say which way it was sheared",
            *either("loading", "compression", "extension"),
            ".",
            guess=Remedy(loading="compression"),
        )
    return -1


def _stress_ratio(radial: Array, deviator: Array) -> Array:
    """q / p, which peaks with σ1 / σ3. Near zero stress, as in liquefaction, it is noise and is passed over."""
    centre = radial + deviator / 2
    return np.where(centre > 0.05 * centre.max(), deviator / np.maximum(centre, 1e-9), 0)


def tests_from_paths(
    name: str, paths: Sequence[StressPath], notes: Sequence[str], reading: Reading, undrained: bool
) -> Tests:
    failure = "critical" if reading.state == "critical" else reading.failure
    notes = [
        *notes,
        f"Read as raw logs; failure is at {_RULES.get(failure, f'{reading.failure_strain}% strain')}.",
    ]
    peaks = {
        path.name: peak
        for path in paths
        if failure == "peak" and path.name not in reading.failure_at
        if (peak := first_peak(path.strain, path.deviator, path.failure))
    }
    notes += first_peak_doubt(peaks, len(paths), "strain")
    notes += levelling_doubt(paths) if failure == "critical" else []
    has_peak_rule = failure in ("peak", "stress-ratio")
    for path in paths:
        if path.strain is None:
            notes.append(Message("With no strain, the curves cannot be drawn", name_column("strain"), _HEIGHT, "."))
        elif path.name in reading.failure_at:
            notes.append(f"{path.name} fails at {path.strain[path.failure]:.3g}% strain, as chosen.")
        elif has_peak_rule and path.failure == len(path.deviator) - 1 and path.name not in peaks:
            notes.append(f"{path.name} has no peak: its last reading, at {path.strain[-1]:.3g}% strain, is taken.")
        if path.is_extension:
            notes.append(f"{path.name} has a negative deviator stress, so it is an extension test.")

    properties: dict[str, Any] = triaxial_properties(paths)
    return Tests(
        name=name,
        names=[path.name for path in paths],
        suction=at_failure(paths, "suction"),
        **triaxial_stresses(at_failure(paths, "radial"), at_failure(paths, "deviator")),
        pore_pressure=at_failure(paths, "pore_pressure"),
        excess_pore_pressure=at_failure(paths, "excess_pore_pressure"),
        paths=paths,
        undrained=undrained,
        is_critical=failure == "critical",
        notes=distinct_notes(notes),
        **properties,
    )
