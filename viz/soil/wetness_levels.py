"""The planned levels of water content or saturation, which specimens only come near."""

import numpy as np

from viz.soil.arrays import Array

# Specimens of one batch differ by up to this, in percentage points, by the name of what was measured.
_BATCH_SPREAD = {"water_content": 1.0, "saturation": 4.0}
# Levels are written to this many decimals of a percent, so that a label is the very value that was fitted.
_DECIMALS = 1


def level_of_each(percent: Array, stress_level: Array, quantity: str) -> Array:
    """For each test, the mean of its level, in percent. `stress_level` numbers each test's confining stress.

    Equal values that were tested at two stresses are a level as they stand. So is every value, if all the tests had one
    stress and so trace a curve. Otherwise near values are one batch.

    >>> level_of_each(np.array([7.8, 8.2, 12.1, 11.9]), np.array([0, 1, 0, 1]), "water_content")
    array([ 8.,  8., 12., 12.])
    >>> level_of_each(np.array([8, 8, 8.5, 8.5]), np.array([0, 1, 0, 1]), "water_content")
    array([8. , 8. , 8.5, 8.5])
    """
    values, index = np.unique(percent.round(6), return_inverse=True)
    if not np.ptp(stress_level) or all(np.ptp(stress_level[index == place]) for place in range(len(values))):
        return values[index]
    batch = _batches(values, _BATCH_SPREAD[quantity])[index]
    return (np.bincount(batch, percent) / np.bincount(batch)).round(_DECIMALS)[batch]


def _batches(values: Array, spread: float) -> Array:
    """Number the rising `values` by batch. A run that is wider than a batch can be is cut at its widest gap."""
    gaps = np.diff(values)
    if not len(gaps) or (gaps.max() <= spread and np.ptp(values) <= 2 * spread):
        return np.zeros(len(values), int)
    cut = int(gaps.argmax()) + 1
    drier = _batches(values[:cut], spread)
    return np.concatenate([drier, drier[-1] + 1 + _batches(values[cut:], spread)])
