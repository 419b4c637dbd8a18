"""The names of the suctions, or net stresses, that a figure has a line for."""

from collections.abc import Sequence

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.drawing.panel import Panel
from viz.geometry import SHEAR
from viz.soil.arrays import Array
from viz.soil.parameters import significant
from viz.soil.tests import Tests, group_levels

# From this many kPa, a level's zeros are too many to count.
_IN_MPA_FROM = 10_000


def level_name(canvas: BaseCanvas, level: float) -> str:
    if canvas.unit == "kPa" and level >= _IN_MPA_FROM:
        return f"{significant(level / 1000)} MPa"
    return canvas.level(level)


def level_names(canvas: BaseCanvas, levels: Sequence[float] | Array, symbol: str = theme.SUCTION_SYMBOL) -> list[str]:
    """Their values. A schematic numbers its `symbol` instead, from the first level that is not zero."""
    if not canvas.is_schematic:
        return [
            level_name(canvas, level) if symbol == theme.SUCTION_SYMBOL else canvas.stress(level) for level in levels
        ]
    numbers = np.cumsum(np.not_equal(levels, 0))
    return [
        f"({symbol})<sub>{number}</sub>" if level else f"{symbol} = 0"
        for level, number in zip(levels, numbers, strict=True)
    ]


def name_at_tests(panel: Panel, tests: Tests, points: Array, space: str, colour: str | None = None) -> None:
    """With the failure lines hidden, each suction is named at the highest of its tests' `points`."""
    colours, level_of = theme.SuctionColours(tests.suction), group_levels(tests.suction)[1]
    has_circles = tests.is_triaxial and space == "mohr"
    shown = [each for each in (("circles", "tangents") if has_circles else ("points",)) if panel.canvas.shows(each)]
    if colours.is_scale or not tests.has_suction or not shown:
        return
    for index, name in enumerate(level_names(panel.canvas, colours.levels)):
        highest = int(np.argmax(np.where(level_of == index, points[:, SHEAR], -np.inf)))
        circle = None
        if shown[0] == "circles" and not panel.is_3d:
            circle = geometry.mohr_circle(tests.sigma3[highest], tests.sigma1[highest])
        shade = colour or colours(colours.levels[index])
        panel.label(shown[0], points[highest], name, "above left", shade, along=circle)
