"""The legend and colour bars, as blocks that can stand anywhere."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.typeset.axes import Ruler, Scale
from viz.typeset.colours import ColourScale
from viz.typeset.labels import Board
from viz.typeset.sheet import (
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
from viz.typeset.source import Source, get
from viz.typeset.text import wrap

_BAR_STEPS = 48


@dataclass(frozen=True, eq=False)
class Entry:
    """A name in a legend, and the shapes whose look stands for it."""

    name: str
    shapes: Sequence[Shape]

    @property
    def look(self) -> tuple[Any, ...]:
        return tuple(str({**vars(shape), "parts": None, "name": None}) for shape in self.shapes)


def legend_entries(source: Source, samples: Sequence[tuple[Spec, list[Shape]]]) -> list[Entry]:
    """One for each listed trace. An entry that is only a layer's switch on screen is not printed."""
    listed = [trace for trace, _ in samples if trace.get("showlegend", trace["type"].startswith("scatter"))]
    if not source.layout.get("showlegend", len(listed) > 1 or any(trace.get("showlegend") for trace in listed)):
        return []
    entries = []
    for trace in listed:
        if get(trace, "meta.switch") or not trace["name"]:
            continue
        # The parts of one thing, such as a surface and its outline, share a name and are listed once.
        alike = [s for other, shapes in samples if other is trace or _is_part_of(other, trace) for s in shapes]
        firsts = [next((shape for shape in alike if isinstance(shape, kind)), None) for kind in (Fill, Stroke, Dots)]
        entries.append(Entry(trace["name"], [shape for shape in firsts if shape]))
    return entries


def legend_rows(source: Source, entries: Sequence[Entry]) -> list[list[Item]]:
    """The legend's heading, if it has one, and each entry's sample and name."""
    em, font = source.page.text, get(source.layout, "legend.font")
    places = {
        Fill: rectangle(0, -0.1 * em, 2.2 * em, 0.75 * em),
        Stroke: np.array([[0, 0.33 * em], [2.2 * em, 0.33 * em]]),
        Dots: np.array([[1.1 * em, 0.33 * em]]),
    }
    heading = source.title(source.layout.get("legend", {}))
    rows = [paragraph(heading)] if heading and entries else []
    for entry in entries:
        if text := paragraph(wrap(source.lines(entry.name, font), source.page.width - 5 * em)):
            sample = [with_parts(shape, [places[type(shape)]]) for shape in entry.shapes]
            rows.append([*sample, *moved(text, np.array([2.7 * em, 0]) - text[0].at)])  # type: ignore[union-attr]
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
            items += moved(
                stacked(entries[start : start + rows], em), [bounds(items)[1, 0] + 1.4 * em * bool(items), 0]
            )
        if np.ptp(bounds(items)[:, 0]) <= width:
            break
    return items


def colour_bars(source: Source, scales: Sequence[ColourScale]) -> list[list[Item]]:
    shown = {(s.low, s.high, s.colours.tobytes(), str(s.bar)): s for s in scales if s.bar is not None}
    return [_colour_bar(source, scale) for scale in shown.values()]


def _colour_bar(source: Source, scale: ColourScale) -> list[Item]:
    em = source.page.text
    length, height = 12.5 * em, 0.65 * em
    edges = np.linspace(0, 1, _BAR_STEPS + 1)
    colours = scale(scale.low + (edges[1:] + edges[:-1]) / 2 * (scale.high - scale.low))
    # Each step runs on under the next, so that no seam shows.
    items: list[Item] = [
        Fill(
            [rectangle(start * length, 0, min(start + 2 / _BAR_STEPS, 1) * length, height)], tuple(colour), "colour bar"
        )
        for start, colour in zip(edges, colours, strict=False)
    ]

    def place(shares: Array) -> Array:
        return np.column_stack([shares * length, np.zeros(len(shares))])

    spec = (scale.bar or {}) | {"range": [scale.low, scale.high]}
    ruler = Ruler(source, Scale(spec), place, (0, -1))
    board = Board([*items, *ruler.rule()], em, bounds(items))
    ruler.write_ticks(board)
    title = paragraph(wrap(source.title(spec), 15 * em), 0.5)
    return board.items + moved(title, [length / 2, height + 0.15 * em - bounds(title)[0, 1]])
