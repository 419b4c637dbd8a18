"""A unit with a factor or a function before it, such as "100 kPa" or "log kPa"."""

import re
from collections.abc import Callable

import numpy as np

from viz.soil.arrays import Array
from viz.soil.units import find_unit

# Each undoes the function that it is named for. The limits keep a wrong answer finite.
_INVERSES: dict[str, Callable[[Array], Array]] = {
    "log": lambda values: 10.0 ** values.clip(max=20),
    "ln": lambda values: np.exp(values.clip(max=46)),
    "sqrt": np.square,
}
_SCALED = re.compile(r"(log|ln|sqrt|\d{1,12}(?:\.\d{1,12})?(?:e[-+]?\d\d?)?)\s*\*?\s*(.+)")


def split_scale(text: str) -> tuple[str, str]:
    """The factor or function, if there is one, and the unit by its usual name. An unknown unit stays as it is.

    >>> split_scale("100*kN/m2"), split_scale("log cm"), split_scale("kpa")
    (('100', 'kPa'), ('log', 'cm'), ('', 'kPa'))
    """
    scaled = None if find_unit(text) else _SCALED.fullmatch(text.strip())
    if scaled and (unit := find_unit(scaled[2])) and (scaled[1] in _INVERSES or float(scaled[1])):
        return scaled[1], unit
    return "", find_unit(text) or text


def with_scale(scale: str, unit: str) -> str:
    return f"{scale} {unit}".strip()


def unscaled(values: Array, scale: str) -> Array:
    """The numbers in the plain unit."""
    return _INVERSES[scale](values) if scale in _INVERSES else values * float(scale or 1)
