"""A logarithmic axis that holds zero.

Such an axis is linear from its start to its first decade. Plotly has no such axis, so our own points there are stored
at the places where they are drawn, while a user's are given at their values.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viz.style.meta import AxisMeta


@dataclass(frozen=True)
class LogZero:
    """`first` is the value at the first decade. The stretch from zero to there is drawn `length` decades long.

    >>> LogZero(10, length=1).places([0, 10, 50]).tolist()
    [1.0, 10.0, 50.0]
    """

    first: float
    length: float = 0.7

    @classmethod
    def of(cls, drawn: AxisMeta) -> "LogZero":
        """From what a figure records of its axis, in `layout.meta.axes`."""
        first, (start, _) = drawn["linear_below"], drawn["range"]
        return cls(first, math.log10(first) - start)

    def places(self, values: ArrayLike) -> NDArray[np.float64]:
        """Where values stand on Plotly's own axis."""
        values = np.asarray(values, float)
        shares = np.minimum(values / self.first, 1)
        return np.where(shares < 1, self.first * 10 ** (self.length * (shares - 1)), values)

    def values(self, places: ArrayLike) -> NDArray[np.float64]:
        """The reverse of `places`. Whatever stands before the axis's start is zero."""
        places, start = np.asarray(places, float), self.places(0)
        shares = np.log10(np.maximum(places / start, 1)) / self.length
        return np.where(shares < 1, shares * self.first, places)
