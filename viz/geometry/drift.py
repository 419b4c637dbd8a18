"""Whether a log's suction was held, or left to move as it is at constant water content."""

import numpy as np

from viz.geometry.paths import thin
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.shear_box import ShearRecord

# A suction that is held wanders by this share of itself, and this many kPa more.
_HELD_SHARE, _HELD_SLACK = 0.04, 1.0


def _while_shearing(record: StressPath | ShearRecord) -> Array:
    rows = thin(record)
    suction = record.suction[rows[rows >= record.shear_start] if isinstance(record, StressPath) else rows]
    return suction[np.isfinite(suction)]


def starting_suction(record: StressPath | ShearRecord) -> float:
    """A log's suction at the start of shearing, in kPa."""
    return float(_while_shearing(record)[0])


def suction_moves(record: StressPath | ShearRecord) -> bool:
    """Whether a log's suction changed during shearing by more than a held one would."""
    suction = _while_shearing(record)
    return bool(suction.size and np.ptp(suction) > _HELD_SHARE * np.abs(suction).max() + _HELD_SLACK)
