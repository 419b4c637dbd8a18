"""Places that a figure's author chose, for a note or the legend."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from viz.typeset.items import Array, Item, bounds

_ANCHORS = {"left": 0.0, "bottom": 0.0, "center": 0.5, "middle": 0.5, "right": 1.0, "top": 1.0}


def anchor_share(anchor: str | None, place: float = 0.5) -> float:
    """How far along a block its anchor is. Plotly's `auto` takes the side that is nearest to `place`."""
    if anchor in _ANCHORS:
        return _ANCHORS[anchor]
    if place <= 1 / 3:
        return 0.0
    return 1.0 if place >= 2 / 3 else 0.5


@dataclass(frozen=True, eq=False)
class Pin:
    """Holds a block by its `anchor`, a share of its size, `shift` points away from a place."""

    at: Array
    anchor: Array
    shift: Array = field(default_factory=lambda: np.zeros(2))

    def within(self, domain: Array) -> "Pin":
        """From shares of the paper to shares of the part of it between two corners."""
        return dataclasses.replace(self, at=(self.at - domain[0]) / (domain[1] - domain[0]))

    @property
    def way_out(self) -> tuple[int, int] | None:
        """The axis and the direction in which the block lies outside its frame, if it does."""
        for axis in (1, 0):
            at, anchor = self.at[axis], self.anchor[axis]
            if at > 1 or (at == 1 and anchor == 0):
                return axis, 1
            if at < 0 or (at == 0 and anchor == 1):
                return axis, -1
        return None

    def top_left(self, size: Array, frame: Array, others: Sequence[Item], gap: float) -> Array:
        """Outside the frame, a block moves on outwards until it is clear of `others`.

        On paper the type is larger beside the frame than on screen, so the axis's own text may stand in its place.
        """
        low = frame[0] + self.at * (frame[1] - frame[0]) + self.shift - self.anchor * size
        if self.way_out:
            axis, sign = self.way_out
            boxes = np.array([frame, *(bounds([item]) for item in others)]) + np.array([[-gap], [gap]])
            for box in boxes[np.argsort(sign * boxes[:, 0 if sign > 0 else 1, axis])]:
                if (low < box[1]).all() and (low + size > box[0]).all():
                    low[axis] = box[1, axis] if sign > 0 else box[0, axis] - size[axis]
        return low + np.array([0, size[1]])
