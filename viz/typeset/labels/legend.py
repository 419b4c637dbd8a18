"""The legend: its entries, their order, and the block that they make."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.style.meta import trace_meta
from viz.typeset.items import (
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
    with_parts,
)
from viz.typeset.labels.notes import boxed
from viz.typeset.labels.pins import Pin, anchor_share
from viz.typeset.reading.source import Source, get
from viz.typeset.text import wrap

_USUAL_RANK = 1000
# In ems. The sample's length stands for Plotly's usual one, of 30 pixels.
_SAMPLE, _SAMPLE_PX, _PADDING, _AXIS_TEXT = 2.2, 30, 0.45, 6
# Plotly's own place for a legend in a row, and for one in a column.
_UNDER: Spec = {"x": 0, "y": -0.1, "xanchor": "left", "yanchor": "top"}
_BESIDE: Spec = {"x": 1.02, "y": 1, "xanchor": "left", "yanchor": "auto"}
_LEAST_SHARE = 0.45


@dataclass(frozen=True, eq=False)
class Entry:
    """A name in a legend, and the shapes whose look stands for it."""

    name: str
    shapes: Sequence[Shape]

    @property
    def is_marker(self) -> bool:
        """Whether it is one of a table of markers, which needs no room for a line."""
        return bool(self.shapes) and all(isinstance(shape, Dots) and shape.is_own_symbol for shape in self.shapes)

    @property
    def look(self) -> tuple[Any, ...]:
        return tuple(str({**vars(shape), "parts": None, "name": None}) for shape in self.shapes)


def _in_order(traces: Sequence[Spec], order: str) -> list[Spec]:
    found = sorted(traces, key=lambda trace: trace.get("legendrank", _USUAL_RANK))
    if "grouped" in order:
        groups: dict[Any, list[Spec]] = {}
        for index, trace in enumerate(found):
            groups.setdefault(trace.get("legendgroup") or index, []).append(trace)
        found = [trace for group in groups.values() for trace in group]
    return found[::-1] if "reversed" in order else found


def legend_entries(source: Source, samples: Sequence[tuple[Spec, list[Shape]]]) -> list[Entry]:
    """One for each listed trace. An entry that is only a layer's switch on screen is not printed."""
    listed = [trace for trace, _ in samples if trace.get("showlegend", trace["type"].startswith("scatter"))]
    if not get(source.layout, "legend.visible", True):
        return []
    if not source.layout.get("showlegend", len(listed) > 1 or any(trace.get("showlegend") for trace in listed)):
        return []
    entries = []
    for trace in _in_order(listed, get(source.layout, "legend.traceorder", "normal")):
        if trace_meta(trace).get("switch") or not trace["name"]:
            continue
        # The parts of one thing, such as a surface and its outline, share a name and are listed once.
        alike = [s for other, shapes in samples if other is trace or _is_part_of(other, trace) for s in shapes]
        firsts = [next((shape for shape in alike if isinstance(shape, kind)), None) for kind in (Fill, Stroke, Dots)]
        # A marker may have a dot at its centre, which is a trace of its own.
        cores = [shapes[0] for other, shapes in samples if trace_meta(other).get("core") and _is_part_of(other, trace)]
        entries.append(Entry(trace["name"], [shape for shape in (*firsts, *cores[:1]) if shape]))
    return entries


def _rows(source: Source, entries: Sequence[Entry]) -> list[list[Item]]:
    """Each entry's sample and name."""
    em, font = source.page.text, get(source.layout, "legend.font")
    length = _SAMPLE * em * get(source.layout, "legend.itemwidth", _SAMPLE_PX) / _SAMPLE_PX
    length = 0.7 * em if all(entry.is_marker for entry in entries) else length
    places: dict[type, Array] = {
        Fill: rectangle(0, -0.1 * em, length, 0.75 * em),
        Stroke: np.array([[0, 0.33 * em], [length, 0.33 * em]]),
        Dots: np.array([[length / 2, 0.33 * em]]),
    }
    rows = []
    for entry in entries:
        if text := paragraph(wrap(source.lines(entry.name, font), source.page.width - 5 * em)):
            sample = [with_parts(shape, [places[type(shape)]]) for shape in entry.shapes]
            rows.append([*sample, *moved(text, np.array([length + 0.5 * em, 0]) - text[0].at)])  # type: ignore[union-attr]
    return rows


