"""Draw a sheet with matplotlib, which needs no browser."""

import contextlib
import dataclasses
import gc
import io
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from viz.errors import notices
from viz.export.letters import font_notices
from viz.export.mpl_artists import draw
from viz.style import style_of
from viz.typeset.layout import typeset
from viz.typeset.presets import PT_PER_MM, Page, page_for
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
    ax: "Axes | None" = None,
    *,
    view: str = "textbook",
    preset: str | None = None,
    width_mm: float | None = None,
    black_and_white: bool | None = None,
    depth_angle: float | None = None,
    depth_scale: float | None = None,
    **style: Any,
) -> "Axes":
    """Draw a figure into matplotlib axes, laid out for the size that they have now.

    What is then plotted on them lands at its data values: on a 2D figure with linear axes, or on the front plane of
    the textbook view.

    Parameters
    ----------
    figure : Figure
        The figure.
    ax : matplotlib.axes.Axes, optional
        With none, a new pyplot figure is made at the preset's size.
    view, preset, width_mm, black_and_white, depth_angle, depth_scale, **style
        As for `save`.

    Returns
    -------
    matplotlib.axes.Axes
    """
    page: Page
    if ax is None:
        page = page_for(preset, width_mm, None, black_and_white)
    else:
        width, height = np.array(ax.bbox.size) / ax.figure.dpi * 72 / PT_PER_MM
        page = dataclasses.replace(
            page_for(preset, max(width, 50), None, black_and_white), width_mm=width, height_mm=height
        )
    sheet = typeset(figure, page, View(view, depth_angle, depth_scale), style_of(**style))
    for notice in font_notices(sheet):
        notices.warning(notice)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(sheet.width / 72, sheet.height / 72), layout="none").add_axes((0, 0, 1, 1))
    draw(sheet, ax)
    ax.set_box_aspect(sheet.height / sheet.width)
    frame = np.array([[0, 0], [sheet.width, sheet.height]]) if sheet.frame is None else sheet.frame
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    return ax
