"""What a log tells of its test beside the strength: its state at failure, its stiffness and its dilation."""

from collections.abc import Sequence

import numpy as np

from viz.lab.options import Reading
from viz.lab.records.channels import STATE
from viz.lab.records.curves import Curve
from viz.lab.records.spikes import spikes
from viz.messages import Message, Remedy
from viz.soil import deformation
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.shear_box import ShearRecord

# Under this correlation, the curves do not show which way a shear box's vertical gauge counts.
_LEAST_CORRELATION = 0.3


def at_failure(curves: Sequence[Curve], channel: str) -> Array:
    """NaN for a curve that lacks the channel."""
    columns = [getattr(curve, channel) for curve in curves]
    return np.array([np.nan if c is None else c[curve.failure] for c, curve in zip(columns, curves, strict=True)])


def state_at_failure(curves: Sequence[Curve]) -> dict[str, Array]:
    return {channel: at_failure(curves, channel) for channel in STATE}


def _without_spikes(values: Array) -> Array:
    known = np.flatnonzero(np.isfinite(values))
    sound = values.copy()
    sound[known[spikes(values[known])]] = np.nan
    return sound


def _e50(path: StressPath) -> float:
    if path.strain is None:
        return np.nan
    way, rows = -1 if path.is_extension else 1, np.flatnonzero(~spikes(path.deviator))
    rows = rows[rows >= path.shear_start]
    return deformation.e50(way * path.strain[rows], way * path.deviator[rows]) if len(rows) > 2 else np.nan


def _dilation(path: StressPath) -> float:
    """The equation holds in compression only."""
    if path.strain is None or path.volume_strain is None or path.is_extension:
        return np.nan
    rows = slice(path.shear_start, None)
    return deformation.triaxial_dilation(np.abs(path.strain[rows]), _without_spikes(path.volume_strain[rows]))


def triaxial_properties(paths: Sequence[StressPath]) -> dict[str, Array]:
    return state_at_failure(paths) | {
        "strain": at_failure(paths, "strain"),
        "e50": np.array([_e50(path) for path in paths]),
        "dilation": np.array([_dilation(path) for path in paths]),
    }


def box_dilations(records: Sequence[ShearRecord], reading: Reading) -> tuple[Array, list[Message]]:
    """Each test's angle, and a note on which way the vertical gauge was taken to count."""
    logs = {
        place: (record.displacement, _without_spikes(record.vertical_displacement), record.shear_stress)
        for place, record in enumerate(records)
        if record.vertical_displacement is not None and np.isfinite(record.displacement).all()
    }
    angles, notes = np.full(len(records), np.nan), []
    if not logs:
        return angles, []
    is_rise_positive = reading.compression == "negative"
    if not reading.compression:
        correlation = np.mean([deformation.rise_correlation(*log) for log in logs.values()])
        if abs(correlation) < _LEAST_CORRELATION:
            ways = Remedy(compression="positive"), Remedy(compression="negative")
            return angles, [Message("For an angle of dilation, say which sign a settlement has", *ways, ".")]
        is_rise_positive = bool(correlation > 0)
        way, other = ("a rise", "positive") if is_rise_positive else ("a settlement", "negative")
        text = (
            f"For dilation, a positive vertical displacement is taken as {way}, as the curves suggest. If not, say so"
        )
        notes.append(Message(text, Remedy(compression=other), "."))
    for place, (displacement, vertical, shear) in logs.items():
        angles[place] = deformation.box_dilation(displacement, vertical if is_rise_positive else -vertical, shear)
    return angles, notes
