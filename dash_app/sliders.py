"""Where a parameter's slider stands and ends, and the value at each place of it."""

import math
from collections.abc import Sequence

from viz.rounding import round_up
from viz.soil.parameters import Parameter


def slider_value(spec: Parameter, place: float) -> float:
    return float(f"{spec.low + 10**place:.4g}") if spec.scale == "log" else place


def slider_range(
    spec: Parameter, value: float, usual: float, reached: Sequence[float] = ()
) -> tuple[float, float, float, float]:
    """Position, ends and step. The ends follow `usual` and the values once `reached`, so that they stay put."""
    least, most = min([value, *reached]), max([value, *reached])
    if spec.scale == "log":
        here, middle, least, most = (
            math.log10(max(number - spec.low, 1e-12)) for number in (value, usual, least, most)
        )
        top = min(round(middle) + 1.5, math.log10(0.999 * (spec.high - spec.low)))
        return round(here, 2), min(round(middle) - 1.5, math.floor(least)), max(top, most), 0.01
    if spec.unit == "°":
        return round(value, 1), min(0 if spec.low == 0 else -15, math.floor(least)), max(55, math.ceil(most)), 0.1
    if spec.unit == "kPa":
        return round(value, 2), min(0, math.floor(least)), round_up(max(2.5 * usual, most, 50)), 0.1
    high = min(round_up(max(2.5 * abs(usual), most)), spec.high) if max(usual, most) > 1 else 1
    return round(value, 2), min(0, math.floor(least)), high, 0.01
