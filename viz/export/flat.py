"""A sheet as a 2D Plotly figure whose coordinates are points."""

import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from viz.errors import ExportError
from viz.style import style_of, styled
from viz.typeset.layout import typeset
from viz.typeset.presets import PT_PER_PX, Page, page_for
from viz.typeset.reading.colours import css
from viz.typeset.reading.flattened import BASE_PX
from viz.typeset.reading.source import figure_dict, is_3d
from viz.typeset.sheet import (
    Dots,
    Fill,
    Shape,
    Sheet,
    Spec,
    Stroke,
    Text,
)
from viz.typeset.space.views import View
from viz.typeset.text import SANS, to_markup

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_ANCHORS = {0.0: "left", 0.5: "center", 1.0: "right"}


def _trace(shape: Shape) -> Spec:
    gap = np.full((1, 2), np.nan)
    pieces = shape.parts if isinstance(shape, Dots) else [piece for part in shape.parts for piece in (gap, part)][1:]
    x, y = ([v if v == v else None for v in column] for column in np.concatenate(pieces).round(3).T.tolist())
    trace = {"type": "scatter", "x": x, "y": y, "name": shape.name, "hoverinfo": "skip", "mode": "lines"}
    if isinstance(shape, Fill):
        return trace | {"fill": "toself", "fillcolor": css(shape.colour), "line": {"width": 0, "simplify": False}}
    if isinstance(shape, Stroke):
        width = shape.width / PT_PER_PX
        dash = ",".join(f"{length * width:.2f}px" for length in shape.dash) or "solid"
        return trace | {"line": {"color": css(shape.colour), "width": width, "dash": dash, "simplify": False}}
    outline = {"color": css(shape.edge), "width": shape.edge_width / PT_PER_PX}
    marker = {
        "color": css(shape.colour),
        "size": float(shape.size) / PT_PER_PX,
        "symbol": shape.symbol,
        "line": outline,
    }
    return trace | {"mode": "markers", "marker": marker}


def _annotation(text: Text) -> Spec:
    corners, run = text.corners, text.line[0]
    share = 0.5 if text.angle else text.align
    x, y = ((1 - share) * corners[[0, 3]] + share * corners[[1, 2]]).mean(axis=0).round(3).tolist()
    return {
        "text": to_markup(text.line),
        "x": x,
        "y": y,
        "xref": "x",
        "yref": "y",
        "xanchor": _ANCHORS[share],
        "yanchor": "middle",
        "textangle": -round(text.angle, 2),
        "showarrow": False,
        "borderpad": 0,
        "borderwidth": 0,
        "font": {"size": run.size / PT_PER_PX, "color": css(run.colour), "family": run.family},
    }


def to_flat(sheet: Sheet) -> Spec:
    # Plotly's sizes are whole pixels, so the ranges take up the rounding and both axes keep one scale.
    width = round(sheet.width / PT_PER_PX)
    height = int(np.ceil(sheet.height * width / sheet.width - 0.25))
    axis = {"visible": False, "constrain": "domain"}
    return {
        "data": [_trace(item) for item in sheet.items if not isinstance(item, Text)],
        "layout": {
            "template": {"layout": {"font": {"size": BASE_PX, "family": SANS, "color": "black"}}},
            "width": width,
            "height": height,
            "margin": dict.fromkeys("lrtb", 0),
            "xaxis": axis | {"range": [0, sheet.width]},
            "yaxis": axis | {"range": [0, height * sheet.width / width], "scaleanchor": "x"},
            "annotations": [_annotation(item) for item in sheet.items if isinstance(item, Text)],
            "showlegend": False,
            "paper_bgcolor": css(sheet.background),
            "plot_bgcolor": "rgba(0,0,0,0)",
            "meta": {"flat_width": sheet.width},
        },
    }


def flat_spec(figure: Any, page: Page, view: View) -> Spec:
    return to_flat(typeset(figure, page, view))


def flatten(
    figure: Any,
    view: str = "textbook",
    *,
    preset: str | None = None,
    width_mm: float | None = None,
    black_and_white: bool | None = None,
    depth_angle: float | None = None,
    depth_scale: float | None = None,
    **style: Any,
) -> "Figure":
    """A 3D figure as a 2D one, laid out for a page, with coordinates in points. A 2D figure comes back as a copy.

    Parameters
    ----------
    figure : Figure
        The figure.
    view, preset, width_mm, black_and_white, depth_angle, depth_scale, **style
        As for `save`.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import viz
    >>> {trace.type for trace in viz.flatten(viz.failure_surface(viz.Linear(14, 20, 12.4))).data}
    {'scatter'}
    """
    from viz.notebook_figure import Figure

    spec, chosen = styled(figure_dict(figure), style_of(**style)), View(view, depth_angle, depth_scale)
    page = page_for(preset, width_mm, None, black_and_white)
    if view == "webgl":
        raise ExportError("The webgl view is a bitmap, and cannot be flattened. Choose textbook or camera.")
    if not is_3d(spec):
        return Figure(spec)
    flat = Figure(flat_spec(spec, page, chosen))
    flat._flattened_from = {"figure": copy.deepcopy(spec), "view": chosen, "page": page, "as made": flat.to_json()}
    return flat
