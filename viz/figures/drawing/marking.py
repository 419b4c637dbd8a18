"""What each test is marked as: its cell in a column of the user's table, or its value of a quantity."""

import re
from collections.abc import Sequence

import numpy as np

from viz.figures import theme
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.quantities import Quantities, Quantity, name_among, no_such_quantity
from viz.soil.arrays import Array
from viz.soil.parameters import significant
from viz.soil.tests import Tests, group_levels, is_scattered

_MOST_CLASSES = 8


def _quartiles(values: Array) -> list[Array]:
    """For each value, all those of its quarter of the tests."""
    known = np.isfinite(values)
    classes = np.searchsorted(np.quantile(values[known], [0.25, 0.5, 0.75]), values)
    return [values[(classes == each) & known] for each in classes]


def _in_classes(cells: list[str]) -> list[str]:
    """Many different numbers, as four ranges with about as many tests in each."""
    try:
        values = np.array([float(cell.replace(",", ".")) if cell else np.nan for cell in cells])
    except ValueError:
        return cells
    if len(np.unique(values[np.isfinite(values)])) <= _MOST_CLASSES:
        return cells
    members = _quartiles(values)
    return [f"{own.min():g} to {own.max():g}" if np.isfinite(v) else "" for own, v in zip(members, values, strict=True)]


def written(canvas: BaseCanvas, quantity: Quantity, *values: float) -> str:
    """A value, or the two ends of a range, with the unit."""
    scale, unit = canvas.as_shown(quantity.unit)
    numbers = " to ".join(dict.fromkeys(significant(value * scale).replace("-", "−") for value in values))
    return numbers + (unit if unit in ("", "°", "%") else f" {unit}")


def has_few_values(values: Array) -> bool:
    """Whether they are a few planned ones, such as the confining stresses of a programme."""
    levels, index = group_levels(values[np.isfinite(values)])
    return len(levels) <= len(theme.LEVELS) and not is_scattered(levels, np.bincount(index))


def groups_by_value(canvas: BaseCanvas, quantity: Quantity) -> tuple[list[str], list[str]]:
    """Each value's group, and the groups in rising order. A few values are a group each, and many make four ranges."""
    values, symbol = quantity.values, quantity.symbol or quantity.label
    known = np.isfinite(values)
    if has_few_values(values):
        levels = group_levels(values[known])[0]
        ends = [[levels[np.argmin(np.abs(levels - value))]] for value in values]
    else:
        ends = [[each.min(initial=np.inf), each.max(initial=-np.inf)] for each in _quartiles(values)]
    groups = [
        f"{symbol} = {written(canvas, quantity, *own)}" if is_known else f"No {symbol}"
        for own, is_known in zip(ends, known, strict=True)
    ]
    return groups, list(dict.fromkeys(groups[place] for place in np.argsort(values)))


def _in_natural_order(names: Sequence[str]) -> list[str]:
    return sorted(set(names), key=lambda name: re.sub(r"(?<![.\d])\d+", lambda digits: digits[0].zfill(12), name))


def groups_by_name(
    canvas: BaseCanvas, soils: Sequence[tuple[Tests, Quantities]], name: str
) -> tuple[list[str], list[str]]:
    """In markup, the group of each test of each of the soils in turn, and the groups in order."""
    rows = [row for tests, _ in soils for row in tests.labels or [{}] * len(tests)]
    headers = list(dict.fromkeys(header for row in rows for header in row))
    if header := next((each for each in headers if each.casefold() == name.casefold()), None):
        groups = [f"{header}: {cell or 'blank'}" for cell in _in_classes([row.get(header, "") for row in rows])]
        return list(map(theme.as_text, groups)), list(map(theme.as_text, _in_natural_order(groups)))
    of_tests = {key: each for _, own in soils for key, each in own.items() if not each.is_of_levels}
    if (key := name_among(name, of_tests)) is None:
        raise no_such_quantity(name, of_tests, headers)
    values = [own[key].values if key in own else np.full(len(tests), np.nan) for tests, own in soils]
    return groups_by_value(canvas, of_tests[key].having(np.concatenate(values)))
