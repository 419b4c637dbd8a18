"""A finished figure: its items, and what it knows besides. A painter imports all that it needs from here."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from viz.typeset.items import (
    DASHES,
    SYMBOLS,
    Array,
    Dots,
    Fill,
    Gradient,
    Item,
    Shape,
    Spec,
    Stroke,
    Text,
    arrow_head,
    bounds,
    centred,
    merged,
    moved,
    paragraph,
    rectangle,
    turned,
    turning,
    with_parts,
)
from viz.typeset.overlay import Dragged, Handle, Plan, Plane, Probe
from viz.typeset.reading.colours import WHITE, Colour
from viz.typeset.space.scene_data import SceneData

__all__ = [
    "DASHES",
    "SYMBOLS",
    "Array",
    "Dots",
    "Fill",
    "Gradient",
    "Item",
    "Overlay",
    "Shape",
    "Sheet",
    "Spec",
    "Stroke",
    "Text",
    "arrow_head",
    "bounds",
    "centred",
    "merged",
    "moved",
    "paragraph",
    "rectangle",
    "turned",
    "turning",
    "with_parts",
]


@dataclass(frozen=True)
class Overlay:
    handles: Sequence[Handle] = ()
    probes: Sequence[Probe] = ()
    planes: Sequence[Plane] = ()
    # The bounds of each panel's ink, by the panel's name, before it was moved into place.
    extents: Mapping[str, Array] = field(default_factory=dict)
    scenes: Sequence[SceneData] = ()
    dragged: Sequence[Dragged] = ()

    def __add__(self, other: "Overlay") -> "Overlay":
        return Overlay(
            [*self.handles, *other.handles],
            [*self.probes, *other.probes],
            [*self.planes, *other.planes],
            {**self.extents, **other.extents},
            [*self.scenes, *other.scenes],
            [*self.dragged, *other.dragged],
        )

    def shifted(self, shift: Array) -> "Overlay":
        return Overlay(
            [handle.shifted(shift) for handle in self.handles],
            [probe.at(probe.points + shift) for probe in self.probes],
            [dataclasses.replace(plane, corners=plane.corners + shift) for plane in self.planes],
            self.extents,
            [scene.shifted(shift) for scene in self.scenes],
            [Dragged(each.items, each.handle.shifted(shift)) for each in self.dragged],
        )


@dataclass(frozen=True, eq=False)
class Sheet:
    """Items in the order of painting. `frame` is the data range across and up the whole sheet, where there is one."""

    width: float
    height: float
    items: Sequence[Item]
    background: Colour = WHITE
    frame: Array | None = None
    overlay: Overlay = field(default_factory=Overlay)
    plan: Plan = field(default_factory=Plan)
