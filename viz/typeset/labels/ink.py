"""A coarse picture of where a drawing has ink, in which to look for a clear place."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from viz.typeset.items import Array, Dots, Fill, Item, Stroke, Text
from viz.typeset.reading.colours import WHITE, lightness, over

# What a cell holds, and what it costs to put text on it.
EMPTY, TINT, FILL, FAINT, LINE, SOLID = range(6)
COSTS = np.array([0, 0, 0.004, 0.12, 12, 3000])
# Cells grow if there would be more than the most along the area's longer side.
_CELLS_PER_EM, _MOST_CELLS = 8, 700
# Labels may stand this far outside the area.
_MARGIN_EMS = 14
# A key may stand on a grid that is lighter than this.
_PALE_GRID = 0.92
# A fill that is lighter than this is only a tint, and text on it costs nothing.
_PALE_FILL = 0.94


def _level(item: Item) -> int:
    if isinstance(item, Text | Dots) or item.name == "block":
        return SOLID
    light = lightness(over(item.colour, WHITE))
    if isinstance(item, Fill):
        if item.name == "background":
            return EMPTY
        if item.name == "arrow":
            return LINE
        return TINT if light > _PALE_FILL else FILL
    if item.name == "grid" and light > _PALE_GRID:
        return TINT
    return FAINT if light > 0.6 and item.width < 0.6 else LINE


class InkMap:
    """Square cells over `area` and a margin around it. Items are drawn on them only when the cells are asked for."""

    def __init__(self, items: Sequence[Item], em: float, area: Array) -> None:
        self.cell = max(em / _CELLS_PER_EM, np.ptp(area, axis=0).max() / _MOST_CELLS)
        self.origin = area[0] - _MARGIN_EMS * em
        self._size = tuple(((area[1] + _MARGIN_EMS * em - self.origin) / self.cell).astype(int).tolist())
        self._image: Image.Image | None = None
        self._cells: Array | None = None
        self._unmarked: list[Sequence[Item]] = [items]

    def add(self, items: Sequence[Item]) -> None:
        self._unmarked.append(items)

    def _pixels(self, points: Array) -> list[float]:
        return ((points - self.origin) / self.cell).ravel().tolist()

    def _mark(self, draw: ImageDraw.ImageDraw, items: Sequence[Item]) -> None:
        for level, item in sorted(((_level(item), item) for item in items), key=lambda pair: pair[0]):
            if isinstance(item, Text):
                draw.polygon(self._pixels(item.corners), level)
            elif isinstance(item, Dots):
                for point in np.concatenate(item.parts):
                    draw.ellipse(self._pixels(point + np.array([[-0.5], [0.5]]) * item.size), level)
            elif isinstance(item, Stroke):
                for part in item.parts:
                    draw.line(self._pixels(part), level, max(round(item.width / self.cell), 1))
            else:
                for part in item.parts:
                    draw.polygon(self._pixels(part), level)

    @property
    def cells(self) -> Array:
        """What each cell holds, by its place across and up."""
        if self._unmarked or self._cells is None:
            self._image = self._image or Image.new("L", (self._size[0], self._size[1]))
            for items in self._unmarked:
                self._mark(ImageDraw.Draw(self._image), items)
            self._unmarked, self._cells = [], np.asarray(self._image).T
        return self._cells

    def under(self, points: Array) -> Array:
        cells, index = self.cells, ((points - self.origin) / self.cell).astype(np.intp)
        across, up = (np.minimum(np.maximum(index[..., axis], 0), cells.shape[axis] - 1) for axis in (0, 1))
        return cells[across, up]
