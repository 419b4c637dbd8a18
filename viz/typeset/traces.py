"""Traces and annotations as shapes and labels in the unit square or cube of their axes."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from viz.errors import notices
from viz.typeset import clipping
from viz.typeset.axes import Scale
from viz.typeset.colours import CLEAR, Colour, ColourScale, parse_colour
from viz.typeset.labels import Label
from viz.typeset.overlay import Probe
from viz.typeset.sheet import (
    DASHES,
    SYMBOLS,
    Array,
    Dots,
    Fill,
    Item,
    Shape,
    Spec,
    Stroke,
    bounds,
    moved,
    paragraph,
    rectangle,
)
from viz.typeset.source import CannotDrawError, Source, get, is_array, numbers
from viz.typeset.space.meshes import Mesh, read_mesh
from viz.typeset.text import wrap

_ALIGN = {"left": 0.0, "center": 0.5, "right": 1.0}
_AWAY_FROM = {"left": 1, "right": -1, "bottom": 1, "top": -1}


@dataclass
class Content:
    """What one panel or scene holds. `samples` has each trace with the shapes that stand for it in a legend."""

    shapes: list[Shape] = field(default_factory=list)
    meshes: list[Mesh] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    samples: list[tuple[Spec, list[Shape]]] = field(default_factory=list)
    scales: list[ColourScale] = field(default_factory=list)
    probes: list[Probe] = field(default_factory=list)


def coordinates(trace: Spec, axis: str) -> Any:
    """A trace's values along an axis, counted from zero where it gives none."""
    if trace.get(axis) is not None:
        return trace[axis]
    if trace["type"] == "surface":
        return np.arange(np.shape(trace.get("z", [[]]))[axis == "x"])
    return np.arange(len(get(trace, "y" if axis == "x" else "x", ())))


def parse_dash(dash: str, width: float) -> tuple[float, ...]:
    if dash in DASHES:
        return DASHES[dash]
    if not (lengths := re.findall(r"[\d.]+", dash)) or "%" in dash:
        raise CannotDrawError(f"The dash {dash!r}")
    return tuple(float(length) / width for length in lengths)


def _each(value: Any, count: int) -> list[Any]:
    return (
        [*value, *[value[-1] if len(value) else None] * (count - len(value))][:count]
        if is_array(value)
        else [value] * count
    )


def text_block(source: Source, note: Spec, widest: float) -> list[Item]:
    """An annotation's text, with any box around it."""
    lines = wrap(source.lines(note.get("text", "new text"), note.get("font")), widest)
    items = paragraph(lines, _ALIGN[note.get("align", "center")])
    if not note.keys() & {"bordercolor", "bgcolor", "textangle"}:
        return items
    box = rectangle(*(bounds(items) + 0.25 * source.page.text * np.array([[-1], [1]])).ravel())
    if note.get("bordercolor"):
        width = source.line_width(note.get("borderwidth", 1))
        items.insert(0, Stroke([box[[0, 1, 2, 3, 0]]], parse_colour(note["bordercolor"]), width))
    if note.get("bgcolor"):
        items.insert(0, Fill([box], parse_colour(note["bgcolor"])))
    return moved(items, 0, angle=-float(note.get("textangle", 0))) if lines else []


