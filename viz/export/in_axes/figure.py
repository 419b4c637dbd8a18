"""Put a whole figure into matplotlib's axes: each 2D panel on axes of its own, or else all of it as a picture."""

import dataclasses
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine

from viz.errors import ExportError
from viz.export.in_axes import room
from viz.export.in_axes.legend import add_colour_bars, add_legend
from viz.export.in_axes.panel import Panel
from viz.export.in_axes.picture import Picture, draw_picture
from viz.export.in_axes.words import mathtext, text_style
from viz.style import Style
from viz.style.meta import meta_of
from viz.typeset.arranging.facets import in_panels
from viz.typeset.layout import page_of, to_be_set, typeset
from viz.typeset.plane.subplots import SubplotLayout
from viz.typeset.presets import PT_PER_MM, Page, page_for
from viz.typeset.reading.source import CannotDrawError, Source, is_3d
from viz.typeset.reading.unused import tell_unused
from viz.typeset.sheet import Spec
from viz.typeset.space.views import View

_NARROWEST_MM = 50


def _given_axes(given: Any) -> list[Axes]:
    axes = [] if given is None else list(np.ravel(np.array(given, object)))
    for ax in axes:
        if not isinstance(ax, Axes) or ax.name != "rectilinear":
            raise ExportError(
                f"A figure needs plain matplotlib axes, even if it is 3D, and not {type(ax).__name__}. Make them with "
                "subplots() or add_axes()."
            )
        if any(isinstance(artist, Panel | Picture) for artist in ax.artists):
            raise ExportError(
                "These axes already hold one of our figures. Clear them first, or overlay the soils in one figure, as "
                "with viz.mohr_circles([one, other])."
            )
    return axes


def _is_picture(spec: Spec) -> bool:
    return "flat_width" in meta_of(spec) or any(map(is_3d, [spec, *meta_of(spec).get("panels", ())]))


