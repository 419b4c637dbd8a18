"""A shear or deviator stress that does not start from zero, as when a load cell was not zeroed."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from viz.lab.notes import misreading
from viz.lab.records.record import Record, Specimen
from viz.lab.records.stresses import Stresses
from viz.messages import Message
from viz.soil.names import first_few

# A seating load is under this share of the strength, or under this many kPa.
_SEATING_SHARE, _SEATING_STRESS = 0.05, 2.0
_FEWEST_READINGS = 6
# The cell pressure on the ram also gives a load that grows with it, but only up to this share.
_MOST_RAM_SHARE = 0.3
_ANISOTROPIC = re.compile(r"anisotrop|(?<![a-z])(?:c?k[0o₀]|ca[ud])[ud]?[ce]?(?![a-z])", re.I)


class Start(NamedTuple):
    """The stresses of a specimen before it has moved, in kPa."""

    name: str
    measured: float
    confining: float
    is_triaxial: bool


def _was_loaded_before(record: Record, stresses: Stresses, specimen: Specimen, least: float) -> bool:
    """Whether the file shows where the load came from: an earlier stage, or consolidation."""
    first = specimen.rows[0]
    earlier = [each for each in record.specimens if each.rows[0] < first]
    if specimen.stage and any(each.name == specimen.name for each in earlier):
        return True
    since = max((each.rows[-1] + 1 for each in earlier), default=0)
    is_said = stresses.is_triaxial and any(map(_ANISOTROPIC.search, [record.title, *record.remarks]))
    return is_said or bool((np.abs(stresses.measured[since:first]) < least).any())


def loaded_start(record: Record, stresses: Stresses, specimen: Specimen) -> list[Start]:
    """The specimen's start, if it is under a load that the file does not explain."""
    if record.travel is None:
        return []
    rows = specimen.rows[np.isfinite(record.travel[specimen.rows])]
    if len(rows) < _FEWEST_READINGS:
        return []
    travel, measured = np.abs(record.travel[rows]), stresses.measured[rows]
    least = max(_SEATING_SHARE * float(np.percentile(np.abs(measured), 90)), _SEATING_STRESS)
    if np.ptp(measured) < least:  # A column that never rises is another fault.
        return []
    # A log may begin a reading or two after the start, where the curve is steeper.
    step = travel[1] - travel[0]
    missed = 3 * abs(measured[1] - measured[0]) * travel[0] / step if 0 < travel[0] <= 3 * step else 0
    if abs(measured[0]) - missed < least or _was_loaded_before(record, stresses, specimen, least):
        return []
    confining = float(stresses.confining[rows[0]])
    return [Start(record.name_of(specimen), float(measured[0]), confining, stresses.is_triaxial)]


def _grows_with_confinement(starts: Sequence[Start]) -> bool:
    """Consolidation at one stress ratio does so. A load cell's error does not."""
    measured, confining = np.array([(each.measured, each.confining) for each in starts]).T
    if (
        confining.min() <= 0
        or np.abs(measured / confining).max() < _MOST_RAM_SHARE
        or confining.max() < 1.5 * confining.min()
    ):
        return False
    return bool(np.ptp(measured / confining) < 0.25 * np.abs(measured / confining).max())


def start_notes(starts: Sequence[Start]) -> Iterator[Message]:
    if not starts:
        return
    is_triaxial = starts[0].is_triaxial
    listed = first_few([f"{each.measured:.3g} kPa in {each.name}" for each in starts], 3)
    opening = f"The {'deviator' if is_triaxial else 'shear'} stress does not start from zero: it is {listed}. "
    if is_triaxial and _grows_with_confinement(starts):
        yield Message(opening, "It grows with the confining stress, as after anisotropic consolidation.")
        return
    cause = "after anisotropic consolidation, in a later stage," if is_triaxial else "in a later stage,"
    uplift = ", or carries the cell pressure on the ram" if is_triaxial else ""
    yield misreading(
        opening,
        f"That is right {cause} or if the log begins late. If the load cell was not zeroed{uplift}, "
        "the strength is wrong by as much: subtract the first reading from the column in the file.",
    )
