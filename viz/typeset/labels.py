"""Place text where it is clear of lines and of other text."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from viz.typeset.clipping import outside_box
from viz.typeset.colours import WHITE, Colour, lightness, over
from viz.typeset.sheet import (
    Array,
    Dots,
    Fill,
    Item,
    Stroke,
    Text,
    arrow_head,
    bounds,
    centred,
    moved,
    turned,
    with_parts,
)

# What a cell holds, and what it costs to put text on it.
EMPTY, TINT, FILL, FAINT, LINE, SOLID = range(6)
_COSTS = np.array([0, 0, 0.004, 0.12, 12, 3000])
_CELLS_PER_EM = 8
_SIDES = np.array([(1, 0), (1, -1), (1, 1), (0, -1), (0, 1), (-1, 1), (-1, -1), (-1, 0)], float)
_AROUND = np.array([(np.cos(a), np.sin(a)) for a in np.linspace(0, 2 * np.pi, 16, endpoint=False)])


@dataclass(frozen=True, eq=False)
class Label:
    """Text for a point. `side` is where it would rather be, as (-1 to 1, -1 to 1); it may slide `along` a line.

    With an `arrow`, that is its preferred offset, and an arrow joins it to the point.
    """

    point: Array
    items: Sequence[Item]
    side: tuple[float, float]
    colour: Colour
    along: Array | None = None
    arrow: Array | None = None


def _level(item: Item) -> int:
    if isinstance(item, Text | Dots):
        return SOLID
    light = lightness(over(item.colour, WHITE))
    if isinstance(item, Fill):
        return EMPTY if item.name == "background" else LINE if item.name == "arrow" else TINT if light > 0.94 else FILL
    return FAINT if light > 0.6 and item.width < 0.6 else LINE


def _evenly(line: Array, count: int) -> Array:
    reach = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
    return np.column_stack([np.interp(np.linspace(reach[-1], 0, count), reach, column) for column in line.T])


class Board:
    """A drawing, with a coarse picture of where its ink is."""

    def __init__(self, items: Sequence[Item], em: float, area: Array) -> None:
        self.items, self.em, self.cell = list(items), em, max(em / _CELLS_PER_EM, np.ptp(area, axis=0).max() / 700)
        self.origin = area[0] - 14 * em
        self._image = Image.new("L", tuple(((area[1] + 14 * em - self.origin) / self.cell).astype(int).tolist()))
        self._draw = ImageDraw.Draw(self._image)
        self._cells: Array | None = None
        self._boxes: list[Array] = []
        self.extent = area.copy()
        self._mark(items)

    def _pixels(self, points: Array) -> list[float]:
        return ((points - self.origin) / self.cell).ravel().tolist()

    def _mark(self, items: Sequence[Item]) -> None:
        self._cells = None
        for level, item in sorted(((_level(item), item) for item in items), key=lambda pair: pair[0]):
            if isinstance(item, Text):
                self._boxes.append(bounds([item]))
                self._draw.polygon(self._pixels(item.corners), level)
            elif isinstance(item, Dots):
                for point in np.concatenate(item.parts):
                    self._draw.ellipse(self._pixels(point + np.array([[-0.5], [0.5]]) * item.size), level)
            elif isinstance(item, Stroke):
                for part in item.parts:
                    self._draw.line(self._pixels(part), level, max(round(item.width / self.cell), 1))
            else:
                for part in item.parts:
                    self._draw.polygon(self._pixels(part), level)

    @property
    def cells(self) -> Array:
        if self._cells is None:
            self._cells = np.asarray(self._image).T
        return self._cells

    def add(self, items: Sequence[Item]) -> None:
        self.items += items
        self._mark(items)
        low, high = bounds(items)
        self.extent = np.array([np.minimum(self.extent[0], low), np.maximum(self.extent[1], high)])

    def _under(self, points: Array) -> Array:
        index = np.clip(((points - self.origin) / self.cell).astype(int), 0, np.array(self.cells.shape) - 1)
        return self.cells[index[..., 0], index[..., 1]]

    def is_clear_of_text(self, centre: Array, size: Array) -> bool:
        low, high = centre - size / 2 - [0.2 * self.em, 0], centre + size / 2 + [0.2 * self.em, 0]
        return not any((low < box[1]).all() and (high > box[0]).all() for box in self._boxes)

    def best(self, centres: Array, size: Array, penalties: Array, angle: float = 0.0) -> int:
        """The cheapest of `centres` for a box. Places are tried in order of penalty, until none could do better."""
        reach = size / 2 + [0.14 * self.em, 0.03 * self.em]
        steps = [np.linspace(-half, half, int(2 * half / self.cell) + 2) for half in reach]
        inside = turned(np.stack(np.meshgrid(*steps), axis=-1).reshape(-1, 2), angle)
        order, best, least = np.argsort(penalties, kind="stable"), 0, np.inf
        for start in range(0, len(order), 24):
            chunk = order[start : start + 24]
            if penalties[chunk[0]] >= least:
                break
            costs = _COSTS[self._under(centres[chunk, None] + inside)].sum(axis=1) + penalties[chunk]
            if costs.min() < least:
                best, least = int(chunk[np.argmin(costs)]), costs.min()
        return best

    def place(self, label: Label, thin: float) -> None:
        """Beside its point if there is room; else along its line; else farther off, on a leader of width `thin`."""
        items, size = centred(label.items)
        em, half = self.em, size / 2
        anchors = np.vstack([label.point, *([] if label.along is None else [_evenly(label.along, 15)[1:-1]])])
        distances = np.hypot(*(anchors - label.point).T) / em
        turn = 1.2 * np.hypot(*(_SIDES - label.side).T) ** 2
        gaps = np.array([0.22, 0.5, 0.85]) * em
        near = anchors[:, None, None] + _SIDES[:, None] * (half + gaps[:, None] / np.hypot(*_SIDES.T)[:, None, None])
        near_cost = (np.minimum(distances, 1) * 7 + 0.4 * distances)[:, None, None] + turn[:, None] + 4 * gaps / em
        lengths = np.array([1.2, 1.9, 2.8, 4, 5.5, 7.5]) * em
        tails = (label.point + _AROUND[:, None] * lengths[:, None]).reshape(-1, 2)
        ways = np.repeat(_AROUND, len(lengths), axis=0)
        far = tails + ways * (half / np.maximum(np.abs(ways), 1e-9)).min(axis=1, keepdims=True) + 0.15 * em * ways
        crossed = self._under(label.point + np.linspace(0.3, 1, 40)[:, None, None] * (tails - label.point))
        far_cost = np.hypot(*(tails - label.point).T) * 3 / em + np.hypot(*(ways - label.side).T)
        far_cost += 20 + 1.5 * (crossed == LINE).sum(axis=0) + 200 * (crossed == SOLID).any(axis=0)
        centres, penalties = np.vstack([near.reshape(-1, 2), far]), np.r_[near_cost.ravel(), far_cost]
        if label.arrow is not None:
            penalties[: near_cost.size] = np.inf
            penalties[near_cost.size :] += np.hypot(*(far - label.point - label.arrow).T) * 8 / em
        elif label.side == (0, 0):
            centres, penalties = np.vstack([centres, label.point]), np.r_[penalties, 0]
        beyond = np.maximum(centres + half - self.extent[1], 0) + np.maximum(self.extent[0] - centres + half, 0)
        best = self.best(centres, size, penalties + 0.5 * beyond.sum(axis=1) / em)
        self.add(moved(items, centres[best]))
        if 0 <= (leader := best - near_cost.size) < len(far):
            line = Stroke([np.array([label.point, tails[leader]])], label.colour, thin, name="leader")
            head = [] if label.arrow is None else [arrow_head(label.point, -ways[leader], 0.55 * em, label.colour)]
            self.add([line, *head])

    def float_in(
        self, block: Sequence[Item], area: Array, corner: Array, heaviest: int, rise: float = 0.0, stray: float = 14
    ) -> bool:
        """Put a block in the clear place nearest to `corner`, a share of `area`.

        It may stand `rise` out of the top, and `stray` ems from a corner.
        """
        items, size = centred(block)
        need = np.ceil((size + 1.1 * self.em) / self.cell).astype(int)
        low = np.maximum(np.ceil((area[0] - self.origin) / self.cell).astype(int), 0)
        high = ((area[1] + [0, rise] - self.origin) / self.cell).astype(int)
        taken = self.cells[low[0] : high[0], low[1] : high[1]] > heaviest
        if (need > taken.shape).any():
            return False
        sums = np.pad(taken.cumsum(axis=0, dtype=np.int32).cumsum(axis=1), ((1, 0), (1, 0)))
        across, up = need
        free = np.argwhere(sums[across:, up:] - sums[:-across, up:] - sums[across:, :-up] + sums[:-across, :-up] == 0)
        free = free[
            (free[:, 0] < 4 * self.em / self.cell) | (free[:, 0] > len(taken) - across - 4 * self.em / self.cell)
        ]
        if not len(free):
            return False
        centres = self.origin + (low + free + need / 2) * self.cell
        corners = np.array([corner, (0, 1), (1, 1), (1, 0), (0, 0)])
        gaps = np.abs(centres[:, None] - (area[0] + size / 2 + corners * (area[1] - area[0] - size))) / self.em
        # A block adrift in the middle looks like a mistake, so it keeps to a side.
        costs = np.where(gaps[..., 0] < 3, gaps @ [1, 0.6] + [0, 4, 4, 4, 4], np.inf).min(axis=1)
        costs += 2.5 * np.maximum(centres[:, 1] + size[1] / 2 - area[1, 1], 0) / self.em
        if costs.min() > stray:
            return False
        centre = centres[np.argmin(costs)]
        self.add(moved(items, centre))
        self._draw.rectangle(self._pixels(centre + np.array([-size, size]) / 2), SOLID)
        return True


def _around(line: Array, texts: Sequence[Text], boxes: Array) -> list[Array]:
    parts = [line]
    near = ((boxes[:, 0] < line.max(axis=0)) & (boxes[:, 1] > line.min(axis=0))).all(axis=1)
    for index in np.flatnonzero(near).tolist():
        angle = texts[index].angle
        box = turned(texts[index].corners, -angle)[[0, 2]] + [[-0.6, 0], [0.6, 0]]
        parts = [turned(kept, angle) for part in parts for kept in outside_box(turned(part, -angle), *box)]
    return parts


def cleared(items: Sequence[Item]) -> list[Item]:
    """The items, with a gap in any line that still runs through text."""
    texts = [item for item in items if isinstance(item, Text)]
    boxes = np.array([bounds([text]) for text in texts]).reshape(-1, 2, 2)
    found = []
    for item in items:
        if isinstance(item, Stroke) and item.parts:
            item = with_parts(item, [kept for part in item.parts for kept in _around(part, texts, boxes)])
        found.append(item)
    return found
