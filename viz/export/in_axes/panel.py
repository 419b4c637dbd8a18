"""One 2D panel, plotted on matplotlib's axes, which then follows what the caller does to them."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.text import Text as Words
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, TransformedBbox

from viz.errors import notices
from viz.export.in_axes import marks
from viz.export.in_axes.axis import PlottedAxis
from viz.export.in_axes.labels import Layer, callers_marks, in_view, place_labels
from viz.export.in_axes.words import mathtext, text_style
from viz.export.letters import font_notices
from viz.export.mpl_artists import artists_of, outline_of
from viz.typeset.labels.ink import InkMap
from viz.typeset.monochrome import monochrome
from viz.typeset.plane.subplots import Subplot
from viz.typeset.reading.colours import BLACK, parse_colour
from viz.typeset.reading.source import get
from viz.typeset.sheet import Array, Dots, Fill, Item, Shape, Sheet, Stroke, Text, bounds, rectangle
from viz.typeset.text import Line, in_plain_words, wrap

# An axis that began at zero shows at most this many decades once it is logarithmic.
_MOST_DECADES = 3
# No label stands farther than this many ems from the axes.
_LABEL_REACH = 15


class Panel(Layer):
    """The artist that draws the labels. `all_shapes` are the whole figure's, which settle black and white's patterns.

    matplotlib has no event for a change of scale or size. It does call `apply_aspect` before it measures or draws any
    axes, so the panel stands in for that method.
    """

    def __init__(self, ax: Axes, subplot: Subplot, all_shapes: Sequence[Shape]) -> None:
        super().__init__(zorder=2.6)
        self.ax, self.subplot, self.source, self.all_shapes = ax, subplot, subplot.source, all_shapes
        pairs = enumerate(zip(subplot.scales, subplot.paths, strict=True))
        self.pair = [PlottedAxis(ax, index, self.source, scale, path) for index, (scale, path) in pairs]
        self.content = marks.read_whole(subplot, self.pair)
        bands = {shape: marks.as_band(shape, self.pair) for shape in self.content.shapes}
        self.content.shapes = [shape for shape, band in bands.items() if band is None]
        self._bands, self._shading = [band for band in bands.values() if band], Layer(zorder=0.7)
        x, y = subplot.scales
        # The length of a unit up, over that of a unit across.
        self.aspect = subplot.shape and round(subplot.shape * x.span / y.span, 9)
        self.ink: InkMap
        self._under, self._plotted, self._told = Layer(zorder=0.85), list[Any](), set[str]()
        self._view: tuple[Any, ...] = ()
        self._is_aspect_held = False

    def plot(self) -> None:
        ax = self.ax
        self._plotted = marks.plot(ax, self.inked(self.content.shapes))
        for layer in (self._shading, self._under, self):
            ax.add_artist(layer)
        ax.set(axisbelow=True, facecolor=parse_colour(get(self.source.layout, "plot_bgcolor", "white")))
        self._hold_ranges()
        for axis in self.pair:
            axis.set_scale()
            axis.set_look()
        ax.autoscale_view()
        if self.aspect and all(axis.shared_with for axis in self.pair):
            # Its box may have to be smaller than its neighbours', so their numbers would not serve it.
            ax.tick_params(labelbottom=True, labelleft=True)
        ax.apply_aspect = self._before_drawing  # type: ignore[method-assign]
        self._keep_aspect(None)
        for axis, length in zip(self.pair, self.size, strict=True):
            axis.set_title(length)

    def set_title(self, lines: Sequence[Line], side: Any = "center") -> None:
        if lines:
            lines = wrap(lines, max(self.size[0], 12 * self.source.page.text))
            self.ax.set_title(mathtext(lines), loc=side, **text_style(self.source.style(), lines))

    @property
    def size(self) -> Array:
        """In points."""
        return np.array(self.ax.bbox.size) / self.ax.figure.dpi * 72

    def in_points(self, box: Any) -> Array:
        """The corners of a box on the display, from the corner of the axes."""
        return (box.get_points() - self.ax.bbox.p0) / self.ax.figure.dpi * 72

    def inked(self, items: Sequence[Any]) -> list[Any]:
        """In black and white, if the page is."""
        if not self.source.page.black_and_white:
            return list(items)
        has_bar = any(scale.bar is not None for scale in self.content.scales)
        bar = [Fill([], BLACK, "colour bar")] if has_bar else []
        return list(monochrome(Sheet(0, 0, [*bar, *items]), self.all_shapes).items[len(bar) :])

    def _hold_ranges(self) -> None:
        """Our ranges count as data with no margin, so the axes show just them until something is plotted outside."""
        points = np.vstack([np.zeros((0, 2)), *(part for shape in self.content.shapes for part in shape.parts)])
        corners = np.column_stack([axis.ends for axis in self.pair])
        least_positive = corners.max(axis=0)
        for axis, column in zip(self.pair, points.T, strict=True):
            getattr(self.sticky_edges, axis.letter)[:] = axis.ends.tolist()
            if (top := axis.ends.max()) > 0:
                least = max(column[column > 0].min(initial=top / 10), top / 10**_MOST_DECADES)
                least_positive[axis.index] = max(least, axis.ends.min())
        self.ax.update_datalim([*corners, least_positive])

    def _keep_aspect(self, position: Any) -> None:
        """Circles stay round while both axes are linear. An aspect that the caller sets is left alone."""
        ax, is_linear = self.ax, all(axis.axis.get_scale() == "linear" for axis in self.pair)
        if self.aspect and is_linear and not self._is_aspect_held:
            ax.set_aspect(self.aspect)
            self._is_aspect_held = True
        elif self._is_aspect_held and not is_linear and ax.get_aspect() == self.aspect:
            ax.set_aspect("auto")  # A log axis and a linear one have no scale to share.
            self._is_aspect_held = False
        free = [axis for axis in self.pair if not axis.shared_with]
        if self._is_aspect_held and ax.get_aspect() == self.aspect and len(free) == 1:
            self._follow_shared_axis(free[0], position)
        type(ax).apply_aspect(ax, position)

    def _follow_shared_axis(self, free: PlottedAxis, position: Any) -> None:
        """A smaller box would not line up with the axes that share one of its axes, so the other's range gives way."""
        ax, index = self.ax, free.index
        box = (position or ax.get_position(original=True)).transformed(ax.figure.transSubfigure)
        lengths, limits = np.array(box.size) / [1, self.aspect], ax.viewLim.get_points().T.copy()
        span = abs(np.diff(limits[1 - index])[0]) * lengths[index] / lengths[1 - index]
        ends = limits[index].min() + np.array([0, span])
        if not np.allclose(np.sort(limits[index]), ends):
            if not getattr(ax, f"get_autoscale{free.letter}_on")():
                self._tell(
                    f"To keep circles round beside a shared axis, the upper {free.letter} limit was moved. To keep "
                    "your own, call ax.set_aspect('auto')."
                )
            getattr(ax, f"set_{free.letter}lim")(ends[:: -1 if free.axis.get_inverted() else 1], auto=None)

    def _before_drawing(self, position: Any = None) -> None:
        ax = self.ax
        if self.axes is None:  # The axes were cleared.
            type(ax).apply_aspect(ax, position)
            return
        self._keep_aspect(position)
        theirs, boxes = callers_marks(ax, self._plotted), self._closed_boxes()
        middles = [float(axis.shares(np.mean(axis.axis.get_view_interval()))) for axis in self.pair]
        plotted = [part.tobytes() for mark in theirs for part in mark.parts]
        view = (*self.size.round(2), *ax.viewLim.extents, *middles, boxes.tobytes(), *plotted)
        if view != self._view and (self.size > 1).all():
            self._view = view
            self._place_labels(theirs, boxes)
        self._lift_titles()

    def _closed_boxes(self) -> Array:
        """Where no label may stand: on the legend, on other axes, or off the paper, where 200 could be cut to 20."""
        ax, reach = self.ax, _LABEL_REACH * self.source.page.text
        near = np.array([[-reach, -reach], self.size + reach])
        taken = [other.bbox for other in ax.figure.axes if other.get_visible() and not other.bbox.overlaps(ax.bbox)]
        taken += [box for inset in ax.child_axes if (box := inset.get_tightbbox())]  # Such as a colour bar.
        if (legend := ax.get_legend()) and legend.get_visible():
            taken.append(legend.get_window_extent())
        boxes, paper = [self.in_points(box) for box in taken], self.in_points(ax.figure.bbox)
        for side, axis in itertools.product((0, 1), repeat=2):
            boxes.append(near.copy())
            boxes[-1][1 - side, axis] = paper[side, axis]
        return np.array(boxes).clip(*near).round()

    def _place_labels(self, theirs: Sequence[Shape], boxes: Array) -> None:
        ax, size = self.ax, self.size
        taken = [in_view(shape, self.pair, size) for shape in (*self._bands, *self.content.shapes, *theirs)]
        taken += [Fill([rectangle(*box.ravel())], BLACK, "block") for box in boxes]
        under, over, placer = place_labels(self.subplot, self.pair, self.content, taken, size)
        self.ink, to_display = placer.ink, Affine2D().scale(*(1 / size)) + ax.transAxes
        for layer, items in ((self._shading, taken[: len(self._bands)]), (self._under, under), (self, over)):
            items = [item for item in self.inked(items) if isinstance(item, Text) or item.parts]
            layer.artists = list(artists_of(Sheet(0, 0, items), ax.figure, to_display))
            layer.extent = TransformedBbox(Bbox(bounds(items)), to_display)
            for artist in layer.artists:
                artist.set_figure(ax.figure)
        self._cut_gaps(over, to_display)
        for notice in (*font_notices(Sheet(0, 0, over)), *self._lost_points()):
            self._tell(notice)

    def _tell(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            notices.warning(notice)

    def _cut_gaps(self, labels: Sequence[Item], to_display: Any) -> None:
        """A line stops short of text, as on a sheet."""
        frame = rectangle(0, 0, *self.size)
        holes = [item.corners[::-1].clip(0, self.size) for item in labels if isinstance(item, Text)]
        outline: Path = outline_of([frame, *holes])
        for shape, artist in zip(self.content.shapes, self._plotted, strict=True):
            if isinstance(shape, Stroke):
                artist.set_clip_path(outline, to_display)

    def _lost_points(self) -> list[str]:
        return [
            f"A log axis has no zero, so some of {in_plain_words(shape.name)!r} are left out. Use the symlog scale."
            for axis in self.pair
            for shape in self.content.shapes
            if axis.axis.get_scale() == "log" and isinstance(shape, Dots)
            if any((part[:, axis.index] <= 0).any() for part in shape.parts)
        ]

    def _lift_titles(self) -> None:
        """A key that finds no room inside the axes stands over them, and a title then stands over the key."""
        ax: Any = self.ax
        rise = max(self.in_points(self.extent)[1, 1] - self.size[1], 0) if self.artists else 0
        lifted = ax.transAxes + ax.titleOffsetTrans + ScaledTranslation(0, rise / 72, ax.figure.dpi_scale_trans)
        for child in ax.get_children():
            if isinstance(child, Words) and child not in ax.texts:
                child.set_transform(lifted)
