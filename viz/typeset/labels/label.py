"""Text that belongs to a point or a line."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from viz.typeset.items import Array, Item
from viz.typeset.labels.arrows import Arrow
from viz.typeset.labels.pins import Pin
from viz.typeset.reading.colours import Colour

_POINTS_COMPARED = 120


@dataclass(frozen=True, eq=False)
class Label:
    """Text for a point. `side` is where it would rather be, as (-1 to 1, -1 to 1); it may slide `along` a line.

    An `arrow` joins it to the point. With a `pin`, it stands there and looks for no better place. One that
    `is_inline` stands in a gap of its line and is turned with it, or is left out. `rivals` are lines that it could
    be taken to name. A dimension `spans` two points, and has an arrow from one to the other, on its own side.
    """

    point: Array
    items: Sequence[Item]
    side: tuple[float, float]
    colour: Colour
    along: Array | None = None
    arrow: Arrow | None = None
    name: str = ""
    pin: Pin | None = None
    is_inline: bool = False
    rivals: Sequence[Array] = ()
    spans: Array | None = None
    # The way that its face of a solid looks, if it is on one.
    outward: Array | None = None

    def placed(self, place: Callable[[Array], Array]) -> "Label":
        """With its points taken from shares of the axes to the sheet."""
        along = None if self.along is None else place(self.along)
        pin = self.pin and dataclasses.replace(self.pin, at=place(self.pin.at))
        spans = None if self.spans is None else place(self.spans)
        return dataclasses.replace(self, point=place(self.point), along=along, pin=pin, spans=spans)

    def among(self, labels: Sequence["Label"]) -> "Label":
        """With the lines of the other labels of its layer and colour as its rivals."""

        def look(label: "Label") -> tuple[str, Colour]:
            return label.name.partition("-")[0], label.colour

        alike = [other for other in labels if other is not self and look(other) == look(self)]
        rivals = [other.along for other in alike if other.along is not None]
        return dataclasses.replace(self, rivals=rivals) if rivals else self

    def misleads(self, centres: Array, size: Array) -> Array:
        """Whether, at each of these places, it is nearer to a rival than to its own line."""
        if self.along is None or not self.rivals:
            return np.zeros(len(centres), bool)

        def distances(line: Array) -> Array:
            offsets = np.abs(centres[:, None] - evenly_along(line, _POINTS_COMPARED))
            return np.hypot(np.maximum(offsets[..., 0] - size[0] / 2, 0), offsets[..., 1]).min(axis=1)

        return np.min([distances(line) for line in self.rivals], axis=0) < distances(self.along)


def evenly_along(line: Array, count: int) -> Array:
    reach = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
    return np.column_stack([np.interp(np.linspace(reach[-1], 0, count), reach, column) for column in line.T])
