"""A user's edits on a logarithmic axis of ours that holds zero.

Such an axis is linear from its start to its first decade. Plotly has no such axis, so our own points there are stored
at the places where they are drawn, while a user's are given at their values.
"""

import math
from typing import Any

import numpy as np

from viz.typeset.sheet import Array, Spec
from viz.typeset.source import numbers


class LogZero:
    def __init__(self, drawn: Spec) -> None:
        self.start, self.first = 10 ** drawn["range"][0], drawn["linear_below"]

    def places(self, values: Any) -> Array:
        values = numbers(values, "An axis")
        shares = np.clip(values / self.first, -1, 1)
        return np.where(shares < 1, self.start * (self.first / self.start) ** shares, values)

    def values(self, places: Any) -> Array:
        places = numbers(places, "An axis")
        shares = np.log(np.maximum(places / self.start, 1)) / math.log(self.first / self.start)
        return np.where(shares < 1, shares * self.first, places)

    def decades(self, value: float) -> float:
        """As Plotly's ranges and annotations take it."""
        return math.log10(self.places([value])[0])
