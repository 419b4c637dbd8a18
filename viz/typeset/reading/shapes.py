"""Plotly's layout shapes, such as those of add_hline and add_vrect, in the unit square of their panel."""

import numpy as np

from viz.typeset.items import Array, Fill, Shape, Spec, Stroke, rectangle
from viz.typeset.plane import clipping
from viz.typeset.reading.colours import parse_colour
from viz.typeset.reading.source import CannotDrawError, Source, get, parse_dash

_CIRCLE_POINTS = 121
_SHARES = {"left": 0.0, "start": 0.0, "bottom": 0.0, "right": 1.0, "end": 1.0, "top": 1.0}


def _outline(spec: Spec, ends: Array) -> Array:
    kind = spec.get("type", "path" if "path" in spec else "rect")
    if kind not in ("line", "rect", "circle") or "pixel" in (spec.get("xsizemode"), spec.get("ysizemode")):
        raise CannotDrawError(f"A layout shape that is not a plain line, rectangle or circle, here a {kind},")
    if kind == "circle":
        angles = np.linspace(0, 2 * np.pi, _CIRCLE_POINTS)
        return ends.mean(axis=0) + (ends[1] - ends[0]) / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    return ends if kind == "line" else rectangle(*ends.ravel())[[0, 1, 2, 3, 0]]


def drawn_shape(source: Source, spec: Spec, ends: Array) -> list[Shape]:
    """`ends` are its two corners."""
    line = _outline(spec, ends)
    opacity, pixels = spec.get("opacity", 1), get(spec, "line.width", 2)
    shapes: list[Shape] = []
    if len(line) > 2 and spec.get("fillcolor") and len(ring := clipping.clip_ring(line)) > 2:
        shapes.append(Fill([ring], parse_colour(spec["fillcolor"], opacity)))
    if pixels:
        colour = parse_colour(get(spec, "line.color", "#444"), opacity)
        dash = parse_dash(get(spec, "line.dash", "solid"), pixels)
        shapes.append(Stroke(clipping.clip_line(line), colour, source.line_width(pixels), dash))
    return shapes


def shape_label(spec: Spec, ends: Array) -> tuple[Spec, Array]:
    """A shape's label as an annotation, and its point. A line's stands on it, and any other's inside it."""
    label, place = spec["label"], get(spec, "label.textposition", "middle center")
    up, _, across = place.rpartition(" ")
    note = {"text": label["text"], "font": label.get("font"), "showarrow": False, "borderpad": label.get("padding", 3)}
    if spec.get("type") == "line":
        start, end = ends.clip(0, 1)
        point = start + _SHARES.get(across, 0.5) * (end - start)
        is_upright = start[0] == end[0]
        if is_upright:
            note |= {"xanchor": "right", "yanchor": {"start": "bottom", "end": "top"}.get(across), "textangle": -90}
        else:
            note |= {"xanchor": {"start": "left", "end": "right"}.get(across), "yanchor": "bottom"}
    else:
        low, high = np.sort(ends.clip(0, 1), axis=0)
        point = low + np.array([_SHARES.get(across, 0.5), _SHARES.get(up, 0.5)]) * (high - low)
        note |= {"xanchor": across, "yanchor": up}
    note |= {key: label[key] for key in ("xanchor", "yanchor", "textangle") if label.get(key, "auto") != "auto"}
    return {key: value for key, value in note.items() if value is not None}, point
