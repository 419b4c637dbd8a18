"""A panel's lines, areas and markers as matplotlib's own, at their data values and whole, whatever is in view."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch

from viz.export.in_axes.axis import PlottedAxis
from viz.export.mpl_artists import joined, line_style, outline_of
from viz.typeset.axes.scales import Scale
from viz.typeset.plane import clipping
from viz.typeset.plane.subplots import Subplot
from viz.typeset.reading.source import numbers
from viz.typeset.reading.traces import Content, TraceReader, reaches
from viz.typeset.sheet import Array, Dots, Fill, Shape, Spec, with_parts

# Where a long straight piece is cut, so that it bends if the caller makes an axis logarithmic.
_FINE = np.geomspace(1e-4, 0.1, 13)
_CUTS = np.unique(np.r_[0, _FINE, np.linspace(0.1, 0.9, 17), 1 - _FINE])
# The share of an axis from which a piece counts as long.
_LONG = 0.03
# In lengths of an axis.
_ENDLESS = 1e6


class Markers(Line2D):
    """A marker on the edge of the axes is whole, and one beyond it is left out."""

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        shares = (self.get_transform() - ax.transAxes).transform(self.get_xydata())
        self.set_markevery(np.flatnonzero(clipping.is_inside(shares)).tolist())
        super().draw(renderer)


def bendable(line: Array, spans: Any) -> Array:
    """The same line with more points on its long pieces. `spans` are the lengths of the axes."""
    steps = np.diff(line, axis=0)
    is_long = (np.abs(steps) > _LONG * np.asarray(spans)).any(axis=1) & (steps != 0).all(axis=1)
    if not is_long.any():
        return line
    pieces = zip(line[:-1], steps, is_long, strict=True)
    return np.vstack([*(start + np.outer(_CUTS if long else [0], step) for start, step, long in pieces), line[-1:]])


def _holding_all(scale: Scale, traces: Sequence[Spec], letter: str) -> Scale:
    columns = [numbers(each, "An axis").ravel() for trace in traces for each in reaches(trace, letter)]
    linear = np.r_[scale.low, scale.high, scale.linear(np.concatenate([[np.nan], *columns]))]
    linear = linear[np.isfinite(linear)]
    return Scale({"type": scale.spec.get("type"), "range": [linear.min(), linear.max()]})


def read_whole(subplot: Subplot, axes: Sequence[PlottedAxis]) -> Content:
    """The panel's shapes, the caps of its error bars and the labels of its points, all at data values."""
    traces = [trace for trace, _ in subplot.content.samples]
    scales = [_holding_all(axis.scale, traces, axis.letter) for axis in axes]
    content = TraceReader(subplot.source, scales).read(traces)
    spans = [axis.scale.span / scale.span for axis, scale in zip(axes, scales, strict=True)]

    def values(shares: Array) -> Array:
        columns = zip(axes, scales, shares.T, strict=True)
        return np.stack([axis.values(scale.low + column * scale.span) for axis, scale, column in columns], axis=-1)

    def placed(shape: Shape) -> Shape:
        parts = shape.parts
        if isinstance(shape, Fill):
            parts = [np.vstack([ring, ring[:1]]) for ring in parts]
        return with_parts(shape, [values(part if isinstance(shape, Dots) else bendable(part, spans)) for part in parts])

    content.shapes = [placed(shape) for shape in content.shapes]
    content.caps = [dataclasses.replace(caps, points=values(caps.points)) for caps in content.caps]
    content.labels = [label.placed(values) for label in content.labels]
    return content


def as_band(shape: Shape, axes: Sequence[PlottedAxis]) -> Fill | None:
    """The shape run on without end, if it shades a stretch of one axis right across the other.

    Were it to stop where the figure did, what lies beyond would seem to be outside the stretch.
    """
    if not isinstance(shape, Fill):
        return None
    low, high = np.sort(np.column_stack([axis.ends for axis in axes]), axis=0)
    slack, rings = 1e-6 * (high - low), []
    for ring in shape.parts:
        start, end = ring.min(axis=0), ring.max(axis=0)
        is_rectangle = ((ring <= start + slack) | (ring >= end - slack)).all()
        if not (is_rectangle and ((start <= low + slack) & (end >= high - slack)).any()):
            return None
        rings.append(ring + _ENDLESS * (high - low) * ((ring >= high - slack).astype(int) - (ring <= low + slack)))
    return with_parts(shape, rings)


def artist_of(shape: Shape) -> Line2D | PathPatch:
    if isinstance(shape, Fill):
        return PathPatch(outline_of(shape.parts), facecolor=shape.colour, linewidth=0)
    return (Markers if isinstance(shape, Dots) else Line2D)(*joined(shape).T, **line_style(shape))


def plot(ax: Axes, shapes: Sequence[Shape]) -> list[Any]:
    """The artists have the names of their traces, after the underscore that keeps them out of a legend."""
    # Axes go over areas and under the data, as on a sheet.
    areas = len(list(itertools.takewhile(lambda shape: isinstance(shape, Fill), shapes)))
    artists = [artist_of(shape) for shape in shapes]
    for place, (shape, artist) in enumerate(zip(shapes, artists, strict=True)):
        artist.set(label=f"_{shape.name}", zorder=0.8 if place < areas else 1, in_layout=False)
        artist.set_clip_on(not isinstance(shape, Dots))
        ax.add_artist(artist)
    return artists
