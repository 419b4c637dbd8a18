"""Colour bars, as blocks that can stand anywhere."""

from collections.abc import Sequence

import numpy as np

from viz.typeset.axes.axis import Ruler
from viz.typeset.axes.scales import Scale
from viz.typeset.items import Array, Fill, Item, bounds, moved, paragraph, rectangle
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.reading.colours import ColourScale
from viz.typeset.reading.source import Source
from viz.typeset.text import wrap

_BAR_STEPS = 48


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
    if not spec.get("ticks"):  # Plotly's template takes them off, and a bar is hard to read without.
        spec["ticks"] = "outside"
    ruler = Ruler(source, Scale(spec), place, (0, -1))
    placer = LabelPlacer([*items, *ruler.rule()], em, bounds(items))
    ruler.write_ticks(placer)
    title = paragraph(wrap(source.title(spec), 15 * em), 0.5)
    return placer.items + moved(title, [length / 2, height + 0.15 * em - bounds(title)[0, 1]])
