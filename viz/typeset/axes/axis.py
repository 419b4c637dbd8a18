"""An axis drawn along any edge, in 2D or 3D."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from viz.typeset.axes.scales import Scale
from viz.typeset.items import Array, Item, Spec, Stroke, arrow_head, centred, moved, paragraph
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.overlay import position
from viz.typeset.reading.colours import Colour, parse_colour
from viz.typeset.reading.source import Source, get, parse_dash
from viz.typeset.text import Line, wrap

# From shares of an axis's length to points on the sheet.
Place = Callable[[Array], Array]
# Lengths in ems. A tick's is that of Plotly's usual one, of 5 pixels.
_TICK, _MINOR_TICK, _TICK_PX = 0.36, 0.2, 5
_LABEL_GAP, _LEAST_LABEL_GAP, _TITLE_GAP, _LINE_HEIGHT = 0.26, 0.58, 0.3, 1.2
# Widths on paper for each pixel on screen.
_AXIS_WEIGHT, _GRID_WEIGHT, _MINOR_GRID_WEIGHT = 1.15, 0.8, 0.5
# A decade shorter than this many ems has no room for minor ticks.
_LEAST_DECADE = 5
_DIRECTIONS = {"outside": 1, "inside": -1, "": 0}


def _tick_length(spec: Spec, usual: float, side: str) -> float:
    """In ems, outwards."""
    length = _TICK * spec["ticklen"] / _TICK_PX if "ticklen" in spec else usual
    return length * _DIRECTIONS[spec.get("ticks", side)]


@lru_cache(maxsize=1024)
def _tick_label(lines: tuple[Line, ...], angle: float) -> tuple[list[Item], Array]:
    return centred(moved(paragraph(lines, 0.5), 0, angle=angle))


class Ruler:
    """An axis laid along an edge. Its ticks point along `outward`, a unit vector. `path` is its place in the layout."""

    def __init__(self, source: Source, scale: Scale, place: Place, outward: Any, path: str = "") -> None:
        self.source, self.scale, self.place, self.outward = source, scale, place, np.asarray(outward, float)
        self.spec, self.em, self.name = scale.spec, source.page.text, source.axis_names.get(path)
        self.start, self.end = place(np.array([0.0, 1.0]))
        # A logarithmic axis of ours that holds zero is linear up to this share of its length.
        first_decade = source.meta.get("axes", {}).get(path, {}).get("linear_below")
        self._linear_until = float(scale(first_decade)) if first_decade and scale.is_log else -1.0
        self.length = float(np.hypot(*(self.end - self.start)))
        self.along = (self.end - self.start) / max(self.length, 1e-9)
        self.visible = self.spec.get("visible", True)
        normal = np.array([self.along[1], -self.along[0]])
        self._normal = normal if normal @ self.outward >= 0 else -normal
        self._tick = _tick_length(self.spec, _TICK, "outside")
        angle = self.spec.get("tickangle", 0)
        self._angle = 0.0 if angle == "auto" else -float(angle)
        self.shares, self.labels = np.zeros(0), []
        most = float(np.clip(self.length / (self.em * (2 + abs(self.along[0]) * 0.8)), 2.5, 8.5))
        for shares, texts in scale.tick_choices(max(most, self._asked_ticks()), source.separators):
            self.shares, self.labels = shares, self._labels(shares, texts)
            centres, sizes = (np.array([label[i] for label in self.labels]).reshape(-1, 2) for i in (1, 2))
            if self._is_slanted:  # They slide past one another, though their boxes overlap.
                sizes[:, 0] = np.minimum(sizes[:, 0], _LINE_HEIGHT * self.em / abs(math.sin(math.radians(self._angle))))
            gaps = np.abs(np.diff(centres, axis=0)) - (sizes[1:] + sizes[:-1]) / 2
            if ((gaps[:, 0] > 0.7 * self.em) | (gaps[:, 1] > 0.2 * self.em)).all():
                break
        self.labels = self.labels if self.visible and self.spec.get("showticklabels", True) else []

    def _asked_ticks(self) -> int:
        # A scene's template sets a limit on ticks, which is no wish for more.
        return 0 if self.source.is_3d else self.spec.get("nticks", 0)

    @property
    def _is_slanted(self) -> bool:
        return self._angle % 90 != 0 and abs(self.outward[1]) > abs(self.outward[0])

    def _labels(self, shares: Array, texts: Sequence[str]) -> list[tuple[list[Item], Array, Array]]:
        """Each tick's text about the origin, its centre and its size."""
        if self.name:
            texts = [f'<span id="{self.name}-ticks">{text}</span>' for text in texts]
        blocks = [_tick_label(tuple(self.source.lines(text, self.spec.get("tickfont"))), self._angle) for text in texts]
        halves = np.array([size for _, size in blocks]).reshape(-1, 2) / 2
        # Out from the tick until the box, wherever it faces the edge, is clear of it.
        clear = halves @ np.abs(self._normal) / max(abs(self._normal @ self.outward), 0.2)
        square = (halves / np.maximum(np.abs(self.outward), 1e-9)).min(axis=1)
        gap = max(self._tick + _LABEL_GAP, _LEAST_LABEL_GAP)
        reach = np.maximum(gap * self.em + square, 0.25 * self.em + clear)
        centres = self.place(shares) + reach[:, None] * self.outward
        if self._is_slanted:  # The nearer end stands at the tick.
            lean = math.sin(math.radians(2 * self._angle)) * self.outward[1]
            centres[:, 0] += np.sign(lean) * np.maximum(halves[:, 0] - self.em / 2, 0)
        return [(items, centre, size) for (items, size), centre in zip(blocks, centres, strict=True)]

    @property
    def clearance(self) -> float:
        """How far the tick labels reach from the edge."""
        reaches = [(at - self.start) @ self._normal + np.abs(self._normal) @ size / 2 for _, at, size in self.labels]
        return float(max(reaches, default=0.4 * self.em))

    def _grid_lines(self, spec: Spec, lines: list[Array], weight: float) -> Stroke:
        colour = parse_colour(spec.get("gridcolor") or get(self.spec, "gridcolor", "#eee"))
        pixels = get(spec, "gridwidth", 1)
        dash = parse_dash(get(spec, "griddash", "solid"), pixels or 1)
        return Stroke(lines if pixels else [], colour, self.source.line_width(weight * pixels), dash, "grid")

    def grid(self, across: Callable[[float], Sequence[Array]]) -> list[Item]:
        """The lines that `across` gives for each tick and for zero, if the axis has a grid or a zero line."""
        if not self.visible:
            return []
        items: list[Item] = []
        minor = self.spec.get("minor", {})
        if minor.get("showgrid", bool(minor.keys() & {"gridcolor", "gridwidth", "griddash"})):
            lines = [line for share in self.scale.minor_ticks(self.shares) for line in across(share)]
            items.append(self._grid_lines(minor, lines, _MINOR_GRID_WEIGHT))
        if self.spec.get("showgrid", True):
            lines = [line for share in self.shares for line in across(share)]
            items.append(self._grid_lines(self.spec, lines, _GRID_WEIGHT))
        if self.spec.get("zeroline") and not self.scale.is_log and 0 <= (zero := float(self.scale.share(0))) <= 1:
            width = self.source.line_width(get(self.spec, "zerolinewidth", 1))
            items.append(Stroke(across(zero), self._colour(self.spec, "zerolinecolor"), width, name="axis"))
        return items

    def _colour(self, spec: Spec, key: str) -> Colour:
        own = spec.get(key) or self.spec.get(key) or self.spec.get("linecolor")
        return parse_colour(own) if own else self.source.ink

    def _stroke(self, lines: list[Array], spec: Spec, part: str) -> list[Item]:
        """`part` is line or tick."""
        pixels = get(spec, f"{part}width", get(self.spec, f"{part}width", get(self.spec, "linewidth", 1)))
        width = self.source.line_width(_AXIS_WEIGHT * pixels)
        return [Stroke(lines, self._colour(spec, f"{part}color"), width, name="axis")] if lines and pixels else []

    def _ticks(self, shift: Any, outward: Array, after: float = -1) -> list[Item]:
        minor, items = self.spec.get("minor", {}), []
        is_asked = self.scale.is_log or minor.keys() & {"ticklen", "tickwidth", "tickcolor"}
        minor_length = _tick_length(minor, _MINOR_TICK, self.spec.get("ticks", "outside") if is_asked else "")
        between = self.scale.minor_ticks(self.shares)
        if self._linear_until > 0 and self.length < _LEAST_DECADE * self.em * self.scale.span:
            between = between[:0]
        kinds = (self.spec, self.shares, self._tick), (minor, between[between > self._linear_until], minor_length)
        for spec, shares, length in kinds:
            if length and len(shares):
                feet = self.place(shares[shares > after]) + shift
                items += self._stroke(list(np.stack([feet, feet + length * self.em * outward], axis=1)), spec, "tick")
        return items

    def rule(self, *, arrow: bool = False, skip_first: bool = False) -> list[Item]:
        """The axis line and its ticks."""
        if not self.visible:
            return []
        if skip_first:
            self.labels = [label for label, share in zip(self.labels, self.shares, strict=False) if share > 0.01]
        ticks = self._ticks(0, self.outward, 0.01 if skip_first else -1)
        if not self.spec.get("showline", True):
            return ticks
        tip = self.end + 1.6 * self.em * self.along
        line = np.array([self.start, tip - 0.4 * self.em * self.along if arrow else self.end])
        head = [arrow_head(tip, self.along, 0.7 * self.em, self._colour(self.spec, "linecolor"))] if arrow else []
        return [*self._stroke(self._broken(line), self.spec, "line"), *ticks, *head]

    def _broken(self, line: Array) -> list[Array]:
        """The axis line, with a break where its scale changes."""
        if not 0 < self._linear_until <= 1:
            return [line]
        middle, gap = self.place(np.array([self._linear_until / 2]))[0], 0.16 * self.em * self.along
        slash = 0.36 * self.em * (self._normal + 0.35 * self.along)
        marks = [np.array([at - slash, at + slash]) for at in (middle - gap, middle + gap)]
        return [np.array([line[0], middle - gap]), np.array([middle + gap, line[1]]), *marks]

    def mirrored(self, distance: float) -> list[Item]:
        """The line, and its ticks if they are asked for, on the far side of a panel."""
        mirror, shift = self.spec.get("mirror"), -self.outward * distance
        if not self.visible or not mirror:
            return []
        lines = [np.array([self.start, self.end]) + shift] if self.spec.get("showline", True) else []
        ticks = self._ticks(shift, -self.outward) if mirror in ("ticks", "allticks") else []
        return [*self._stroke(lines, self.spec, "line"), *ticks]

    def write_ticks(self, placer: LabelPlacer) -> None:
        for items, at, size in self.labels:
            if self._is_slanted:
                placer.add(moved(items, at))
            else:
                placer.add_tick_label(items, at, size)

    def write_title(self, placer: LabelPlacer, clearance: float | None = None) -> None:
        title: list[Line] = self.source.title(self.spec) if self.visible else []
        if not title:
            return
        room = max(self.length + (4 if self.source.is_3d else 1) * self.em, 8 * self.em)
        items, size = centred(paragraph(wrap(title, room), 0.5))
        angle = float(np.degrees(np.arctan2(self.along[1], self.along[0])))
        angle = (angle + 89.99) % 180 - 89.99  # Upright type reads upwards, and none leans past that.
        standoff = get(self.spec, "title.standoff")
        gap = _TITLE_GAP * self.em if standoff is None else standoff * self.source.page.per_px
        middle = (self.start + self.end) / 2 + self._normal * ((clearance or self.clearance) + size[1] / 2 + gap)
        name, path = f"{self.name}-axis" if self.name else "", np.array([self.start, self.end])
        if move := placer.placing.move(name):
            middle = position(move, path, self.em)
        elif not placer.is_quick:
            slides, steps = (grid.ravel() * self.em for grid in np.meshgrid(np.arange(-4, 4.1), np.arange(0, 4, 0.4)))
            centres = middle + slides[:, None] * self.along + steps[:, None] * self._normal
            middle = centres[placer.best(centres, size, np.abs(slides) + 2 * steps, angle)]
        placer.add_movable(name, moved(items, 0, angle=angle), middle, path, self.em)
