"""A flattened figure back to a sheet, after a user's edits."""

import dataclasses

import numpy as np

from viz.typeset.arranging.text_blocks import title_block
from viz.typeset.axes.scales import Scale
from viz.typeset.items import Array, Item, Spec, bounds, centred, moved
from viz.typeset.labels.notes import label_of, text_block
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.presets import PT_PER_PX
from viz.typeset.reading.source import CannotDrawError, Source
from viz.typeset.reading.traces import TraceReader
from viz.typeset.sheet import Sheet

BASE_PX = 12


def from_flat(source: Source) -> Sheet:
    """Everything stays where it is, and grows or shrinks with the page."""
    if source.layout.get("shapes"):
        raise CannotDrawError("A layout shape on a flattened figure")
    zoom = source.page.width / source.meta["flat_width"]
    source.page = dataclasses.replace(
        source.page, text=BASE_PX * PT_PER_PX * zoom, smallest_text=0, thinnest_line=0, screen_text=BASE_PX
    )
    scales = [Scale(source.part(f"{axis}axis")) for axis in "xy"]
    size = np.array([source.page.width, source.page.width * scales[1].span / scales[0].span])
    content = TraceReader(source, scales).read(source.traces)
    items = [*moved(content.shapes, 0, size), *(caps.at_size(size) for caps in content.caps)]
    for label in content.labels:
        block, extent = centred(label.items)
        items += moved(block, label.point * size + np.array(label.side) * (extent / 2 + 3 * zoom))
    for note in source.layout.get("annotations", ()):
        items += _note(source, note, scales, size) if note.get("visible", True) else []
    across = np.array([2, size[0] - 2])
    title = title_block(source, size[0] - 4, across, across, size[1] + 2)
    band = np.ptp(bounds(title)[:, 1]) + 4 if title else 0
    items += title
    return Sheet(size[0], size[1] + band, items, source.background)


def _note(source: Source, note: Spec, scales: list[Scale], size: Array) -> list[Item]:
    point, tail = np.zeros(2), np.zeros(2)
    for index, (axis, scale) in enumerate(zip("xy", scales, strict=True)):
        is_value = note.get(f"{axis}ref", axis) == axis
        point[index] = tail[index] = scale.share(note.get(axis, 0)) if is_value else note.get(axis, 0.5)
        if (ref := note.get(f"a{axis}ref", "pixel")) != "pixel" and f"a{axis}" in note:
            tail[index] = scale.share(note[f"a{axis}"]) if ref == axis else note[f"a{axis}"]
    label = label_of(source, note, text_block(source, note, size[0]), point, tail, may_float=False)
    placer = LabelPlacer([], source.page.text, np.array([[0, 0], size]))
    placer.place(label.placed(lambda shares: shares * size), source.line_width(1))
    return placer.items
