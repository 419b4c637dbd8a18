"""Lay the blocks that a user has dragged on a drawing that already fits its page."""

import dataclasses

import numpy as np

from viz.typeset.arranging.drawing import Drawing
from viz.typeset.items import Array, Fill, bounds, moved
from viz.typeset.labels.placement import VACATED


def with_dragged_blocks(drawing: Drawing, sides: Array | None = None, tallest: float = np.inf) -> Drawing:
    """Each block goes where it was dropped, or else as near as it can between the page's `sides` and in its height."""
    overlay = drawing.overlay
    if not overlay.dragged:
        return drawing
    items = [item for item in drawing.items if not (isinstance(item, Fill) and item.name == VACATED)]
    handles = {}
    for block in overlay.dragged:
        handle, ink = block.handle, bounds(items)
        left, right = (-np.inf, np.inf) if sides is None else sides
        least = np.array([left, ink[1, 1] - tallest]) - handle.box[0]
        most = np.array([right, ink[0, 1] + tallest]) - handle.box[1]
        shift = np.maximum(np.minimum(most, 0), least)
        handles[handle.name] = dataclasses.replace(handle.shifted(shift), path=handle.path)
        items += moved(block.items, handle.at + shift)
    placed = [handles.get(each.name, each) for each in overlay.handles]
    return dataclasses.replace(drawing, items=items, overlay=dataclasses.replace(overlay, handles=placed, dragged=()))
