"""The end of a test, and whether it has levelled off there, as it has at the critical state."""

from collections.abc import Iterator, Sequence

import numpy as np

from viz.lab.notes import misreading
from viz.lab.records.curves import Curve, stress_of, travel_of
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.names import first_few
from viz.soil.paths import StressPath

# A stress that loses this share of itself in this last share of the travel is being unloaded.
_UNLOADED, _UNLOADING_TRAVEL = 0.15, 0.02
# Levelling off is judged over this last share of the travel. A level stress changes there by under this share.
_LAST_SHARE, _LEVEL_STRESS = 0.2, 0.03
# A level volume changes by under this share of the travel, and a level pressure by under this many kPa.
_LEVEL_VOLUME, _LEVEL_PRESSURE = 0.03, 2.0
# In percent. A curve is level at a broad peak too, but a soil is seldom critical so soon.
_LEAST_STRAIN = 8.0


def end_of_shearing(travel: Array, stress: Array) -> int:
    """The farthest reading, before any unloading. With no travel, the readings are taken as evenly spaced."""
    if not np.ptp(travel) > 0:
        travel = np.arange(len(stress), dtype=float)
    end, stress = int(np.argmax(travel)), np.abs(stress)
    start = int(np.argmax(travel >= travel[end] - _UNLOADING_TRAVEL * np.ptp(travel)))
    start = max(min(start, end - 1), 0)
    if stress[end] >= (1 - _UNLOADED) * stress[start]:
        return end
    return start + int(np.flatnonzero(stress[start : end + 1] >= (1 - _LEVEL_STRESS) * stress[start])[-1])


def _change(travel: Array, values: Array) -> float:
    """From the first reading to the last along a fitted line, so that one noisy reading counts for little."""
    known = np.isfinite(values)
    if known.sum() < 2 or not np.ptp(travel[known]):
        return 0.0
    return float(np.polyfit(travel[known], values[known], 1)[0] * np.ptp(travel))


def _why_unsettled(curve: Curve) -> str | None:
    end, travel, stress = curve.failure, travel_of(curve), np.abs(stress_of(curve))
    has_travel = bool(np.isfinite(travel).all())
    travel = travel - travel[0] if has_travel else np.arange(len(stress), dtype=float)
    rows = slice(min(int(np.argmax(travel >= (1 - _LAST_SHARE) * travel[end])), max(end - 2, 0)), end + 1)
    if isinstance(curve, StressPath):
        volume, confining, pore_pressure = curve.volume_strain, curve.radial, curve.pore_pressure
    else:
        volume, confining, pore_pressure = curve.vertical_displacement, curve.net_stress, None
    level_pressure = max(_LEVEL_STRESS * max(stress[end], abs(confining[end])), _LEVEL_PRESSURE)
    limits = {
        "stress": (stress, _LEVEL_STRESS * max(stress[end], 0.1 * stress.max())),
        "volume": (volume if has_travel else None, _LEVEL_VOLUME * np.ptp(travel[rows])),
        "pore pressure": (pore_pressure, level_pressure),
        "suction": (curve.suction, max(_LEVEL_STRESS * abs(curve.suction[end]), _LEVEL_PRESSURE)),
    }
    for what, (values, limit) in limits.items():
        if values is not None and abs(_change(travel[rows], values[rows])) > limit:
            return f"its {what} is still changing"
    is_short = isinstance(curve, StressPath) and has_travel and travel[end] < _LEAST_STRAIN
    return f"sheared by only {travel[end]:.2g}%" if is_short else None


def levelling_doubt(curves: Sequence[Curve]) -> Iterator[Message]:
    reasons = {curve.name: reason for curve in curves if (reason := _why_unsettled(curve))}
    if reasons:
        listed = first_few([f"{name} ({reason})" for name, reason in reasons.items()], 6)
        leave_out = Remedy(leave_out=tuple(reasons)).in_python(f"tests.without({', '.join(map(repr, reasons))})")
        yield misreading(
            f"Not levelled off: {listed}. The end of each test is assumed to be its critical state. Check the curves",
            Message(", and leave out any that stopped too soon", leave_out) if len(reasons) < len(curves) else "",
            ".",
        )
