"""The working scale of a parameter: the one on which it acts most nearly in a straight line."""

import math
from typing import Any

import numpy as np

from viz.soil.arrays import atan, tan
from viz.soil.parameters import Parameter

STEEPEST = 1e3  # tan 89.94°
LOG_REACH = 18.0  # A logarithmic parameter stays within e^±18 of its origin.


def to_working(spec: Parameter, value: Any) -> Any:
    if spec.scale == "tangent":
        return np.clip(tan(value), -STEEPEST, STEEPEST)
    if spec.scale == "log":
        return np.clip(np.log(np.maximum(value - spec.low, 1e-300)), -LOG_REACH, LOG_REACH)
    return value


def from_working(spec: Parameter, value: Any) -> Any:
    if isinstance(value, np.ndarray):  # One number goes several times faster without numpy.
        if spec.scale == "log":
            return spec.low + np.exp(value.clip(-2 * LOG_REACH, 2 * LOG_REACH))
        return atan(value) if spec.scale == "tangent" else value
    if spec.scale == "log":
        return spec.low + math.exp(min(max(value, -2 * LOG_REACH), 2 * LOG_REACH))
    return math.degrees(math.atan(value)) if spec.scale == "tangent" else float(value)
