"""A 3D scene in its unit cube, kept beside its sheet so that a viewer can project it from another side."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from viz.typeset.items import Array, Item, Shape
from viz.typeset.labels.label import Label
from viz.typeset.overlay import Probe
from viz.typeset.reading.colours import Colour
from viz.typeset.space.meshes import Mesh

# The name of the clear shape that keeps the place of a solid that is left to the viewer. The page looks for it.
UNPAINTED = "unpainted-solid"


@dataclass(frozen=True, eq=False)
class AxisData:
    """Each tick is its share of the axis, and its label."""

    ticks: Sequence[tuple[float, Sequence[Item]]]
    title: Sequence[Item]


@dataclass(frozen=True, eq=False)
class SceneData:
    # On the sheet: the cube's origin and the ends of its three axes, and the bounds of all that the scene drew.
    corners: Array
    extent: Array
    # The lengths of the cube's sides, and the depth axis's angle and scale in the oblique view from each side.
    box: Array
    sides: Mapping[str, Sequence[float]]
    em: float
    ink: Colour
    meshes: Sequence[Mesh]
    shapes: Sequence[Shape]
    labels: Sequence[Label]
    axes: Sequence[AxisData]
    probes: Sequence[Probe]
    is_unpainted: bool = False

    def shifted(self, shift: Array) -> "SceneData":
        return dataclasses.replace(self, corners=self.corners + shift, extent=self.extent + shift)
