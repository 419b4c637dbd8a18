"""A suction that was held, and whose readings only wander with the noise of two transducers."""

import numpy as np

from viz.lab.records.channels import Channels
from viz.lab.records.record import Record

_FEWEST_ROWS, _WINDOWS = 20, 5
# The specimen is being sheared while its stress is over this share of its greatest.
_SHEARING = 0.02
# In kPa. The zeros of an air and a water transducer differ by about this.
_ZERO_OFFSET = 0.5
_HELD = "Where a suction only wanders with its transducers' noise, the test is taken at the median of its readings."
_SATURATED = "A suction that is within that noise of zero is taken as zero."


def with_suction_steadied(channels: Channels, record: Record) -> Channels:
    """One noisy reading at failure would make each test a level of its own, and a saturated test an unsaturated one."""
    suction = channels.columns["suction"]
    stress = np.abs(channels.columns["shear_stress" if record.is_shear_box else "deviator"])
    first = max(int(np.argmax(stress > _SHEARING * stress.max())) - 1, 0)
    sheared = suction[first:]
    if len(sheared) < _FEWEST_ROWS or not np.isfinite(sheared).all():
        return channels
    # Second differences take out any steady drift, and have six times the variance of one reading.
    noise = float(np.std(np.diff(sheared, 2)) / np.sqrt(6))
    drift = np.ptp([np.median(part) for part in np.array_split(sheared, _WINDOWS)])
    if not noise or drift > 2 * noise or np.std(sheared) > 1.5 * noise:
        return channels
    held, notes = float(np.median(sheared)), [_HELD]
    if abs(held) <= max(2 * noise, _ZERO_OFFSET):
        held, notes = 0.0, [_HELD, _SATURATED]
    record.table.notes += [note for note in notes if note not in record.table.notes]
    return channels.replace(suction=np.concatenate([suction[:first], np.full(len(sheared), held)]))