class TraceReader:
    def __init__(self, source: Source, scales: Sequence[Scale]) -> None:
        self.source, self.scales, self.content = source, scales, Content()
        # WebGL draws lines thinner, and markers larger, than SVG does at the same nominal size.
        self.line_share, self.marker_share = (0.5, 2.0) if source.is_3d else (1.0, 1.0)

    def read(self, traces: Sequence[Spec]) -> Content:
        for trace in traces:
            values = [scale(coordinates(trace, axis)) for scale, axis in zip(self.scales, "xyz", strict=False)]
            if trace["type"] in ("surface", "mesh3d"):
                mesh, scale = read_mesh(self.source, trace, values)
                self.content.meshes.append(mesh)
                self.content.scales += [scale] if scale else []
                shapes: list[Shape] = [Fill([], tuple(colour)) for colour in mesh.colours[:1]]
                is_drawn = bool(len(mesh.triangles))
            else:
                shapes = self._scatter(trace, np.column_stack([v[: min(map(len, values))] for v in values]))
                self.content.shapes += [shape for shape in shapes if shape.parts]
                is_drawn = any(shape.parts for shape in shapes) or not shapes
            if not is_drawn and not get(trace, "meta.layer") and all(np.isfinite(v).any() for v in values):
                notices.warning(f"The trace {trace['name']!r} lies outside the axis ranges. Widen them to show it.")
            self.content.samples.append((trace, shapes))
            if trace.get("hoverinfo", "skip") != "skip" and len({each.shape for each in values}) == 1:
                self.content.probes.append(Probe(trace, np.stack(values, axis=-1)))
        return self.content

    def _scatter(self, trace: Spec, points: Array) -> list[Shape]:
        mode = trace.get("mode") or ("lines+markers" if len(points) < 20 or self.source.is_3d else "lines")
        own = [get(trace, path) for path in ("line.color", "marker.color")]
        usual = next((colour for colour in own if isinstance(colour, str)), trace["usual colour"])
        shapes: list[Shape] = []
        if trace.get("fill") == "toself":
            opacity = trace.get("opacity", 1) * (1 if trace.get("fillcolor") else 0.5)
            rings = [ring for run in clipping.runs(points) if len(ring := clipping.clip_ring(run)) > 2]
            shapes.append(Fill(rings, parse_colour(get(trace, "fillcolor", usual), opacity), trace["name"]))
        if "lines" in mode and get(trace, "line.width", 2) > 0:
            shapes += self._strokes(trace, points, usual)
        if "markers" in mode:
            shapes += self._dots(trace, points, usual)
        if "text" in mode:
            self._texts(trace, points)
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
            Stroke(parts, colours[start], *style, trace["name"])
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
            colour, edge, width = (CLEAR, colour, width or 1) if plain != symbol else (colour, edge, width)
            style = (colour, size, plain, edge, width and self.source.line_width(width))
            groups.setdefault(style, []).extend([point] * bool(inside))
        return [Dots([np.array(at)] * bool(at), *style, trace["name"]) for style, at in groups.items()]  # type: ignore[call-arg]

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
                up, across = (-_AWAY_FROM.get(word, 0) for word in place.split())
                self.content.labels.append(Label(point, items, (across, up), self.source.style(font).colour))

    def annotate(self, note: Spec, point: Array) -> None:
        """An annotation that belongs to a point."""
        source = self.source
        items = text_block(source, note, source.page.width / 2)
        has_arrow = note.get("showarrow", True)
        if not clipping.is_inside(point):
            if note.get("name") not in source.meta.get("label_paths", {}):
                notices.warning(f"The annotation {note.get('text')!r} lies outside the axis ranges. Widen them.")
                return
            point = point.clip(0, 1)
        if not items and not has_arrow:
            return
        along = None
        if path := get(source.meta, "label_paths", {}).get(note.get("name")):
            line = np.column_stack([scale(column) for scale, column in zip(self.scales, np.array(path).T, strict=True)])
            along = max(
                (part for run in clipping.runs(line) for part in clipping.clip_line(run)), key=len, default=None
            )
            point = along[-1] if along is not None and not clipping.is_inside(line[-1]) else point
        side = tuple(
            _AWAY_FROM.get(note.get(f"{axis}anchor", ""), float(np.sign(note.get(f"{axis}shift", 0)))) for axis in "xy"
        )
        arrow = np.array([note.get("ax", -10), -note.get("ay", -30)]) * source.page.per_px if has_arrow else None
        if has_arrow and note.get("axref", "pixel") != "pixel":
            raise CannotDrawError("An arrow whose tail is in data coordinates")
        colour = parse_colour(note["arrowcolor"]) if note.get("arrowcolor") else source.style(note.get("font")).colour
        self.content.labels.append(Label(point, items, (side[0], side[1]), colour, along, arrow, note.get("name", "")))
