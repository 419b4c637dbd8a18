"""A figure's legend and colour bars as matplotlib's own."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.container import Container
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation

from viz.export.in_axes.panel import Panel
from viz.export.in_axes.words import mathtext, text_style
from viz.export.mpl_artists import line_style
from viz.typeset.items import Fill, Shape
from viz.typeset.labels.ink import TINT
from viz.typeset.labels.legend import Entry, Legend
from viz.typeset.reading.colours import ColourScale, lightness
from viz.typeset.reading.source import get
from viz.typeset.text import line_width, wrap

_CORNERS = "best", "upper right", "upper left", "lower right", "lower left"
# What an entry takes besides its name, in ems.
_SAMPLE_AND_GAPS = 4.2


def _sample(shape: Shape) -> Line2D | Patch:
    return (
        Patch(facecolor=cast(Any, shape.colour), linewidth=0)
        if isinstance(shape, Fill)
        else Line2D([], [], **line_style(shape))
    )


def _is_in_clear_corner(panel: Panel, legend: Any) -> bool:
    low, high = panel.in_points(legend.get_window_extent())
    # Adrift in the middle, its samples could be taken for data.
    to_sides = np.minimum(low, panel.size - high)
    if (to_sides < 0).any() or (to_sides > panel.source.page.text).any():
        return False
    across, up = (np.arange(start, end, panel.ink.cell) for start, end in zip(low, high, strict=True))
    return bool((panel.ink.under(np.stack(np.meshgrid(across, up), axis=-1)) <= TINT).all())


def _anchor(shares: Any) -> str:
    """matplotlib's name for the corner or side that is at these shares of a box."""
    across, up = (round(2 * share) for share in shares)
    name = f"{('lower', 'center', 'upper')[up]} {('left', 'center', 'right')[across]}"
    return "center" if name == "center center" else name


def add_legend(panels: Sequence[Panel], entries: Sequence[Entry]) -> None:
    """In a clear corner of a panel, or else under the last row. A later `ax.legend()` there lists the same entries."""
    if not entries:
        return
    source, em = panels[0].source, panels[0].source.page.text
    foot = min(panel.subplot.domain[0, 1] for panel in panels)
    last_row = sorted((each for each in panels if each.subplot.domain[0, 1] == foot), key=lambda p: p.subplot.domains)
    lowest = last_row[len(last_row) // 2]
    font, wish = get(source.layout, "legend.font"), Legend(source, entries)
    names = [wrap(source.lines(entry.name, font), max(lowest.size[0], 14 * em)) for entry in entries]
    # A container is a tuple, whose artists a legend draws over one another.
    handles = [
        Container([_sample(shape) for shape in panels[0].inked(entry.shapes)] or [Line2D([], [], linestyle="")])
        for entry in entries
    ]
    title = source.title(wish.spec)

    def legend_on(ax: Axes, **place: Any) -> Any:
        look: Any = {"fontsize": source.style(font).size, "edgecolor": "none", "facecolor": source.background}
        look |= {"labelspacing": 0.3, "handletextpad": 0.5, "columnspacing": 1.4, "borderaxespad": 0.3}
        legend = ax.legend(handles, list(map(mathtext, names)), title=mathtext(title) or None, **look | place)
        for text, lines in zip([legend.get_title(), *legend.get_texts()], [title, *names], strict=True):
            text.set(**text_style(source.style(font), lines))
        return legend

    def placed() -> Axes:
        if wish.pin and len(panels) == 1 and wish.pin.at[1] >= 0:
            legend_on(panels[0].ax, loc=_anchor(wish.pin.anchor), bbox_to_anchor=tuple(wish.pin.at))
            return panels[0].ax
        for panel in [] if wish.is_row or wish.pin else panels:
            panel.ax.apply_aspect()
            legend = legend_on(panel.ax)
            for corner in _CORNERS:
                legend.set_loc(corner)
                if _is_in_clear_corner(panel, legend):
                    return panel.ax
            legend.remove()
        ax, widest = lowest.ax, max((line_width(line) for lines in names for line in lines), default=0)
        ax.apply_aspect()
        text = ax.xaxis.get_tightbbox()
        drop = min(lowest.in_points(text)[0, 1], 0) if text else 0
        columns = int(np.clip((lowest.size[0] + 4 * em) // (widest + _SAMPLE_AND_GAPS * em), 1, len(entries)))
        under = ax.transAxes + ScaledTranslation(0, drop / 72, ax.figure.dpi_scale_trans)
        legend_on(ax, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=under, ncols=columns, frameon=False)
        return ax

    owner = placed()
    for handle, lines in zip(handles, names, strict=True):
        handle.set_label(mathtext(lines))
        owner.add_container(handle)


def add_colour_bars(panels: Sequence[Panel], scales: Sequence[ColourScale]) -> None:
    """Each once, to the right of the panels."""
    panel = max(panels, key=lambda each: each.subplot.domains)
    source, ax, em = panel.source, panel.ax, panel.source.page.text
    shown = {(s.low, s.high, s.colours.tobytes(), str(s.bar)): s for s in scales if s.bar is not None}
    for place, scale in enumerate(shown.values()):
        colours = scale(np.linspace(scale.low, scale.high, 256))
        if source.page.black_and_white:
            colours[:, :3] = [[lightness(tuple(colour))] for colour in colours]
        beside = ax.transAxes + ScaledTranslation((0.8 + 6 * place) * em / 72, 0, ax.figure.dpi_scale_trans)
        bar_axes = ax.inset_axes((1, 0, 0.7 * em / panel.size[0], 1), transform=beside)
        bar = ax.figure.colorbar(ScalarMappable(Normalize(scale.low, scale.high), ListedColormap(colours)), bar_axes)
        spec, font = scale.bar or {}, text_style(source.style())
        title = wrap(source.title(spec), max(panel.size[1], 10 * em))
        bar.set_label(mathtext(title), **text_style(source.style(), title))
        if spec.get("tickvals") is not None:
            texts = [mathtext(source.lines(text)) for text in get(spec, "ticktext", ())]
            bar.set_ticks(spec["tickvals"], labels=texts or None)
        bar_axes.tick_params(labelsize=font["fontsize"], labelfontfamily=font["fontfamily"])
        bar.outline.set_visible(False)  # type: ignore[operator]