def _grid(layouts: list[SubplotLayout], columns: int) -> room.Grid:
    """Each layout has a block of the grid, which its own subplots divide."""
    across, down = (max(len(layout.tracks[axis]) for layout in layouts) for axis in (0, 1))
    cells = []
    for place, layout in enumerate(layouts):
        for subplot in layout.panels:
            column, row = (layout.tracks[axis].index(subplot.domains[axis]) for axis in (0, 1))
            cells.append((place // columns * down + len(layout.tracks[1]) - 1 - row, place % columns * across + column))
    if len(layouts) > 1:
        return room.Grid(cells, [1.0] * across * columns, [1.0] * down * -(-len(layouts) // columns))
    widths, heights = ([end - start for start, end in track] for track in layouts[0].tracks)
    return room.Grid(cells, widths, heights[::-1])


def _layouts(whole: Source) -> tuple[list[SubplotLayout], int]:
    """One for each figure that was composed, and the number of their columns."""
    parts, page = whole.meta.get("panels"), whole.page
    if not parts:
        return [SubplotLayout(whole)], 1
    usual = min(2 if len(parts) <= 4 else 3, max(int(page.width_mm // 60), 1))
    columns = min(whole.meta.get("columns") or usual, len(parts))
    cell = dataclasses.replace(page, width_mm=page.width_mm / columns)
    return [SubplotLayout(Source(part, cell)) for part in parts], columns


def _check_units(panel: Panel) -> None:
    for axis in panel.pair:
        others = [each for ax in axis.shared_with for each in ax.artists if isinstance(each, Panel)]
        for unit in {other.pair[axis.index].unit for other in others} - {axis.unit, None}:
            if axis.unit:
                raise ExportError(
                    f"These axes share their {axis.letter} axis with a figure in {unit}, and this one is in "
                    f"{axis.unit}. Draw both in one unit, or do not share the axis."
                )


def _plot(layout: SubplotLayout, axes: list[Axes]) -> list[Panel]:
    panels = [Panel(ax, subplot, layout.shapes) for ax, subplot in zip(axes, layout.panels, strict=True)]
    leaders: dict[str, Axes] = {}
    for panel in panels:
        _check_units(panel)
        for axis, name in zip(panel.pair, panel.subplot.names, strict=True):
            leader = leaders.setdefault(axis.spec.get("matches") or name, panel.ax)
            # Under one scale, a shared axis would rule the other's range.
            if leader is not panel.ax and not axis.shared_with and not panel.aspect:
                getattr(panel.ax, f"share{axis.letter}")(leader)
    panels[0].subplot.annotations += layout.notes
    for panel in panels:
        panel.plot()
    return panels


def _top_left(panels: list[Panel]) -> Panel:
    return min(panels, key=lambda panel: (-panel.subplot.domain[1, 1], panel.subplot.domain[0, 0]))


def _write_titles(whole: Source, groups: list[list[Panel]], *, is_over_all: bool) -> None:
    """The figure's title goes over all its panels if matplotlib will make room for it, and else over the first."""
    title, first = whole.title(whole.layout, 1.15), _top_left(groups[0])
    if title and is_over_all:
        first.ax.figure.suptitle(mathtext(title), **text_style(whole.style(), title))
        title = []
    if "panels" not in whole.meta:
        first.set_title(title)
        return
    for panel, note in zip(map(_top_left, groups), whole.layout["annotations"], strict=False):
        letter = whole.lines(note.get("text"), {"weight": "bold"})
        panel.set_title(title + letter if panel is first else letter, "left")


def _plot_all(whole: Source, given: list[Axes]) -> None:
    layouts, columns = _layouts(whole)
    grid, first = _grid(layouts, columns), given[0]
    if len(given) not in (1, count := len(grid.cells)):
        raise ExportError(
            f"This figure has {count} panel{'s' * (count > 1)}, and {len(given)} axes were given. Give one for each "
            "panel, or one to divide."
        )
    place, space = first.get_subplotspec(), first.get_position(original=True).frozen()
    root: Any = first.get_figure(root=True)
    is_constrained = isinstance(root.get_layout_engine(), ConstrainedLayoutEngine)
    if len(given) > 1:  # They are in reading order.
        axes = [given[sorted(grid.cells).index(cell)] for cell in grid.cells]
    else:
        axes = room.divided(first, grid)
    is_over_all = is_constrained and len(first.figure.axes) == count > 1

    def make_room() -> None:
        if place is None:
            if len(given) == 1:
                room.make_room_for_text(axes, space, grid)
        elif is_constrained:
            root.get_layout_engine().execute(root)
        else:
            if len(given) < count:
                room.space_subplots(axes, place, grid)
            room.keep_on_figure(axes)

    waiting = iter(axes)
    groups = [_plot(layout, [next(waiting) for _ in layout.panels]) for layout in layouts]
    for layout, panels in zip(layouts, groups, strict=True):
        add_colour_bars(panels, layout.blocks.scales)
    _write_titles(whole, groups, is_over_all=is_over_all)
    make_room()  # A legend's place depends on the size of the axes.
    listed = []
    for layout, panels in zip(layouts, groups, strict=True):
        entries = [(entry.name, entry.look) for entry in layout.blocks.entries]
        if entries and entries not in listed:
            listed.append(entries)
            add_legend(panels, layout.blocks.entries)
    if listed:
        make_room()


def _page_of_axes(axes: list[Axes], preset: str | None, black_and_white: bool | None) -> Page:
    corners = np.vstack([ax.bbox.get_points() for ax in axes])
    width, height = np.ptp(corners, axis=0) / axes[0].figure.dpi * 72 / PT_PER_MM
    page = page_for(preset, max(width, _NARROWEST_MM), None, black_and_white)
    return dataclasses.replace(page, width_mm=width, height_mm=height)


def _new_figure(width: float, height: float, layout: Any) -> Any:
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width / 72, height / 72), layout=layout)


def draw_in_axes(
    figure: Any,
    given: Any,
    preset: str | None,
    width_mm: float | None,
    black_and_white: bool | None,
    view: View,
    style: Style,
) -> Axes:
    axes = _given_axes(given)
    page = _page_of_axes(axes, preset, black_and_white) if axes else page_for(preset, width_mm, None, black_and_white)
    try:
        spec, _ = to_be_set(figure, view, style)
        if _is_picture(spec):
            if len(axes) > 1:
                raise ExportError("A 3D or flattened figure is one picture. Give it one pair of axes.")
            sheet = typeset(figure, page, view, style)
            axes = axes or [_new_figure(sheet.width, sheet.height, "none").add_axes((0, 0, 1, 1))]
            draw_picture(sheet, axes[0])
            return axes[0]
        if axes:
            tell_unused(spec, page, view)
        else:
            sheet = typeset(figure, page, view, style)
            axes = [_new_figure(sheet.width, sheet.height + page.text, "constrained").add_subplot()]
        _plot_all(Source(in_panels(spec), page_of(spec, page)), axes)
    except CannotDrawError as error:
        raise ExportError(f"{error.what} cannot be drawn in matplotlib's axes. Remove it, and plot it there.") from None
    return axes[0]
