"""The arrow of an annotation."""

from dataclasses import dataclass

import numpy as np

from viz.typeset.items import Array, Fill, Item, Stroke, rectangle, turned
from viz.typeset.reading.colours import Colour

USUAL_HEAD = 2
# Plotly's pointed heads by number, each with its half width and the depth of its notch, for a length of 1.
_POINTED = {1: (0.3, 1.0), 2: (0.3, 0.85), 3: (0.36, 0.68), 4: (0.5, 0.68), 5: (0.5, 0.85)}
_DOT, _SQUARE = 6, 7
_BLUNT_RADIUS = 0.3
# The shaft stops this far inside a pointed head, whose tip it would blunt.
_SHAFT_INSET = 2 / 3


def _outline(head: int) -> Array | None:
    if head in _POINTED:
        half, notch = _POINTED[head]
        return np.array([[0, 0], [-1, half], [-notch, 0], [-1, -half]])
    if head == _DOT:
        angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
        return _BLUNT_RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    return _BLUNT_RADIUS * rectangle(-1, -1, 1, 1) if head == _SQUARE else None


@dataclass(frozen=True, eq=False)
class Arrow:
    """Lengths are points. Each pair is for the tip and then the tail. `offset` is where its text would rather be."""

    offset: Array
    shift: Array
    colour: Colour
    width: float
    heads: tuple[int, int]
    head_lengths: tuple[float, float]
    standoffs: tuple[float, float]

    def between(self, tip: Array, tail: Array) -> list[Item]:
        way = (tail - tip) / max(np.hypot(*(tail - tip)), 1e-9)
        shaft, heads = [], list[Item]()
        ends = zip((tip, tail), (way, -way), self.heads, self.head_lengths, self.standoffs, strict=True)
        for end, inward, head, length, standoff in ends:
            end = end + standoff * inward
            shaft.append(end + _SHAFT_INSET * length * inward if head in _POINTED else end)
            if (outline := _outline(head)) is not None:
                angle = float(np.degrees(np.arctan2(-inward[1], -inward[0])))
                heads.append(Fill([end + turned(outline * length, angle)], self.colour, "arrow"))
        return [Stroke([np.array(shaft)], self.colour, self.width, name="leader"), *heads]
