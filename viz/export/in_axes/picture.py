"""A sheet as a fixed picture in matplotlib's axes, which refuses the changes that it could not follow."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from viz.errors import ExportError, notices
from viz.export.letters import font_notices
from viz.export.mpl_artists import draw
from viz.typeset.sheet import Sheet

_RANGE = "Give the range to the figure before you draw it, as with axes={'stress': {'high': 400}}."
_SCALE = "Set the axis on the Plotly figure before you draw it, as with figure.update_scenes(yaxis_type='log')."
_TICKS = "Set them on the Plotly figure before you draw it, as with figure.update_scenes(xaxis_dtick=50)."
_TITLE = "Set it on the Plotly figure before you draw it, as with figure.update_scenes(xaxis_title_text='Stress')."
_APART = "Give the figure axes of its own, which share nothing."
# The methods of the axes that are refused, each with its remedy.
_REFUSED = {
    name.format(letter): remedy
    for letter in "xy"
    for remedy, names in (
        (_RANGE, ("set_{}lim", "set_{}bound", "invert_{}axis", "set_{}inverted")),
        (_SCALE, ("set_{}scale",)),
        (_TICKS, ("set_{}ticks", "set_{}ticklabels")),
        (_TITLE, ("set_{}label",)),
        (_APART, ("twin{}", "share{}")),
    )
    for name in names
}


def _refusal(change: str, remedy: str) -> ExportError:
    return ExportError(
        f"A 3D or flattened figure is a fixed picture in matplotlib's axes, and cannot follow {change}. {remedy}"
    )


def _is_shared(ax: Axes) -> bool:
    return any(len(group.get_siblings(ax)) > 1 for group in (ax.get_shared_x_axes(), ax.get_shared_y_axes()))


class Picture(Artist):
    """It draws nothing. When the axes are drawn, it checks for what reached them by a way that is not refused."""

    def __init__(self, ax: Axes, sheet: Sheet) -> None:
        super().__init__()
        self.ax, self.has_values = ax, sheet.frame is not None
        self.limits = np.array([[0, 0], [sheet.width, sheet.height]]) if sheet.frame is None else sheet.frame
        self.set_in_layout(False)

    def refuse(self, name: str, *args: Any, **keywords: Any) -> Any:
        if self.axes is not None:
            raise _refusal(name, _REFUSED[name])
        delattr(self.ax, name)  # The axes were cleared, and are the caller's again.
        return getattr(self.ax, name)(*args, **keywords)

    def draw(self, renderer: Any) -> None:
        ax = self.ax
        if _is_shared(ax):
            raise _refusal("a shared axis", _APART)
        if {ax.get_xscale(), ax.get_yscale()} != {"linear"}:
            raise _refusal("a change of scale", _SCALE)
        if not np.allclose(ax.viewLim.get_points(), self.limits):
            raise _refusal("a change of limits", _RANGE)
        if ax.axison:
            raise _refusal("matplotlib's own ticks and axis lines", "Leave them off, with ax.set_axis_off().")
        if ax.xaxis.get_label_text() or ax.yaxis.get_label_text():
            raise _refusal("an axis label", _TITLE)
        if not self.has_values and np.isfinite(ax.dataLim.get_points()).any():
            raise _refusal(
                "points at data values, since this view has no front plane with linear axes",
                "Add them to the Plotly figure before you draw it, as with figure.add_scatter3d.",
            )


def draw_picture(sheet: Sheet, ax: Axes) -> None:
    if _is_shared(ax):
        raise _refusal("a shared axis", _APART)
    for notice in font_notices(sheet):
        notices.warning(notice)
    picture = Picture(ax, sheet)
    draw(sheet, ax)
    ax.set_box_aspect(sheet.height / sheet.width)
    ax.set(xscale="linear", yscale="linear", xlabel="", ylabel="", navigate=False)
    ax.set(xlim=picture.limits[:, 0], ylim=picture.limits[:, 1])
    ax.add_artist(picture)
    for name in _REFUSED:
        setattr(ax, name, partial(picture.refuse, name))