def _is_part_of(other: Spec, trace: Spec) -> bool:
    return other["name"] == trace["name"] and other.get("showlegend") is False


def stacked(entries: Sequence[Sequence[Item]], em: float) -> list[Item]:
    items, top = [], 0.0
    for entry in entries:
        low, high = bounds(entry)
        items += moved(entry, [0, top - high[1]])
        top -= high[1] - low[1] + 0.2 * em
    return items


def in_rows(entries: Sequence[Sequence[Item]], width: float, em: float) -> list[Item]:
    """Entries in as many columns as fit."""
    for rows in range(1, len(entries) + 1):
        items: list[Item] = []
        for start in range(0, len(entries), rows):
            gap = 1.4 * em if items else 0
            items += moved(stacked(entries[start : start + rows], em), [bounds(items)[1, 0] + gap, 0])
        if np.ptp(bounds(items)[:, 0]) <= width:
            break
    return items


class Legend:
    """`pin` is the place that the figure's author chose, and `is_row` their wish for a row or a column, if any."""

    def __init__(self, source: Source, entries: Sequence[Entry]) -> None:
        self.source, self.spec = source, source.layout.get("legend", {})
        self.markers = _rows(source, [entry for entry in entries if entry.is_marker])
        self.rows = [*self.markers, *_rows(source, [entry for entry in entries if not entry.is_marker])]
        self.heading = paragraph(source.title(self.spec)) if self.rows else []
        self.is_row: bool | None = None
        if "orientation" in self.spec:
            self.is_row = self.spec["orientation"] == "h"
        elif source.meta.get("legend_under"):
            self.is_row = True
        elif "keys" in source.meta and not 0 <= self.spec.get("y", 1) <= 1:
            self.is_row = True  # As ours is on screen.
        self.pin: Pin | None = None
        if self.spec.keys() & _UNDER.keys():
            place = (_UNDER if self.is_row else _BESIDE) | self.spec
            anchor = [anchor_share(place[f"{axis}anchor"], place[axis]) for axis in "xy"]
            self.pin = Pin(np.array([place["x"], place["y"]], float), np.array(anchor))

    def _width_at(self, pin: Pin, room: float) -> float:
        """How wide a row may be without running far past the frame."""
        at, anchor = pin.at[0], pin.anchor[0]
        to_left = at / anchor if anchor > 0 else 1
        to_right = (1 - at) / (1 - anchor) if anchor < 1 else 1
        return float((room - _AXIS_TEXT * self.source.page.text) * np.clip(min(to_left, to_right), _LEAST_SHARE, 1))

    def block(self, room: float, *, in_row: bool) -> list[Item]:
        """`in_row` is what suits its place, where the author has no wish."""
        em, side = self.source.page.text, get(self.spec, "title.side")
        if self.is_row is not None or self.pin:
            in_row = bool(self.is_row)
        if self.pin:
            room = self._width_at(self.pin, room)
        fill, pixels = self.spec.get("bgcolor"), self.spec.get("borderwidth", 0)
        if fill or pixels:
            room -= 2 * _PADDING * em
        rows = [self.heading, *self.rows] if self.heading and not side else self.rows
        if self.heading and side == "left":
            room -= np.ptp(bounds(self.heading)[:, 0]) + 1.4 * em
        items = in_rows(rows, room, em) if in_row else stacked(rows, em)
        if in_row and self.markers:  # One long entry among them would widen a whole column.
            start = len(rows) - len(self.rows)
            parts = rows[:start], self.markers, self.rows[len(self.markers) :]
            items = stacked([in_rows(part, room, em) for part in parts if part], 2 * em)
        if self.heading and side:
            items = in_rows([self.heading, items], np.inf if side == "left" else 0, em)
        if not (fill or pixels):
            return items
        edge = self.spec.get("bordercolor", "#444")
        return boxed(items, _PADDING * em, fill, edge, pixels and self.source.line_width(pixels))
