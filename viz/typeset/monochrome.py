"""The black-and-white style: what colour told apart, dash and marker now do."""

import dataclasses
from collections.abc import Iterable, Sequence

import numpy as np

from viz.typeset.items import DASHES, SYMBOLS, Dots, Fill, Gradient, Item, Shape, Stroke, Text
from viz.typeset.reading.colours import BLACK, Colour, lightness
from viz.typeset.sheet import Sheet
from viz.typeset.space.scene_data import SceneData

# Dots are kept for lines that were dotted already.
_DASHES = [pattern for name, pattern in DASHES.items() if name != "dot"] + [(3, 1.4), (7, 1.6, 3, 1.6)]
_MID_GREY = (0.62, 0.62, 0.62, 1.0)


def _grey(colour: Colour) -> Colour:
    return (*[lightness(colour)] * 3, colour[3])


def _ink(colour: Colour) -> Colour:
    """Black, unless it was a faint grey, which means something of its own."""
    return _grey(colour) if lightness(colour) > 0.6 and not _is_coloured(colour) else (*BLACK[:3], colour[3])


def _is_coloured(colour: Colour) -> bool:
    return max(colour[:3]) - min(colour[:3]) > 0.25


def _own_colour(shape: Shape) -> Colour:
    """An open marker's colour is that of its edge."""
    return shape.edge if isinstance(shape, Dots) and not _is_coloured(shape.colour) else shape.colour


def _order(colours: Iterable[Colour]) -> dict[Colour, int]:
    return {colour: index for index, colour in enumerate(dict.fromkeys(c[:3] for c in colours if _is_coloured(c)))}


def monochrome(sheet: Sheet, shapes: Sequence[Shape]) -> Sheet:
    """`shapes` are the figure's own, in the order of its traces, which settles the pattern that each colour gets."""
    series = _order(_own_colour(shape) for shape in shapes if not isinstance(shape, Fill))
    # Colours along a scale are too many for patterns, and their bar explains them as greys.
    is_scale = any(isinstance(item, Fill) and item.name == "colour bar" for item in sheet.items)

    def restyled(item: Item) -> Item:
        if isinstance(item, Text):
            return dataclasses.replace(
                item, line=tuple(dataclasses.replace(r, colour=_ink(r.colour)) for r in item.line)
            )
        if isinstance(item, Fill):
            colour, own = _ink(item.colour) if item.name == "arrow" else _grey(item.colour), item.gradient
            return dataclasses.replace(item, colour=colour, gradient=own and Gradient(own.angle, *map(_grey, own[1:])))
        if is_scale and item.name != "axis":
            edge = {"edge": _grey(item.edge)} if isinstance(item, Dots) else {}
            return dataclasses.replace(item, colour=_grey(item.colour), **edge)  # type: ignore[arg-type]
        index = 0 if item.name == "leader" else series.get(_own_colour(item)[:3], 0)
        if isinstance(item, Stroke):
            return dataclasses.replace(item, colour=_ink(item.colour), dash=item.dash or _DASHES[index % len(_DASHES)])
        if item.is_own_symbol and _is_coloured(item.edge) and item.colour[:3] not in (item.edge[:3], (1, 1, 1)):
            # A pale fill, as its own grey, would pass for an open marker.
            return dataclasses.replace(item, colour=_MID_GREY, edge=_ink(item.edge))
        is_free = item.symbol == "circle" and not item.is_own_symbol
        symbol = list(SYMBOLS)[index % len(SYMBOLS)] if is_free else item.symbol
        return dataclasses.replace(item, colour=_ink(item.colour), edge=_ink(item.edge), symbol=symbol)

    def restyled_scene(scene: SceneData) -> SceneData:
        meshes = [
            dataclasses.replace(mesh, colours=np.array([_grey(c) for c in mesh.colours]).reshape(-1, 4), graded=None)
            for mesh in scene.meshes
        ]
        labels = [dataclasses.replace(label, items=list(map(restyled, label.items))) for label in scene.labels]
        return dataclasses.replace(scene, meshes=meshes, labels=labels, shapes=list(map(restyled, scene.shapes)))  # type: ignore[arg-type]

    overlay = dataclasses.replace(sheet.overlay, scenes=[restyled_scene(scene) for scene in sheet.overlay.scenes])
    return dataclasses.replace(sheet, items=[restyled(item) for item in sheet.items], overlay=overlay)
