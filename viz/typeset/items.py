"""The few things that a finished figure is made of. On a sheet, lengths are points and y runs up."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viz.style.meta import Spec as Spec
from viz.typeset.reading.colours import Colour
from viz.typeset.text import Line, line_width

Array = NDArray[Any]

# Lengths of ink and gap, in line widths.
DASHES: dict[str, tuple[float, ...]] = {
    "solid": (),
    "dash": (4.5, 2.2),
    "dashdot": (5.5, 1.8, 1.2, 1.8),
    "longdash": (9, 2.4),
    "longdashdot": (10, 1.8, 1.2, 1.8, 1.2, 1.8),
    "dot": (1.6, 2),
}
# Plotly's symbols, each with matplotlib's marker and the factor that makes it as large.
SYMBOLS = {
    "circle": ("o", 1.0),
    "square": ("s", 1.0),
    "triangle-up": ("^", 1.12),
    "diamond": ("D", 0.92),
    "triangle-down": ("v", 1.12),
    "cross": ("P", 1.2),
    "x": ("X", 1.15),
    "star": ("*", 1.4),
    "triangle-left": ("<", 1.12),
    "triangle-right": (">", 1.12),
    "pentagon": ("p", 1.0),
    "hexagon": ("h", 1.0),
}


class Gradient(NamedTuple):
    """A colour that changes evenly across a fill, from its first point to its last in the direction of `angle`."""

    angle: float
    start: Colour
    end: Colour

    def ends(self, parts: Sequence[Array]) -> Array:
        """The points at which it has its two colours."""
        way, points = turned([1, 0], self.angle), np.concatenate(parts)
        reaches = (points - points.mean(axis=0)) @ way
        return points.mean(axis=0) + np.outer([reaches.min(), reaches.max()], way)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Ink:
    # It belongs to a 3D scene, so a viewer draws it afresh when the scene is turned.
    turns: bool = False
    # It lies on a scene's solid, and is hidden on the far side.
    on_solid: bool = False


@dataclass(frozen=True, eq=False)
class Stroke(_Ink):
    parts: Sequence[Array]
    colour: Colour
    width: float
    dash: tuple[float, ...] = ()
    name: str = ""


@dataclass(frozen=True, eq=False)
class Fill(_Ink):
    """Closed rings, filled as one shape so that no seam shows between them.

    A painter that has no gradients uses `colour`, which is the middle one.
    """

    parts: Sequence[Array]
    colour: Colour
    name: str = ""
    gradient: Gradient | None = None


@dataclass(frozen=True, eq=False)
class Dots(_Ink):
    parts: Sequence[Array]
    colour: Colour
    size: float
    symbol: str
    edge: Colour
    edge_width: float
    name: str = ""
    # The symbol has a meaning of its own, which the black-and-white style must leave alone.
    is_own_symbol: bool = False


@dataclass(frozen=True, eq=False)
class Text(_Ink):
    """One line. `at` is on its baseline, `align` of the way along it; `angle` is anticlockwise, in degrees."""

    line: Line
    at: Array
    align: float = 0.0
    angle: float = 0.0

    @cached_property
    def width(self) -> float:
        return line_width(self.line)

    @property
    def span(self) -> tuple[float, float]:
        """How far the type reaches under and over the baseline."""
        return (
            min(run.rise - 0.212 * run.set_size for run in self.line),
            max(run.rise + 0.905 * run.set_size for run in self.line),
        )

    @cached_property
    def outline(self) -> Array:
        """The corners of its box, from `at`."""
        (low, high), width = self.span, self.width
        return turned(rectangle(-self.align * width, low, (1 - self.align) * width, high), self.angle)

    @property
    def corners(self) -> Array:
        return self.at + self.outline


Shape = Stroke | Fill | Dots
Item = Shape | Text


def rectangle(left: float, bottom: float, right: float, top: float) -> Array:
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top]], float)


def turned(points: ArrayLike, angle: float) -> Array:
    if not angle:
        return np.asarray(points, float)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return np.asarray(points, float) @ np.array([[cos, sin], [-sin, cos]])


def with_parts(shape: Any, parts: Sequence[Array]) -> Any:
    # Many times quicker than dataclasses.replace, and called for every shape in every frame.
    changed = object.__new__(type(shape))
    changed.__dict__.update(shape.__dict__, parts=parts)
    return changed


def turning(item: Item) -> Item:
    changed = object.__new__(type(item))
    changed.__dict__.update(item.__dict__, turns=True)
    return changed


def moved(items: Iterable[Item], shift: ArrayLike, scale: ArrayLike = 1.0, angle: float = 0.0) -> list[Item]:
    """Positions are scaled, turned and shifted; sizes of type, lines and markers stay."""
    offset, factor = np.asarray(shift, float), np.asarray(scale, float)
    is_shift = not angle and factor.tolist() in (1, [1, 1])

    def place(points: Array) -> Array:
        return points + offset if is_shift else turned(points * factor, angle) + offset

    found: list[Item] = []
    for item in items:
        if isinstance(item, Text):
            text = Text(item.line, place(item.at), item.align, item.angle + angle, turns=item.turns)
            if not angle:  # Its outline is as it was, and measuring is slow.
                text.__dict__["outline"] = item.outline
            found.append(text)
        else:
            found.append(with_parts(item, [place(part) for part in item.parts]))
    return found


def bounds(items: Iterable[Item]) -> Array:
    """[[left, bottom], [right, top]] of all the ink."""
    points: list[Array] = []
    counts, reaches = [], []
    for item in items:
        parts = [item.corners] if isinstance(item, Text) else item.parts
        points += parts
        counts.append(sum(map(len, parts)))
        if isinstance(item, Dots):
            reaches.append(0.65 * item.size)
        else:
            reaches.append(item.width / 2 if isinstance(item, Stroke) else 0.0)
    if not sum(counts):
        return np.zeros((2, 2))
    # numpy finds the least of a long row far quicker than that of a long column.
    joined = np.concatenate(points).T.copy()
    if not any(reaches):
        return np.array([joined.min(axis=1), joined.max(axis=1)])
    reach = np.repeat(reaches, counts)
    return np.array([(joined - reach).min(axis=1), (joined + reach).max(axis=1)])


def paragraph(lines: Sequence[Line], align: float = 0.0) -> list[Item]:
    """Lines one under another, starting at the origin."""
    leading = 1.36 if any(run.script for line in lines for run in line) else 1.22
    drops = itertools.accumulate(leading * line[0].size for line in lines)
    return [Text(line, np.array([0, -drop]), align) for line, drop in zip(lines, drops, strict=True)]


def centred(items: Sequence[Item]) -> tuple[list[Item], Array]:
    """The items around the origin, and their width and height."""
    low, high = bounds(items)
    return moved(items, -(low + high) / 2), high - low


def arrow_head(tip: Array, direction: Array, length: float, colour: Colour) -> Fill:
    angle = float(np.degrees(np.arctan2(direction[1], direction[0])))
    return Fill([tip + turned(np.array([[0, 0], [-1, 0.3], [-0.85, 0], [-1, -0.3]]) * length, angle)], colour, "arrow")


def merged(items: Iterable[Item]) -> list[Item]:
    """Neighbouring lines or dots of one style as one item, which draws faster."""
    found: list[Item] = []
    last = None
    for item in items:
        style = {**vars(item), "parts": None} if isinstance(item, Stroke | Dots) else None
        if style is not None and style == last:
            found[-1] = with_parts(item, [*found[-1].parts, *item.parts])  # type: ignore[union-attr]
        elif isinstance(item, Text) or item.parts:
            found.append(item)
            last = style
    return found
