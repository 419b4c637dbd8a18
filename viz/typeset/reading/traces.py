"""Traces and annotations as shapes and labels in the unit square or cube of their axes."""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from viz.errors import notices
from viz.style.meta import trace_meta
from viz.typeset.axes.scales import Scale
from viz.typeset.items import SYMBOLS, Array, Dots, Fill, Shape, Spec, Stroke
from viz.typeset.labels.label import Label
from viz.typeset.labels.notes import AWAY_FROM, label_of, text_block
from viz.typeset.overlay import Probe
from viz.typeset.plane import clipping
from viz.typeset.reading import extras
from viz.typeset.reading.colours import CLEAR, Colour, ColourScale, parse_colour
from viz.typeset.reading.source import CannotDrawError, Source, get, is_array, numbers, parse_dash
from viz.typeset.space.meshes import Mesh, read_mesh
from viz.typeset.space.solid import as_face, directions_of
from viz.typeset.text import in_plain_words

# Plotly's usual error bar, in pixels: its line, and each half of its cap.
_ERROR_THICKNESS, _ERROR_CAP = 2, 4
ERROR_BARS = "error bars"


@dataclass(frozen=True, eq=False)
class Caps:
    """The ends of error bars. A cap's `reach` is in points, so it can be drawn only once the panel has a size."""

    look: Stroke
    points: Array
    reach: Array

    def at_size(self, size: Array) -> Stroke:
        lines = [np.array([point - self.reach, point + self.reach]) for point in self.points * size]
        return dataclasses.replace(self.look, parts=lines)


@dataclass
class Content:
    """What one panel or scene holds. `samples` has each trace with the shapes that stand for it in a legend."""

    shapes: list[Shape] = field(default_factory=list)
    meshes: list[Mesh] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    samples: list[tuple[Spec, list[Shape]]] = field(default_factory=list)
    scales: list[ColourScale] = field(default_factory=list)
    probes: list[Probe] = field(default_factory=list)
    caps: list[Caps] = field(default_factory=list)


def coordinates(trace: Spec, axis: str) -> Any:
    """A trace's values along an axis, counted from zero where it gives none."""
    if trace.get(axis) is not None:
        return trace[axis]
    if trace["type"] == "surface":
        return np.arange(np.shape(np.atleast_2d(trace.get("z", [[]])))[axis == "x"])
    return np.arange(len(get(trace, "y" if axis == "x" else "x", ())))


def reaches(trace: Spec, axis: str) -> list[Any]:
    """The values that an automatic range must hold for a 2D trace."""
    found = [coordinates(trace, axis)]
    if (ends := extras.error_ends(trace, axis, found[0])) is not None:
        found.append(ends)
    if trace.get("fill") == f"tozero{axis}":
        found.append([0])
    return found


def _each(value: Any, count: int) -> list[Any]:
    """A value for each of `count` points. A list that is too short repeats its last."""
    if not is_array(value):
        return [value] * count
    last = value[-1] if len(value) else None
    return [*value, *[last] * (count - len(value))][:count]


