"""An axis of a figure, in kPa or in its own unit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.soil.arrays import Array, floats
from viz.style.log_zero import LogZero

# Values span decades if the largest is this many times the least, and most lie in the first part of a linear axis.
DECADES, _FIRST_PART = 100, 0.25


@dataclass(frozen=True)
class Axis:
    """An axis of a figure of your own.

    Parameters
    ----------
    title : str
        Without the unit. It may hold <i>, <sub> and <sup>.
    low, high : float
        Its ends.
    unit : str
        "kPa" marks a stress, which is given in kPa and shown in the display unit. Any other unit is only written in
        the title. Give "" for a pure number.
    log : bool
        Whether it is logarithmic.
    name : str, optional
        What a style calls it. By default that is the first words of its title.
    linear_below : float, optional
        A logarithmic axis can hold zero if it is linear below this, its first decade.
    """

    title: str
    low: float
    high: float
    unit: str = "kPa"
    log: bool = False
    name: str = ""
    linear_below: float | None = None

    def __post_init__(self) -> None:
        if not np.isfinite([self.low, self.high]).all():
            raise InputError(
                "This cannot be drawn, since the strength is infinite or undefined within the figure's range. Check "
                "the equation, or draw a shorter range."
            )

    def drawn_at(self, values: ArrayLike) -> Array:
        """Where values stand on Plotly's own axis, which has no zero if it is logarithmic."""
        if self.linear_below is None:
            return floats(values)
        return LogZero(self.linear_below).places(values)

    def shares(self, values: ArrayLike) -> Array:
        """How far along the axis each value stands."""
        places, ends = self.drawn_at(values), self.drawn_at([self.low, self.high])
        if self.log:
            places, ends = np.log10(places), np.log10(ends)
        return (places - ends[0]) / (ends[1] - ends[0])

    def values_at(self, shares: ArrayLike) -> Array:
        """The reverse of `shares`."""
        if not self.log:
            return self.low + floats(shares) * (self.high - self.low)
        start, end = self.drawn_at([self.low, self.high])
        places = start * (end / start) ** floats(shares)
        return places if self.linear_below is None else LogZero(self.linear_below).values(places)

    def spaced(self, count: int, end: float | None = None) -> Array:
        """Values that stand evenly along the axis, up to any `end`, and the one at which its scale changes."""
        end = self.high if end is None else end
        inner = self.values_at(np.linspace(0, float(self.shares(end)), count)[1:-1])
        return np.union1d(inner, [self.low, min(self.linear_below or end, end), end])

    def decades(self) -> Array:
        """Zero, and each decade from the first."""
        assert self.linear_below
        count = int(np.log10(self.high / self.linear_below) + 1e-9) + 1
        return np.concatenate([[0], self.linear_below * 10.0 ** np.arange(count)])


def spans_decades(values: Array) -> bool:
    """
    >>> spans_decades(np.array([0, 10, 100, 1000])), spans_decades(np.array([1, 100, 200, 300]))
    (True, False)
    """
    above = np.unique(values[values > 0])
    if len(above) < 3 or values.min() < 0:
        return False
    return bool(above[-1] >= DECADES * above[0] and np.median(above) <= _FIRST_PART * above[-1])


def first_decade(least: float) -> float:
    """
    >>> first_decade(50), first_decade(100)
    (10.0, 100.0)
    """
    return float(10.0 ** np.floor(np.log10(least) + 1e-9))


def value_axis(title: str, unit: str, values: Sequence[Array], *, headroom: float = 0.12) -> Axis:
    """An axis that holds zero and `values`."""
    joined = np.concatenate([[0.0], *(np.ravel(each) for each in values)])
    low, high = np.nanmin(joined), np.nanmax(joined)
    span = (high - low) or 1.0
    return Axis(title, low - (0.06 * span if low < -1e-9 * span else 0), high + headroom * span, unit)


def heights_of(lines: Iterable[Array]) -> list[Array]:
    """The y values of each line, or set of points, on a chart."""
    return [line[:, 1] for line in lines]
