"""Find the largest size at which a drawing fits its page. Type keeps its size, so several are tried."""

from typing import Protocol

import numpy as np

from viz.errors import ExportError
from viz.messages import Remedy
from viz.typeset.arranging.dragged import with_dragged_blocks
from viz.typeset.arranging.drawing import MARGIN, Drawing
from viz.typeset.arranging.text_blocks import TextBlocks
from viz.typeset.items import Array, Shape, bounds, merged
from viz.typeset.labels.gaps import cleared
from viz.typeset.overlay import Plan, SteadyPlan, ViewerPlan
from viz.typeset.reading.source import Source, get
from viz.typeset.sheet import Overlay, Sheet

# Only a drawing grows with its size; about this many ems of type around it do not.
_FIXED_EMS = 6
# Shares of the page's width: the room that a fit aims to leave, and the most that it may.
_AIMED_SPARE, _MOST_SPARE = 0.004, 0.012


class Layout(Protocol):
    """A way to draw a figure at any size. One that `stretches` takes a height apart from its width."""

    source: Source
    blocks: TextBlocks
    shapes: list[Shape]
    stretches: bool

    def first_size(self) -> Array:
        """An estimate of the size that fills the page."""

    def frame_height(self) -> float:
        """How tall the axes are at that size."""

    def draw(self, size: Array) -> Drawing: ...


def _growth(box: Array, spare: Array, layout: Layout, caution: float = 0.0) -> Array:
    """The factors, across and up, that would bring a drawing to fill its page."""
    page, extent = layout.source.page, box[1] - box[0]
    growing = np.maximum(extent - _FIXED_EMS * page.text, 0.4 * extent)
    factors = np.maximum(1 + (spare - _AIMED_SPARE * page.width) / growing - caution, 0.6)
    return factors if layout.stretches and page.height_mm else np.full(2, factors.min())


def _largest(layout: Layout, room: Array) -> tuple[Array, Drawing, Array]:
    """The size, the drawing and its bounds. Type keeps its size, so several are tried."""
    page, size = layout.source.page, layout.first_size()
    best: tuple[Array, Drawing, Array] | None = None
    too_large = np.full(2, np.inf)
    for trial in range(24):
        drawing = layout.draw(size)
        box = bounds(drawing.items)
        spare = room - (box[1] - box[0])
        if not (spare > -0.01).all():
            too_large = np.where(spare > -0.01, too_large, np.minimum(too_large, size))
        elif best is None or size.prod() > best[0].prod():
            best = size, drawing, box
        slack = spare.max() if layout.stretches and page.height_mm else spare.min()
        if best and (trial > 4 or (best[0] is size and slack < _MOST_SPARE * page.width)):
            break
        size = size * _growth(box, spare, layout, 0.01 * max(trial - 3, 0))
        if best and ((size >= too_large).any() or size.prod() <= best[0].prod()):
            size = best[0] * min((1 + (too_large / best[0]).min()) / 2, 1.2)
    if best is None:
        raise ExportError(
            f"This figure's text does not fit in {page.width_mm:g} mm by {page.max_height / 72 * 25.4:.0f} mm. Make it "
            "larger",
            Remedy(width_mm=...),
            ", or make the text smaller or shorter.",
        )
    return best


def fitted(layout: Layout) -> Sheet:
    """The largest drawing that fits the page.

    Set to a plan, it is drawn once. Should it then be a little too large, so is the sheet, and its plan is corrected.
    Under a steady plan the first axes have their corner at the origin, and the caller cuts the sheet to size.
    """
    source, first = layout.source, layout.first_size()
    page, plan = source.page, source.placing.plan
    room = np.array([page.width, page.max_height]) - 2 * MARGIN
    if isinstance(plan, SteadyPlan):
        drawing = layout.draw(first * plan.zoom)
        drawing = with_dragged_blocks(drawing.shifted(-drawing.area[0]))
        return Sheet(0, 0, merged(cleared(drawing.items)), source.background, None, drawing.overlay, plan)
    if plan is None:
        size, drawing, box = _largest(layout, room)
    else:
        size = first * plan.zoom
        drawing = layout.draw(size)
        box = bounds(drawing.items)
        spare = room - (box[1] - box[0])
        # The page keeps a slider's frames, and shows them in any order. So their size must not depend on that order.
        if isinstance(plan, ViewerPlan) or not -0.01 < spare.min() < 3 * _MOST_SPARE * page.width:
            size = size * _growth(box, spare, layout)
    places = {each.name: each.move_to(each.at) for each in drawing.overlay.handles if each.floats}
    plan = Plan((size / first).round(5).tolist(), places)
    least = np.array([page.width, page.max_height if page.height_mm else 0])
    whole = np.maximum(least, box[1] - box[0] + 2 * MARGIN - 0.01)
    drawing = drawing.shifted(whole / 2 - box.mean(axis=0))
    if drawing.overlay.dragged:
        drawing = with_dragged_blocks(drawing, np.array([MARGIN, whole[0] - MARGIN]), room[1])
        # A page of fixed height is left as it lies, if all is on it. Any other ends with its ink.
        bottom, top = bounds(drawing.items)[:, 1] + [-MARGIN, MARGIN]
        whole[1] = max(least[1], top - bottom - 0.01)
        drawing = drawing.shifted(np.array([0, max(min(whole[1] - top, 0), -bottom) if page.height_mm else -bottom]))
    items, frame = merged(cleared(drawing.items)), _frame(drawing.overlay, whole, source)
    return Sheet(float(whole[0]), float(whole[1]), items, source.background, frame, drawing.overlay, plan)


def _frame(overlay: Overlay, size: Array, source: Source) -> Array | None:
    """The first panel's data range across and up the whole sheet, if its axes are linear."""
    if not overlay.planes or "panels" in source.meta:
        return None
    plane = overlay.planes[0]
    if any(get(source.layout, f"{path}.type") == "log" for path in plane.axes):
        return None
    per_point = np.diff(plane.values, axis=0) / np.diff(plane.corners, axis=0)
    return plane.values[0] + (np.array([[0, 0], size]) - plane.corners[0]) * per_point
