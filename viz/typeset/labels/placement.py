"""Place text where it is clear of lines and of other text."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from viz.typeset.items import Array, Fill, Item, Stroke, Text, bounds, centred, moved, rectangle, turned
from viz.typeset.labels.dimensions import dimension_mark
from viz.typeset.labels.gaps import cutting_firm_lines
from viz.typeset.labels.ink import COSTS, LINE, SOLID, InkMap
from viz.typeset.labels.label import Label, evenly_along
from viz.typeset.labels.pins import Pin
from viz.typeset.overlay import Dragged, Handle, Placing, SteadyPlan, nearest_along, point_along, position
from viz.typeset.reading.colours import WHITE

_SIDES = np.array([(1, 0), (1, -1), (1, 1), (0, -1), (0, 1), (-1, 1), (-1, -1), (-1, 0)], float)
# The share of the type size by which two labels' boxes can overlap before their letters do.
_OVERLAP = 0.2
# A label this many ems from its object needs a leader.
_LEADER_FROM = 1.05
# Where along its line an inline label would rather be, and the most lines' worth of ink that it may cover.
_INLINE_SHARE, _MOST_INLINE_COST = 0.7, 3.4
# A shorter stub of line before a number, in ems, would read as a minus sign.
_LEAST_STUB = 0.9
# An inline label cuts no line that is this many times as wide as a leader.
_FIRM = 1.4
_PIN_GAP = 0.4
# The name of the room that a dragged block has left. It is never painted.
VACATED = "vacated"
# A place that misleads costs as much as one that is some way off, on a leader.
_MISLEADING = 30
_AROUND = np.array([(np.cos(a), np.sin(a)) for a in np.linspace(0, 2 * np.pi, 16, endpoint=False)])


def _inside(size: Array, cell: float, angle: float) -> Array:
    """Points that fill a box about the origin, a cell apart."""
    across, up = (np.linspace(-half, half, int(2 * half / cell) + 2) for half in size)
    return turned(np.column_stack([np.repeat(across, len(up)), np.tile(up, len(across))]), angle)


class LabelPlacer:
    """A drawing, on which labels and blocks are placed clear of its ink."""

    def __init__(self, items: Sequence[Item], em: float, area: Array, placing: Placing | None = None) -> None:
        self.items, self.em, self.ink = list(items), em, InkMap(items, em, area)
        self.placing, self.handles = placing or Placing(), list[Handle]()
        self.dragged: list[Dragged] = []
        self._texts: list[list[float]] = []
        self.extent = area.copy()

    @property
    def is_quick(self) -> bool:
        return self.placing.plan is not None

    def add(self, items: Sequence[Item]) -> Array:
        """Returns their bounds."""
        self.items += items
        self.ink.add(items)
        box = bounds(items)
        if items:
            self._extend(box)
        return box

    def _extend(self, points: Array) -> None:
        self.extent = np.array([np.minimum(self.extent[0], points.min(0)), np.maximum(self.extent[1], points.max(0))])

    def reserve(self, outline: Array) -> None:
        """Keep what comes later off an area, as if it were inked."""
        self.ink.add([Fill([outline], WHITE, "block")])
        self._extend(outline)

    def add_movable(
        self, name: str, items: Sequence[Item], at: Array, path: Array, unit: Any, *, floats: bool = True
    ) -> None:
        """`items` stand about the origin, which goes `at` a point."""
        box = self.add(moved(items, at))
        if name:
            box = box if items else at + np.array([[-0.5], [0.5]]) * self.em
            self.handles.append(Handle(self.placing.full_name(name), at, box, path, np.ones(2) * unit, floats))

    def add_tick_label(self, items: Sequence[Item], centre: Array, size: Array) -> None:
        """Unless it would touch another, as at a corner where two axes meet."""
        (x, y), (half_width, half_height) = centre.tolist(), (size / 2).tolist()
        left, right, low, high = x - half_width, x + half_width, y - half_height, y + half_height
        gap = 0.2 * self.em
        if not any(
            left - gap < box[2] and right + gap > box[0] and low < box[3] and high > box[1] for box in self._texts
        ):
            self._texts.append([left, low, right, high])
            self.add(moved(items, centre))

    def _under(self, points: Array) -> Array:
        """The ink at some points, with the dragged blocks that will be laid there."""
        ink = self.ink.under(points)
        for low, high in (each.handle.box for each in self.dragged):
            ink[((points >= low) & (points <= high)).all(axis=-1)] = SOLID
        return ink

    def best(self, centres: Array, size: Array, penalties: Array, angle: float = 0.0) -> int:
        """The cheapest of `centres` for a box. Places are tried in order of penalty, until none could do better."""
        if self.is_quick:
            return int(np.argmin(penalties))
        inside = _inside(size / 2 + [0.14 * self.em, 0.03 * self.em], self.ink.cell, angle)
        order, best, least = np.argsort(penalties, kind="stable"), 0, np.inf
        for chunk in np.split(order, [1, *range(6, len(order), 24)]):
            if not len(chunk) or penalties[chunk[0]] >= least:
                break
            costs = COSTS[self._under(centres[chunk, None] + inside)].sum(axis=1) + penalties[chunk]
            if costs.min() < least:
                best, least = int(chunk[np.argmin(costs)]), costs.min()
        return best

    def place_labels(self, labels: Sequence[Label], to_sheet: Callable[[Array], Array], thin: float) -> None:
        # One that has its place goes first. One that can slide along its line has more places to go, so it goes last.
        def turn(label: Label) -> tuple[bool, bool, bool]:
            return not (label.pin or self.placing.move(label.name)), label.is_inline, label.along is not None

        placed = [label.placed(to_sheet) for label in sorted(labels, key=turn)]
        for index, label in enumerate(placed):
            if label.spans is not None:
                mark, placed[index] = dimension_mark(label, self.em, thin)
                self.add(mark)
        for label in placed:
            self.place(label.among(placed), thin)

    def place(self, label: Label, thin: float) -> None:
        """Where it was put; or else in a clear place. Far from its object, it gets a leader of width `thin`."""
        items, size = centred(label.items)
        path = label.point[None] if label.along is None else label.along
        move = self.placing.move(label.name)
        if label.is_inline and not label.pin:
            self._place_inline(label.name, items, size, path, move, _FIRM * thin)
            return
        if move:
            centre = position(move, path, self.em)
        elif label.pin:
            centre = label.pin.at + label.pin.shift + (0.5 - label.pin.anchor) * size
        else:
            centre = self._search(label, size)
        if label.pin is None and self._gives_way(items, centre):
            return
        self.add_movable(label.name, items, centre, path, self.em, floats=label.pin is None)
        if label.pin and not (move or label.arrow):
            return
        tip = nearest_along(path, centre)[0] + (label.arrow.shift if label.arrow else 0)
        gap = np.hypot(*np.maximum(np.abs(tip - centre) - size / 2, 0))
        needs_pointing = label.arrow is not None or label.misleads(centre[None], size)[0]
        if gap > self.em * (0.3 if needs_pointing else _LEADER_FROM):
            way, tail = (centre - tip) / np.hypot(*(centre - tip)), centre
            if items:
                tail = centre - way * ((size / 2 / np.maximum(np.abs(way), 1e-9)).min() + 0.15 * self.em)
            if label.arrow is None:
                self.add([Stroke([np.array([tip, tail])], label.colour, thin, name="leader")])
            else:
                self.add(label.arrow.between(tip, tail))

    def _place_inline(self, name: str, items: Sequence[Item], size: Array, path: Array, move: Any, firm: float) -> None:
        length = max(float(np.hypot(*np.diff(path, axis=0).T).sum()), 1e-9)
        reach = (size[0] / 2 + 0.2 * self.em) / length
        margin = reach + _LEAST_STUB * self.em / length

        def angle_at(share: float) -> float:
            across, up = point_along(path, share + reach) - point_along(path, share - reach)
            # Text reads from the left, or if it is within 2° of upright, from the foot.
            return (float(np.degrees(np.arctan2(up, across))) + 88) % 180 - 88

        if move:
            centre = position(move, path, self.em)
            share = nearest_along(path, centre)[1]
        elif self.is_quick or margin > 0.5:
            return
        else:
            shares = np.linspace(margin, 1 - margin, 15)
            box = _inside(size / 2 + [0.2 * self.em, 0], self.ink.cell, 0)
            under = self._under(np.array([point_along(path, s) + turned(box, angle_at(s)) for s in shares]))
            # Its own line runs through it once. Much more than that is another line.
            costs = COSTS[under].sum(axis=1) / (COSTS[LINE] * size[0] / self.ink.cell)
            trials = [moved(items, point_along(path, s), angle=angle_at(s)) for s in shares]
            texts = [next(item for item in trial if isinstance(item, Text)) for trial in trials]
            costs[cutting_firm_lines(self.items, texts, firm)] = np.inf
            share = float(shares[np.argmin(costs + 0.5 * np.abs(shares - _INLINE_SHARE))])
            if costs.min() > _MOST_INLINE_COST:
                return
            centre = point_along(path, share)
        items = moved(items, 0, angle=angle_at(share))
        if not self._gives_way(items, centre):
            self.add_movable(name, items, centre, path, self.em)

    def _gives_way(self, items: Sequence[Item], centre: Array) -> bool:
        """Under a steady plan a label may not jump aside, so one that would lie on another is left out."""
        if not isinstance(self.placing.plan, SteadyPlan):
            return False
        low, high = bounds(items) + centre + np.array([[1], [-1]]) * _OVERLAP * self.em
        boxes = [handle.box for handle in self.handles if not handle.name.endswith("-axis")]
        boxes += [each.handle.box for each in self.dragged]
        boxes += [np.reshape(box, (2, 2)) for box in self._texts]
        return any((low < box[1]).all() and (high > box[0]).all() for box in boxes)

    def _search(self, label: Label, size: Array) -> Array:
        """Beside its point if there is room; else along its line; else farther off."""
        em, half = self.em, size / 2
        anchors = np.vstack([label.point, *([] if label.along is None else [evenly_along(label.along, 15)[1:-1]])])
        distances = np.hypot(*(anchors - label.point).T) / em
        turn = 1.2 * np.hypot(*(_SIDES - label.side).T) ** 2
        gaps = np.array([0.22, 0.5, 0.85]) * em
        near = anchors[:, None, None] + _SIDES[:, None] * (half + gaps[:, None] / np.hypot(*_SIDES.T)[:, None, None])
        near_cost = (np.minimum(distances, 1) * 7 + 0.4 * distances)[:, None, None] + turn[:, None] + 4 * gaps / em
        near_cost = near_cost.ravel() + _MISLEADING * label.misleads(near.reshape(-1, 2), size)
        lengths = np.array([1.2, 1.9, 2.8, 4, 5.5, 7.5]) * em
        tails = (label.point + _AROUND[:, None] * lengths[:, None]).reshape(-1, 2)
        ways = np.repeat(_AROUND, len(lengths), axis=0)
        far = tails + ways * (half / np.maximum(np.abs(ways), 1e-9)).min(axis=1, keepdims=True) + 0.15 * em * ways
        far_cost = 20 + np.hypot(*(tails - label.point).T) * 3 / em + np.hypot(*(ways - label.side).T)
        if not self.is_quick:
            crossed = self._under(label.point + np.linspace(0.3, 1, 40)[:, None, None] * (tails - label.point))
            far_cost += 1.5 * (crossed == LINE).sum(axis=0) + 200 * (crossed == SOLID).any(axis=0)
        centres, penalties = np.vstack([near.reshape(-1, 2), far]), np.r_[near_cost, far_cost]
        if label.arrow is not None:
            penalties[: near_cost.size] = np.inf
            penalties[near_cost.size :] += np.hypot(*(far - label.point - label.arrow.offset).T) * 8 / em
        elif label.side == (0, 0):
            centres, penalties = np.vstack([centres, label.point]), np.r_[penalties, 0]
        beyond = np.maximum(centres + half - self.extent[1], 0) + np.maximum(self.extent[0] - centres + half, 0)
        return centres[self.best(centres, size, penalties + 0.5 * beyond.sum(axis=1) / em)]

    def put_block(self, name: str, block: Sequence[Item], top_left: Array, frame: Array, floats: bool = True) -> None:
        """A key or a legend. It hangs by its top left corner, at a share of `frame`.

        One that was dragged away still takes its room here, so that a drag changes the size and place of no panel.
        """
        (left, bottom), (right, top) = bounds(block)
        unit, outline = np.maximum(frame[1] - frame[0], 1), rectangle(0, bottom - top, right - left, 0)
        items = [Fill([outline], WHITE, VACATED)] if self.placing.dragged(name) else moved(block, [-left, -top])
        self.add_movable(name, items, top_left, frame[:1], unit, floats=floats)
        if name:
            self.handles[-1] = dataclasses.replace(self.handles[-1], is_block=True)
        # The gaps between its lines are taken too.
        self.ink.add([Fill([top_left + outline], WHITE, "block")])

    def note_dragged(self, name: str, block: Sequence[Item], frame: Array) -> None:
        """If the user has moved the block, what is placed later keeps off its new place."""
        if block and (move := self.placing.dragged(name)):
            box, unit = bounds(block), np.maximum(frame[1] - frame[0], 1)
            corner, at = np.array([box[0, 0], box[1, 1]]), position(move, frame[:1], unit)
            handle = Handle(self.placing.full_name(name), at, box - corner + at, frame[:1], unit, is_block=True)
            self.dragged.append(Dragged(moved(block, -corner), handle))

    def put_settled(self, name: str, block: Sequence[Item], frame: Array) -> bool:
        """Whether the block has a place in the plan. If so, it is put there."""
        if move := self.placing.planned(name):
            self.put_block(name, block, position(move, frame[:1], frame[1] - frame[0]), frame)
        return bool(move)

    def put_pinned(
        self, name: str, block: Sequence[Item], pin: Pin, frame: Array, paper: Array, *, beside: Sequence[Item] = ()
    ) -> None:
        """A block at its share of `paper`. Outside that, it keeps clear of what is here and `beside`."""
        if block:
            size = np.ptp(bounds(block), axis=0)
            at = pin.top_left(size, paper, [*self.items, *beside], _PIN_GAP * self.em)
            self.put_block(name, block, at, frame, floats=False)

    def clear_place(
        self,
        name: str,
        block: Sequence[Item],
        area: Array,
        corner: Array,
        heaviest: int,
        *,
        rise: float = 0.0,
        stray: float = 14,
    ) -> Array | None:
        """The top left of the clear place for a block that is nearest to `corner`, a share of `area`.

        It may stand `rise` out of the top, and `stray` ems from a corner.
        """
        if self.is_quick:
            return None
        size = np.diff(bounds(block), axis=0)[0]
        need = np.ceil((size + 1.1 * self.em) / self.ink.cell).astype(int)
        low = np.maximum(np.ceil((area[0] - self.ink.origin) / self.ink.cell).astype(int), 0)
        high = ((area[1] + [0, rise] - self.ink.origin) / self.ink.cell).astype(int)
        taken = self.ink.cells[low[0] : high[0], low[1] : high[1]] > heaviest
        if (need > taken.shape).any():
            return None
        free = np.vstack([_free_corners(taken, need, first, last) for first, last in self._sides(len(taken), need[0])])
        centres = self.ink.origin + (low + free + need / 2) * self.ink.cell
        # The room that a dragged block has left is empty, so another dragged block may lie on it.
        for box in () if self.placing.dragged(name) else (each.handle.box for each in self.dragged):
            centres = centres[((centres + size / 2 < box[0]) | (centres - size / 2 > box[1])).any(axis=1)]
        if not len(centres):
            return None
        corners = np.array([corner, (0, 1), (1, 1), (1, 0), (0, 0)])
        gaps = np.abs(centres[:, None] - (area[0] + size / 2 + corners * (area[1] - area[0] - size))) / self.em
        # A block adrift in the middle looks like a mistake, so it keeps to a side.
        costs = np.where(gaps[..., 0] < 3, gaps @ [1, 0.6] + [0, 4, 4, 4, 4], np.inf).min(axis=1)
        costs += 2.5 * np.maximum(centres[:, 1] + size[1] / 2 - area[1, 1], 0) / self.em
        return None if costs.min() > stray else centres[np.argmin(costs)] + size * [-0.5, 0.5]

    def _sides(self, width: int, need: int) -> list[tuple[int, int]]:
        """The columns in which a block may start: near the left, or near the right."""
        near, last = int(4 * self.em / self.ink.cell), width - need
        return [(0, last)] if last <= 2 * near else [(0, near), (last - near, last)]


def _free_corners(taken: Array, need: Array, first: int, last: int) -> Array:
    """The lower left cell of each free box of size `need` that starts in the columns from `first` to `last`."""
    across, up = need
    sums = np.pad(taken[first : last + across].cumsum(axis=0, dtype=np.int32).cumsum(axis=1), ((1, 0), (1, 0)))
    counts = sums[across:, up:] - sums[:-across, up:] - sums[across:, :-up] + sums[:-across, :-up]
    return np.argwhere(counts[::2, ::2] == 0) * 2 + [first, 0]
