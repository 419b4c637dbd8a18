"""A test's stiffness and dilation, from its readings. Each slope is fitted over a window, since logs are noisy."""

import numpy as np

from viz.soil.arrays import Array, atan

# The narrowest window for dilation: in percent of axial strain, and in mm of a shear box's travel.
_STRAIN_WINDOW, _DISPLACEMENT_WINDOW = 1.0, 0.5
# The greatest of many noisy slopes is too great, so the window is widened, up to this many times, until a slope's
# standard error is under this.
_MOST_WIDENING, _SLOPE_ERROR = 3, 0.005
_FEWEST_IN_WINDOW = 5
# Blanks over more than this share of a test may hide its greatest slope.
_LONGEST_GAP = 0.3
# A parabola is fitted to the readings within this share of the strain at half the peak, if there are this many.
_AROUND_HALF, _FEWEST_FOR_PARABOLA = 0.4, 9
# A stress that falls under this share of its peak has been unloaded or reversed.
_UNLOADED = 0.3


def _wide_enough(x: Array, y: Array, least: float) -> float:
    # Third differences pass over a smooth curve. Their median is 0.6745 √20 standard deviations of the noise.
    noise = np.median(np.abs(np.diff(y, 3))) / (0.6745 * np.sqrt(20))
    needed = np.cbrt(12 * np.mean(np.diff(x)) * (noise / _SLOPE_ERROR) ** 2)
    return float(np.clip(needed, least, min(_MOST_WIDENING * least, max(np.ptp(x) / 3, least))))


def window_slopes(x: Array, y: Array, width: float) -> tuple[Array, Array]:
    """The least-squares slope of each run of readings that spans `width`, and the row at the middle of each.

    A run is longer where the readings are noisy, or it would hold under five. Rows that are blank, or do not advance,
    are passed over.

    >>> x = np.arange(6.0)
    >>> window_slopes(x, 3 * x, 2)
    (array([3., 3.]), array([2, 3]))
    """
    rows = np.flatnonzero(np.isfinite(y) & (x > np.r_[-np.inf, np.maximum.accumulate(x)[:-1]]))
    if len(rows) < _FEWEST_IN_WINDOW or np.diff(np.r_[x[0], x[rows], x.max()]).max() > _LONGEST_GAP * np.ptp(x):
        return np.zeros(0), rows[:0]
    x, y = x[rows] - x[0], y[rows] - y[rows[0]]
    width = _wide_enough(x, y, width)
    starts = np.arange(len(rows))
    ends = np.maximum(np.searchsorted(x, x + width * (1 - 1e-9)) + 1, starts + _FEWEST_IN_WINDOW)
    starts, ends = starts[ends <= len(rows)], ends[ends <= len(rows)]

    def mean(values: Array) -> Array:
        sums = np.r_[0, np.cumsum(values)]
        return (sums[ends] - sums[starts]) / (ends - starts)

    slopes = (mean(x * y) - mean(x) * mean(y)) / (mean(x * x) - mean(x) ** 2)
    return slopes, rows[(starts + ends - 1) // 2]


def e50(strain: Array, deviator: Array) -> float:
    """Half the peak deviator stress over the strain at which it is first reached, in kPa. Strain is in percent.

    Both count from the lowest stress before the peak, where loading starts. It is NaN if the readings do not show it.

    >>> e50(np.array([0, 1, 2, 3.0]), np.array([0, 100, 200, 150.0]))
    10000.0
    """
    step, rise = strain[1] - strain[0], deviator[1] - deviator[0]
    # A log may begin a reading or two after the start, where the curve is steeper.
    if 0 < strain[0] <= 3 * step and 0 < deviator[0] <= 3 * rise * strain[0] / step:
        strain, deviator = np.r_[0, strain], np.r_[0, deviator]
    peak = int(np.argmax(deviator))
    start = int(np.argmin(deviator[: peak + 1]))
    strain, rise = strain[start : peak + 1] - strain[start], deviator[start : peak + 1] - deviator[start]
    half = rise[-1] / 2
    if not half > 0:
        return np.nan
    after = int(np.argmax(rise >= half))
    reached = float(np.interp(half, rise[after - 1 : after + 1], strain[after - 1 : after + 1]))
    near = np.abs(strain - reached) < _AROUND_HALF * reached
    if len(np.unique(strain[near])) >= _FEWEST_FOR_PARABOLA:
        roots: Array = np.polynomial.Polynomial.fit(strain[near], rise[near] - half, 2).roots()
        roots = roots[np.isreal(roots) & (np.abs(roots - reached) < _AROUND_HALF * reached)].real
        reached = float(min(roots, key=lambda root: abs(root - reached), default=reached))
    return float(100 * half / reached) if reached > 0 else np.nan


def triaxial_dilation(strain: Array, volume_strain: Array) -> float:
    """In degrees: sin = d / (2 + d), where d is the greatest rate of expansion. Contraction is positive.

    It is negative for a specimen that contracts throughout, and NaN for one whose volume never changes.

    >>> strain = np.arange(10.0)
    >>> round(triaxial_dilation(strain, -2 * strain), 6)
    30.0
    """
    slopes, _ = window_slopes(strain, volume_strain, _STRAIN_WINDOW)
    if not slopes.any() or (rate := -slopes.min()) <= -1:
        return np.nan
    return float(np.degrees(np.arcsin(rate / (2 + rate)))) + 0.0


def _box_slopes(displacement: Array, vertical: Array, shear: Array) -> tuple[Array, Array]:
    """Up to the first reversal or unloading."""
    is_unloaded = (shear < _UNLOADED * shear.max()) & (np.maximum.accumulate(shear) > 0.8 * shear.max())
    end = int(np.argmax(is_unloaded)) or len(shear)
    return window_slopes(displacement[:end], vertical[:end], _DISPLACEMENT_WINDOW)


def box_dilation(displacement: Array, rise: Array, shear: Array) -> float:
    """In degrees: tan = the greatest rise of the lid over the displacement. It is NaN if the lid never moves."""
    slopes, _ = _box_slopes(displacement, rise, shear)
    return float(atan(slopes.max())) if slopes.any() else np.nan


def rise_correlation(displacement: Array, vertical: Array, shear: Array) -> float:
    """Near 1 if a positive `vertical` is a rise of the lid, and near −1 if it is a settlement.

    Loose or dense, a soil dilates fastest, or contracts slowest, where its shear stress is highest (Taylor 1948).
    """
    slopes, rows = _box_slopes(displacement, vertical, shear)
    if len(slopes) < _FEWEST_IN_WINDOW or np.ptp(slopes) < 1e-6 or not np.ptp(shear[rows]):
        return 0.0
    return float(np.corrcoef(slopes, shear[rows])[0, 1])
