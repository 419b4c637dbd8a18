"""A picture of what a file will hold."""

import contextlib
import dataclasses
from typing import Any

from viz.export import mpl, slides
from viz.export.save import Export, render_all, sheet_view, slide_sheets, viewer_sheet
from viz.typeset.layout import page_of, typeset
from viz.typeset.reading.source import CannotDrawError, figure_dict
from viz.typeset.sheet import Sheet

_DPI_LIMITS = 30, 2400
# The formats that Plotly cannot draw, and that therefore hold a sheet or nothing.
_SHEET_ONLY = ("eps", "pgf")


def _own_sheet(figure: Any, file_format: str, options: Export) -> Sheet | None:
    """The format's sheet, unless it holds what a PNG does."""
    if file_format == "pptx":
        return slides.on_slides(slide_sheets([figure], options))[0]
    if file_format == "html":
        with contextlib.suppress(CannotDrawError):
            return viewer_sheet(figure, options)
    if file_format in _SHEET_ONLY:
        return typeset(figure, options.page(figure), sheet_view(figure, options))
    return None


def preview_png(figure: Any, file_format: str, options: Export, pixels: int) -> bytes:
    """A PNG about `pixels` wide: for PPTX the whole slide, for HTML the figure as it opens, and else the page."""
    if sheet := _own_sheet(figure, file_format, options):
        return mpl.render(sheet, "png", 72 * pixels / sheet.width, blend=file_format == "eps")
    least, most = _DPI_LIMITS
    dpi = min(max(72 * pixels / page_of(figure_dict(figure), options.page(figure)).width, least), most)
    [png] = render_all([(figure, "png", "Figure")], dataclasses.replace(options, engine="auto", dpi=dpi))
    return png
