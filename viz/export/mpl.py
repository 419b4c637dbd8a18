"""Draw a sheet with matplotlib, which needs no browser."""

import contextlib
import gc
import io
import threading
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from viz.export.mpl_artists import draw
from viz.style import style_of
from viz.typeset.reading.colours import WHITE, over
from viz.typeset.sheet import Sheet
from viz.typeset.space.views import View

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# matplotlib's settings and font cache belong to the whole process.
_lock = threading.Lock()
_SETTINGS: Any = {
    "ps.fonttype": 42,
    "ps.useafm": False,
    "ps.usedistiller": None,
    "savefig.bbox": None,
    "text.usetex": False,
    "text.hinting": "no_hinting",
    "path.simplify": False,
    "path.snap": False,
}


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Loading matplotlib makes a great many lasting objects, which the collector would search again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def render(sheet: Sheet, file_format: str, dpi: float, *, blend: bool = False) -> bytes:
    """`blend` mixes translucent colours beforehand, as an EPS always needs."""
    with _lock, _collector_paused():
        return _rendered(sheet, file_format, dpi, blend or file_format == "eps")


def _rendered(sheet: Sheet, file_format: str, dpi: float, blend: bool) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    output = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS):
        inches = np.array([sheet.width, sheet.height]) / 72
        if file_format == "png":
            inches = (np.round(inches * dpi) + 0.01) / dpi
        figure = Figure(figsize=tuple(inches))
        figure.set_layout_engine("none")
        ax = figure.add_axes((0, 0, 1, 1), frameon=False)
        draw(sheet, ax, blend=blend)
        paper = over(sheet.background, WHITE) if blend else sheet.background
        quick: Any = {"pil_kwargs": {"compress_level": 1}} if file_format == "png" else {}
        figure.savefig(output, format=file_format, dpi=dpi, facecolor=paper, transparent=False, **quick)
    return output.getvalue()


def to_matplotlib(
    figure: Any,
    ax: "Axes | Sequence[Axes] | None" = None,
    *,
    view: str = "textbook",
    preset: str | None = None,
    width_mm: float | None = None,
    black_and_white: bool | None = None,
    depth_angle: float | None = None,
    depth_scale: float | None = None,
    **style: Any,
) -> "Axes":
    """Draw a figure into matplotlib axes.

    A 2D figure is plotted on them, in the units of its axis titles, so matplotlib's usual calls change it. A figure
    with a 3D scene is a fixed picture, laid out for the size that the axes have now. A change to its limits, scales,
    ticks or axis titles raises `ExportError`, and what you plot lands on the front plane of the textbook view.

    Parameters
    ----------
    figure : Figure
        The figure.
    ax : matplotlib.axes.Axes or a list of them, optional
        With none, a new pyplot figure is made at the preset's size. A 2D figure of several panels takes axes for each,
        in reading order. Given only one, it keeps that for its main panel and adds the others in the same room.
    view, preset, width_mm, black_and_white, depth_angle, depth_scale, **style
        As for `save`.

    Returns
    -------
    matplotlib.axes.Axes
        The first that were given, or the new ones. Any that were added are the last of `ax.figure.axes`.
    """
    from viz.export.in_axes.figure import draw_in_axes

    looking = View(view, depth_angle, depth_scale)
    return draw_in_axes(figure, ax, preset, width_mm, black_and_white, looking, style_of(**style))
