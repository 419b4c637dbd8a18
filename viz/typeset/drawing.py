"""What 2D and 3D layouts share: labels, keys and the legend around a drawing, and the fit to the page."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from viz.errors import ExportError
from viz.typeset import blocks
from viz.typeset.labels import EMPTY, Board, Label, cleared
from viz.typeset.sheet import Array, Item, Sheet, Spec, bounds, merged, moved, paragraph
from viz.typeset.source import Source, get
from viz.typeset.text import wrap
from viz.typeset.traces import Content, text_block

_MARGIN = 2.0


@dataclass(frozen=True, eq=False)
class Drawing:
    """`frame` is a rectangle's two corners on the drawing and in data, where the drawing has such a mapping."""

    items: list[Item]
    frame: tuple[Array, Array] | None = None


class Furniture:
    """The blocks of a figure. Each floats into a clear place in a panel, or else goes under the figure."""

    def __init__(self, source: Source, contents: Sequence[Content]) -> None:
        self.source, self.em = source, source.page.text
        self.room = source.page.width - 2 * _MARGIN
        self.entries = blocks.legend_entries(source, [sample for each in contents for sample in each.samples])
        self.bars = blocks.colour_bars(source, [scale for each in contents for scale in each.scales])
        title = wrap(source.title(source.layout, 1.15), self.room)
        self.title = paragraph(title, 0.5)
        self.start()

    def start(self) -> None:
        """Begin a new trial layout."""
        self._legend_waits, self._bars = bool(self.entries), list(self.bars)

    def label(self, board: Board, labels: Sequence[Label], place: Callable[[Array], Array]) -> None:
        # A label that can slide along its line has more places to go, so it chooses later.
        for label in sorted(labels, key=lambda label: label.along is not None):
            along = None if label.along is None else place(label.along)
            board.place(dataclasses.replace(label, point=place(label.point), along=along), self.source.line_width(0.8))

    def keys(self, board: Board, notes: Sequence[Spec], area: Array, heaviest: int) -> None:
        """Annotations that belong to a corner and not to a point."""
        for note in notes:
            block = text_block(self.source, note, max(np.ptp(area[:, 0]), 9 * self.em))
            corner, box = np.clip([note.get("x", 0.5), note.get("y", 0.5)], 0, 1), bounds(block)
            if block and not board.float_in(block, area, corner, heaviest, np.ptp(box[:, 1]) + 1.5 * self.em):
                left = area[0, 0] + corner[0] * (np.ptp(area[:, 0]) - np.ptp(box[:, 0]))
                board.add(moved(block, np.array([left, board.extent[1, 1] + 0.3 * self.em]) - box[0]))

    def legend(self, board: Board, area: Array) -> None:
        corner = np.array(
            [1.0, 0.0] if self.source.is_3d else [get(self.source.layout, f"legend.{k}", 1) for k in "xy"]
        )
        corner = corner.clip(0, 1)
        self._bars = [bar for bar in self._bars if not board.float_in(bar, area, np.array([0.0, 1.0]), EMPTY)]
        if self._legend_waits:
            # Far from a corner of a 3D scene, a legend would seem to stand inside it.
            block, stray = blocks.stacked(self.entries, self.em), 6 if self.source.is_3d else 14
            self._legend_waits = not board.float_in(block, area, corner, EMPTY, stray=stray)

    def around(self, items: list[Item]) -> list[Item]:
        """The drawing with its title above, and under it whatever found no place inside."""
        (left, bottom), (right, top) = bounds(items)
        legend = [blocks.in_rows(self.entries, self.room, self.em)] if self._legend_waits else []
        below = [moved(block, -bounds(block)[0]) for block in (*self._bars, *legend)]
        column = blocks.stacked(below, 5 * self.em)
        low, high = bounds(column)
        is_wide = self.room > 1.5 * self.source.page.max_height
        if self._bars and is_wide and high[0] - low[0] < 0.42 * self.room:  # A slide has room only at the side.
            items, below = items + moved(column, np.array([right + self.em, bottom]) - low), []
        footer = blocks.in_rows(below, self.room, 2.5 * self.em) if below else []
        for block, edge, level in ((self.title, 0, top + 0.6 * self.em), (footer, 1, bottom - 0.7 * self.em)):
            box = bounds(block)
            items = items + moved(block, [(left + right) / 2 - box[:, 0].mean(), level - box[edge, 1]])
        return items


def fitted(source: Source, draw: Callable[[float], Drawing], size: float) -> Sheet:
    """The largest drawing that fits the page. Type keeps its size, so `draw` is tried at several, from `size`."""
    page = source.page
    room = np.array([page.width, page.max_height]) - 2 * _MARGIN
    best: tuple[float, Drawing, Array] | None = None
    too_large = np.inf
    for trial in range(24):
        drawing = draw(size)
        box = bounds(drawing.items)
        spare = room - (box[1] - box[0])
        if (spare > -0.01).all():
            best = (size, drawing, box) if best is None or size > best[0] else best
        else:
            too_large = min(too_large, size)
        if best and (trial > 4 or (best[0] == size and spare.min() < 0.012 * page.width)):
            break
        # Only the drawing grows with its size; about six ems of type around it do not.
        growing = np.maximum(box[1] - box[0] - 6 * page.text, 0.4 * (box[1] - box[0]))
        size *= max(1 + ((spare - 0.004 * page.width) / growing).min() - 0.01 * max(trial - 3, 0), 0.6)
        if best and not best[0] < size < too_large:
            size = (best[0] + too_large) / 2
    if best is None:
        raise ExportError(
            f"This figure's text does not fit in {page.width_mm:g} mm. Make it wider (--width-mm), or shorten the text."
        )
    _, drawing, box = best
    size_on_page = np.array([page.width, page.max_height if page.height_mm else box[1, 1] - box[0, 1] + 2 * _MARGIN])
    shift = size_on_page / 2 - box.mean(axis=0)
    frame = None
    if drawing.frame:
        corners, data = drawing.frame
        frame = data[0] + (np.array([[0, 0], size_on_page]) - shift - corners[0]) * np.diff(data, axis=0) / np.diff(
            corners, axis=0
        )
    items = merged(cleared(moved(drawing.items, shift)))
    return Sheet(page.width, float(size_on_page[1]), items, source.background, frame)
