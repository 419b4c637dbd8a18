"""A drawn panel before it is put on a page, and several in a grid."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from viz.typeset.items import Array, Item, bounds, moved
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.overlay import Plane, Probe
from viz.typeset.sheet import Overlay
from viz.typeset.space.scene_data import SceneData

# Points of clear paper around a figure.
MARGIN = 2.0


@dataclass(frozen=True, eq=False)
class Drawing:
    """`area` is the rectangle that its axes enclose. One that is held steady has an `extent`, whatever its ink."""

    items: list[Item]
    area: Array
    overlay: Overlay = field(default_factory=Overlay)
    extent: Array | None = None

    @property
    def box(self) -> Array:
        """The room that it takes up."""
        return bounds(self.items) if self.extent is None else self.extent

    def shifted(self, shift: Array) -> "Drawing":
        extent = None if self.extent is None else self.extent + shift
        return Drawing(moved(self.items, shift), self.area + shift, self.overlay.shifted(shift), extent)

    def with_more(self, items: Sequence[Item], overlay: Overlay) -> "Drawing":
        extent = self.extent
        if extent is not None and items:
            extent = enclosing([extent, bounds(items)])
        return Drawing([*self.items, *items], self.area, self.overlay + overlay, extent)


def enclosing(boxes: Sequence[Array]) -> Array:
    corners = np.array(boxes)
    return np.array([corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)])


def panel_drawing(
    placer: LabelPlacer,
    name: str,
    area: Array,
    probes: Sequence[Probe],
    planes: Sequence[Plane],
    scenes: Sequence[SceneData] = (),
) -> Drawing:
    extents = {placer.placing.full_name(name): placer.extent}
    overlay = Overlay(placer.handles, probes, planes, extents, scenes, placer.dragged)
    return Drawing(placer.items, area, overlay, placer.placing.extent(name))


def in_grid(drawings: Sequence[Drawing], columns: Array, rows: Array, gap: float) -> Drawing:
    """Drawings with their origins in line, `gap` apart. Columns count to the right, and rows upwards."""
    boxes, shifts = np.array([drawing.box for drawing in drawings]), np.zeros((len(drawings), 2))
    for axis, places in enumerate((columns, rows)):
        reached = None
        for place in np.unique(places):
            members = places == place
            shift = 0 if reached is None else reached + gap - boxes[members, 0, axis].min()
            shifts[members, axis], reached = shift, shift + boxes[members, 1, axis].max()
    placed = [each.shifted(shift) if shift.any() else each for each, shift in zip(drawings, shifts, strict=True)]
    extents = [each.extent for each in placed if each.extent is not None]
    return Drawing(
        [item for each in placed for item in each.items],
        enclosing([each.area for each in placed]),
        sum((each.overlay for each in placed), Overlay()),
        enclosing(extents) if extents else None,
    )