class TraceReader:
    def __init__(self, source: Source, scales: Sequence[Scale]) -> None:
        self.source, self.scales, self.content = source, scales, Content()
        # WebGL draws lines thinner, and markers larger, than SVG does at the same nominal size.
        self.line_share, self.marker_share = (0.5, 2.0) if source.is_3d else (1.0, 1.0)
        self._previous_line: Array | None = None

    def read(self, traces: Sequence[Spec]) -> Content:
        for trace in sorted(traces, key=lambda trace: trace.get("zorder", 0)):
            values = [scale(coordinates(trace, axis)) for scale, axis in zip(self.scales, "xyz", strict=False)]
            if trace["type"] in ("surface", "mesh3d"):
                mesh, scale = read_mesh(self.source, trace, values)
                if outward := trace_meta(trace).get("outward"):
                    mesh = as_face(mesh, directions_of(self.scales) * outward, self.source.background)
                self.content.meshes.append(mesh)
                self.content.scales += [scale] if scale else []
                shapes: list[Shape] = [Fill([], tuple(colour)) for colour in mesh.colours[:1]]
                is_drawn = bool(len(mesh.triangles))
            else:
                shapes = self._scatter(trace, np.column_stack([v[: min(map(len, values))] for v in values]))
                self.content.shapes += [shape for shape in shapes if shape.parts]
                is_drawn = any(shape.parts for shape in shapes) or not shapes
            if not is_drawn and not trace_meta(trace).get("layer") and all(np.isfinite(v).any() for v in values):
                notices.warning(
                    f"The trace {in_plain_words(trace['name'])!r} lies outside the axis ranges. Widen them to show it."
                )
            self.content.samples.append((trace, [shape for shape in shapes if shape.name != ERROR_BARS]))
            if trace.get("hoverinfo", "skip") != "skip" and len({each.shape for each in values}) == 1:
                shares = np.stack(values, axis=-1)
                self.content.probes.append(Probe(trace, shares, shares))
        return self.content

    def _scatter(self, trace: Spec, points: Array) -> list[Shape]:
        mode = trace.get("mode") or ("lines+markers" if len(points) < 20 or self.source.is_3d else "lines")
        own = [get(trace, path) for path in ("line.color", "marker.color")]
        usual = next((colour for colour in own if isinstance(colour, str)), trace["usual colour"])
        shapes: list[Shape] = []
        line = extras.stepped(points, get(trace, "line.shape", "linear"))
        if trace.get("fill", "none") != "none":
            shapes.append(self._area(trace, line, usual))
        self._previous_line = line
        if "lines" in mode and get(trace, "line.width", 2) > 0:
            shapes += self._strokes(trace, line, usual)
        if "error_x" in trace or "error_y" in trace:
            shapes += self._error_bars(trace, points, usual)
        if "markers" in mode:
            shapes += self._dots(trace, points, usual)
        if "text" in mode:
            self._texts(trace, points)
        return shapes

    def _area(self, trace: Spec, line: Array, usual: str) -> Fill:
        if trace["fill"] == "toself":
            outlines = clipping.runs(line)
        else:
            # A log axis has no zero, so the area runs to its lower end.
            zero = np.array([scale.share(min(scale.low, scale.high) if scale.is_log else 0) for scale in self.scales])
            outlines = [extras.area_ring(line, trace["fill"], zero, self._previous_line)]
        rings = [ring for outline in outlines if len(ring := clipping.clip_ring(outline)) > 2]
        opacity = trace.get("opacity", 1) * (1 if trace.get("fillcolor") else 0.5)
        return Fill(rings, parse_colour(get(trace, "fillcolor", usual), opacity), trace["name"])

    def _error_bars(self, trace: Spec, points: Array, usual: str) -> list[Shape]:
        shapes: list[Shape] = []
        for index, (axis, scale) in enumerate(zip("xy", self.scales, strict=False)):
            ends = extras.error_ends(trace, axis, coordinates(trace, axis))
            if ends is None:
                continue
            style = trace[f"error_{axis}"]
            if axis == "x" and style.get("copy_ystyle", not style.keys() & {"color", "thickness", "width"}):
                style = trace.get("error_y", {})
            ends = ends[:, : len(points)].T
            if scale.is_log:  # A bar that reaches zero runs off the axis.
                ends = np.maximum(ends, 10 ** (min(scale.low, scale.high) - 1))
            bars = np.stack([points, points], axis=1)
            bars[..., index] = scale(ends)
            bars = bars[np.isfinite(bars).all(axis=(1, 2))]
            colour = parse_colour(style.get("color", usual), trace.get("opacity", 1))
            width = self.source.line_width(style.get("thickness", _ERROR_THICKNESS))
            look = Stroke([part for bar in bars for part in clipping.clip_line(bar)], colour, width, name=ERROR_BARS)
            shapes.append(look)
            if half := style.get("width", _ERROR_CAP) * self.source.page.per_px:
                tips = bars.reshape(-1, 2)
                self.content.caps.append(Caps(look, tips[clipping.is_inside(tips)], half * np.eye(2)[1 - index]))
        return shapes

    def _colours(self, owner: Spec, usual: str, count: int, opacity: float) -> list[Colour]:
        if isinstance(colour := get(owner, "color", usual), str):
            return [parse_colour(colour, opacity)] * count
        values = _each(colour, count)
        if all(isinstance(value, str) for value in values):
            return [parse_colour(value, opacity) for value in values]
        scale = self.source.colour_scale(owner, numbers(values, "A colour"), shown=False)
        self.content.scales.append(scale)
        return list(map(tuple, np.round(scale(values, opacity) * 64) / 64))

    def _strokes(self, trace: Spec, points: Array, usual: str) -> list[Shape]:
        line = trace.get("line", {})
        colours = self._colours(line, usual, len(points), trace.get("opacity", 1))
        if trace.get("connectgaps"):
            known = np.flatnonzero(np.isfinite(points).all(axis=1))
            points, colours = points[known], [colours[i] for i in known]
        pixels = line.get("width", 2)
        style = self.source.line_width(pixels * self.line_share), parse_dash(line.get("dash", "solid"), pixels)
        starts = [0, *(i for i, (one, other) in enumerate(itertools.pairwise(colours), 1) if one != other)]
        starts = starts if len(points) else []
        return [
            Stroke(parts, colours[start], *style, trace["name"], on_solid=trace_meta(trace).get("on_solid", False))
            for start, end in zip(starts, [*starts[1:], len(points)], strict=False)
            for parts in [[part for run in clipping.runs(points[start : end + 1]) for part in clipping.clip_line(run)]]
        ]

    def _dots(self, trace: Spec, points: Array, usual: str) -> list[Shape]:
        marker, count, per_px = trace.get("marker", {}), len(points), self.source.page.per_px
        sizes = numbers(_each(marker.get("size", 8 if self.source.is_3d else 6), count), "A marker size")
        if is_array(marker.get("size")):
            sizes = sizes / marker.get("sizeref", 1)
            sizes = 2 * np.sqrt(sizes / 2) if marker.get("sizemode") == "area" else sizes
        else:
            sizes = sizes * self.marker_share
        outline = marker.get("line", {})
        middle = self.source.background if trace_meta(trace).get("hollow") else CLEAR
        columns = zip(
            self._colours(marker, usual, count, trace.get("opacity", 1)),
            _each(marker.get("opacity", 1), count),
            sizes * per_px,
            _each(marker.get("symbol", "circle"), count),
            self._colours(outline, "#444", count, 1),
            _each(outline.get("width", 0), count),
            strict=True,
        )
        groups: dict[tuple[Any, ...], list[Array]] = {}
        for point, inside, (colour, opacity, size, symbol, edge, width) in zip(
            points, clipping.is_inside(points), columns, strict=True
        ):
            if (plain := str(symbol).removesuffix("-open")) not in SYMBOLS:
                raise CannotDrawError(f"The marker symbol {symbol!r}")
            colour = (*colour[:3], colour[3] * opacity)
            colour, edge, width = (middle, colour, width or 1) if plain != symbol else (colour, edge, width)
            style = (colour, size, plain, edge, width and self.source.line_width(width))
            group = groups.setdefault(style, [])
            if inside:
                group.append(point)
        is_own = bool(trace_meta(trace).get("own_symbol"))
        return [Dots([np.array(at)] if at else [], *style, trace["name"], is_own) for style, at in groups.items()]  # type: ignore[call-arg]

    def _texts(self, trace: Spec, points: Array) -> None:
        count = len(points)
        fonts = {key: _each(value, count) for key, value in trace.get("textfont", {}).items()}
        usual = "top center" if self.source.is_3d else "middle center"
        places = _each(trace.get("textposition", usual), count)
        text: Any = trace.get("text")
        texts = list(text) if is_array(text) else [text] * count
        for index, (point, text, place) in enumerate(zip(points, texts, places, strict=False)):
            font = {key: values[index] for key, values in fonts.items()}
            items = text_block(self.source, {"text": text, "font": font}, self.source.page.width / 2)
            if items and clipping.is_inside(point):
                up, across = (-AWAY_FROM.get(word, 0) for word in place.split())
                self.content.labels.append(Label(point, items, (across, up), self.source.style(font).colour))

    def annotate(self, note: Spec, point: Array, tail: Array | None = None, in_data: Any = True) -> None:
        """An annotation that belongs to a point. `in_data` says along which axes that is a value, and not a share."""
        source = self.source
        items = text_block(source, note, source.page.width / 2)
        has_arrow = note.get("showarrow", True)
        is_outside = not clipping.is_inside(np.where(in_data, point, 0))
        if is_outside:
            if note.get("name") not in source.meta.get("label_paths", {}):
                if note.get("name") not in source.meta.get("labels", {}):  # Ours goes with the mark that it names.
                    notices.warning(
                        f"The annotation {in_plain_words(note.get('text'))!r} lies outside the axis ranges. Widen them."
                    )
                return
            point = point.clip(0, 1)
        if not items and not has_arrow:
            return
        along, was_lowered = None, note.get("name") in source.meta.get("line_ends", ())
        if path := source.meta.get("label_paths", {}).get(note.get("name", "")):
            line = np.column_stack([scale(column) for scale, column in zip(self.scales, np.array(path).T, strict=True)])
            along = max(
                (part for run in clipping.runs(line) for part in clipping.clip_line(run)), key=len, default=None
            )
            point = along[-1] if along is not None and (was_lowered or not clipping.is_inside(line[-1])) else point
        label = label_of(source, note, items, point, point if tail is None else tail)
        if outward := source.meta.get("on_solid", {}).get(note.get("name", "")):
            label = dataclasses.replace(label, outward=directions_of(self.scales) * outward)
        is_inline = note.get("name") in source.meta.get("inline", ())
        if (is_inline or is_outside or was_lowered) and along is None:  # Its line lies outside the axes.
            return
        if note.get("name") in source.meta.get("dimensions", ()):
            if along is not None and clipping.is_inside(line).all():  # A part of its length would be a wrong dimension.
                self.content.labels.append(dataclasses.replace(label, spans=line[[0, -1]]))
            return
        self.content.labels.append(dataclasses.replace(label, along=along, is_inline=is_inline))
