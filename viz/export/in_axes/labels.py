"""A panel's labels and keys, placed for the limits, scales and size that its axes have now."""

import copy
import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.transforms import Bbox

from viz.export.in_axes.axis import PlottedAxis, ShownScale, in_points
from viz.export.in_axes.marks import bendable
from viz.typeset.arranging.dragged import with_dragged_blocks
from viz.typeset.arranging.drawing import panel_drawing
from viz.typeset.arranging.text_blocks import TextBlocks
from viz.typeset.labels.gaps import cleared
from viz.typeset.labels.ink import TINT
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.plane import clipping
from viz.typeset.plane.subplots import Subplot
from viz.typeset.reading.colours import BLACK
from viz.typeset.reading.traces import Content, TraceReader
from viz.typeset.sheet import Array, Dots, Fill, Item, Shape, Stroke, Text, moved, rectangle, with_parts

# How far the ticks and the title of an axis reach, in ems.
_AXIS_TEXT = 4


class Layer(Artist):
    """Artists that are made afresh whenever the view changes."""

    def __init__(self, zorder: float) -> None:
        super().__init__()
        self.artists: list[Artist] = []
        self.extent: Any = Bbox.null()
        self.set(zorder=zorder, clip_on=False)

    def get_children(self) -> list[Artist]:
        return self.artists

    def get_window_extent(self, renderer: Any = None) -> Any:
        return self.extent

    def draw(self, renderer: Any) -> None:
        for artist in self.artists if self.get_visible() else ():
            artist.draw(renderer)
        self.stale = False


def in_view(shape: Shape, axes: Sequence[PlottedAxis], size: Array) -> Shape:
    """A shape at data values, cut to the axes and in points from their corner."""
    parts = [in_points(axes, part, np.ones(2)) for part in shape.parts]
    if isinstance(shape, Dots):
        parts = [part[clipping.is_inside(part)] for part in parts]
    elif isinstance(shape, Stroke):
        parts = [piece for part in parts for run in clipping.runs(part) for piece in clipping.clip_line(run)]
    else:
        rings = [part[np.isfinite(part).all(axis=1)] for part in parts]
        parts = [ring for whole in rings if len(ring := clipping.clip_ring(whole)) > 2]
    return with_parts(shape, [part * size for part in parts if len(part)])


def callers_marks(ax: Axes, ours: Sequence[Artist]) -> list[Shape]:
    """The lines and points that the caller has plotted, at their data values."""
    marks: list[Shape] = []
    for line in ax.lines:
        if line not in ours and line.get_visible() and line.get_transform() is ax.transData:
            points = np.asarray(line.get_xydata())
            if line.get_linestyle() != "None":
                marks.append(Stroke([points], BLACK, line.get_linewidth()))
            if line.get_marker() not in ("None", "none", "", " "):
                marks.append(Dots([points], BLACK, line.get_markersize(), "circle", BLACK, 0))
    for each in ax.collections:
        if isinstance(each, PathCollection) and each.get_offset_transform() is ax.transData:
            size = float(np.sqrt(each.get_sizes().max(initial=1)))
            marks.append(Dots([np.asarray(each.get_offsets())], BLACK, size, "circle", BLACK, 0))
    return marks


def _as_shown(subplot: Subplot, axes: Sequence[PlottedAxis]) -> Subplot:
    """The panel with no traces, and with its annotations and shapes set on the axes as they are now."""
    shown, source = copy.copy(subplot), copy.copy(subplot.source)
    if not any(axis.scale.is_log for axis in axes):
        spans, paths = [axis.scale.span for axis in axes], source.meta.get("label_paths", {})
        bent = {name: bendable(np.array(path, float), spans).tolist() for name, path in paths.items()}
        source.meta = source.meta | {"label_paths": bent}
    shown.scales, shown.notes, shown.annotations, shown.layout_shapes = [ShownScale(axis) for axis in axes], [], [], []
    shown.reader = TraceReader(source, shown.scales)
    shown.content = shown.reader.content
    for note in subplot.annotations:
        shown.annotate(note)
    for shape in subplot.layout_shapes:
        shown.add_shape(shape)
    return shown


def _axis_marks(axis: PlottedAxis, size: Array) -> list[Item]:
    """Its zero line, and the break where its scale turns from linear to logarithmic."""
    source, along, across = axis.source, np.eye(2)[axis.index], np.eye(2)[1 - axis.index]
    em, width, items = source.page.text, source.line_width(1), list[Item]()
    if axis.spec.get("zeroline") and 0 <= (zero := float(axis.shares(0))) <= 1:
        items.append(Stroke([np.array([zero * along, zero * along + across]) * size], source.ink, width, name="axis"))
    if axis.zero and axis.has_break and 0 < (share := float(axis.shares(axis.zero.first / 2))) < 1:
        middle = (share * along + (axis.spec.get("side") in ("top", "right")) * across) * size
        ends, slash = middle + np.outer([-1, 1], 0.16 * em * along), 0.36 * em * (across + 0.35 * along)
        items.append(Stroke([ends], source.background, 3 * width, name="break"))
        items.append(Stroke([np.array([end - slash, end + slash]) for end in ends], source.ink, width, name="break"))
    return items


def _axis_text(axis: PlottedAxis, size: Array) -> Array:
    """The strip that its ticks and title take."""
    low, high, across, reach = np.zeros(2), size.copy(), 1 - axis.index, _AXIS_TEXT * axis.source.page.text
    is_far = axis.axis.get_label_position() in ("top", "right")
    low[across], high[across] = (size[across], size[across] + reach) if is_far else (-reach, 0)
    return rectangle(*low, *high)


def place_labels(
    subplot: Subplot, axes: Sequence[PlottedAxis], content: Content, taken: Sequence[Shape], size: Array
) -> tuple[list[Item], list[Item], LabelPlacer]:
    """What goes under the data and over it, in points from the corner of the axes, and the placer with all the ink.

    `content` is at data values. Labels keep off the shapes that are `taken`, which are in points.
    """
    source, shown, area = subplot.source, _as_shown(subplot, axes), np.array([[0, 0], size])
    under = moved(shown.content.shapes, 0, size)
    for caps in content.caps:
        shares = in_points(axes, caps.points, np.ones(2))
        under.append(dataclasses.replace(caps, points=shares[clipping.is_inside(shares)]).at_size(size))
    marks = [item for axis in axes for item in _axis_marks(axis, size)]
    under += [item for item in marks if getattr(item, "name", "") != "break"]
    inked = [item for item in (*under, *taken) if isinstance(item, Text) or item.parts]
    strips = [Fill([_axis_text(axis, size)], BLACK, "block") for axis in axes]
    placer = LabelPlacer(inked, source.page.text, area, source.placing)
    placer.ink.add(strips)
    before, blocks = len(placer.items), TextBlocks(source, [], [])
    keys = blocks.settled_keys(placer, shown.notes, area, area)
    points = [label.placed(lambda values: in_points(axes, values[None], np.ones(2))[0]) for label in content.labels]
    labels = [*(label for label in points if clipping.is_inside(label.point)), *shown.content.labels]
    placer.place_labels(labels, lambda shares: shares * size, source.line_width(0.8))
    blocks.keys(placer, keys, area, area, TINT)
    over = with_dragged_blocks(panel_drawing(placer, "", area, [], [])).items[before:]
    return under, [*(item for item in marks if item not in under), *cleared(over)], placer
