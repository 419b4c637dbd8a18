"""Thirty markers that differ without colour, made of the five shapes that Plotly's 3D scene has."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.figures import theme
from viz.figures.drawing.panel import Panel
from viz.messages import Remedy
from viz.style.meta import trace_meta

SHAPES = ("circle", "square", "diamond", "cross", "x")
# How pale the inside is, and whether it has a dot at its centre.
_FILLS = ((0.0, False), (1.0, False), (0.72, False), (1.0, True), (0.0, True), (0.72, True))
COUNT = len(SHAPES) * len(_FILLS)
# The dot's size as a share of the marker's, and the outline's width in pixels.
_CORE, _EDGE = 0.32, 0.9


def colour_of(number: int) -> str:
    """Seven colours against five shapes, so that markers of one shape never share a colour."""
    return theme.pick(theme.LEVELS, number % COUNT)


def draw_marker(
    panel: Panel, layer: str, number: int, points: ArrayLike, colours: Sequence[str], *, size: float = 7, **more: Any
) -> None:
    """Points with the marker of this number. `more` is their hover, ids or legend."""
    if not np.size(points) or not panel.canvas.shows(layer):
        return
    fill, shape = divmod(number % COUNT, len(SHAPES))
    (paleness, has_core), data = _FILLS[fill], panel.canvas.data
    if SHAPES[shape] == "square":  # At one size it looks larger than the rest.
        size *= 0.86
    panel.markers(layer, points, colours, size=size, symbol=SHAPES[shape], **more)
    inside = [theme.paler(colour, paleness) for colour in colours]
    data[-1]["marker"] |= {"color": inside, "line": {"color": list(colours), "width": _EDGE}}
    trace_meta(data[-1])["own_symbol"] = True
    if has_core:
        core = list(colours) if paleness else "#ffffff"
        panel.markers(layer, points, core, size=_CORE * size, legend=more.get("legend"))
        trace_meta(data[-1]).update({"own_symbol": True, "core": True})


def list_marker(panel: Panel, layer: str, number: int, name: str, colour: str) -> None:
    draw_marker(panel, layer, number, [[np.nan] * len(panel.axes)], [colour], size=7.5, legend=name)
    panel.canvas.layout["legend"]["font"] = {"size": 12}


def short_names(names: Sequence[str]) -> tuple[list[str], str]:
    """Names without the last words that all share, and those words. A number keeps its unit.

    >>> short_names(["BH1 3.00 m shear box", "BH2 1.50 m shear box"])
    (['BH1 3.00 m', 'BH2 1.50 m'], 'shear box')
    """
    words, count = [name.split() for name in names], 0
    while len(names) > 1 and all(len(each) > count + 1 and each[-count - 1] == words[0][-count - 1] for each in words):
        if words[0][-count - 1] in ("m", "ft", "kPa", "%"):
            break
        count += 1
    if not count:
        return list(names), ""
    return [" ".join(each[:-count]).rstrip(",") for each in words], " ".join(words[0][-count:])


def require_markers(count: int) -> None:
    if count > COUNT:
        raise InputError(
            f"One figure can tell {COUNT} sets apart, and these are {count}. Overlay fewer",
            Remedy(set=...),
            Remedy(depth=...),
            Remedy(stratum=...),
            ", or pool them",
            Remedy(pool=True),
            ".",
        )
