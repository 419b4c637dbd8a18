"""A flattened figure back to a sheet, after a user's edits."""

import dataclasses

import numpy as np

from viz.typeset.axes import Scale
from viz.typeset.presets import PT_PER_PX
from viz.typeset.sheet import (
    Array,
    Item,
    Sheet,
    Spec,
    Stroke,
    bounds,
    centred,
    moved,
    paragraph,
)
from viz.typeset.source import CannotDrawError, Source
from viz.typeset.text import wrap
from viz.typeset.traces import TraceReader, text_block

_SHARES = {"left": 0, "bottom": 0, "right": 1, "top": 1}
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
    items = moved(content.shapes, 0, size)
    for label in content.labels:
        block, extent = centred(label.items)
        items += moved(block, label.point * size + np.array(label.side) * (extent / 2 + 3 * zoom))
    for note in source.layout.get("annotations", ()):
        items += _note(source, note, scales, size) if note.get("visible", True) else []
    title = paragraph(wrap(source.title(source.layout, 1.15), size[0] - 4), 0.5)
    band = np.ptp(bounds(title)[:, 1]) + 4 * bool(title)
    items += moved(title, [size[0] / 2, size[1] + 2 - bounds(title)[0, 1]])
    return Sheet(size[0], size[1] + band, items, source.background)


def _note(source: Source, note: Spec, scales: list[Scale], size: Array) -> list[Item]:
    shares = [
        scale.share(note.get(axis, 0)) if note.get(f"{axis}ref", axis) == axis else note.get(axis, 0.5)
        for axis, scale in zip("xy", scales, strict=True)
    ]
    point = shares * size + np.array([note.get("xshift", 0), note.get("yshift", 0)]) * source.page.per_px
    block, extent = centred(text_block(source, note, size[0]))
    anchor = np.array([_SHARES.get(note.get(f"{axis}anchor", ""), 0.5) for axis in "xy"])
    if not note.get("showarrow", True):
        return moved(block, point + (0.5 - anchor) * extent)
    offset = np.array([note.get("ax", -10), -note.get("ay", -30)]) * source.page.per_px
    inside = min((extent / 2 / np.maximum(np.abs(offset), 1e-9)).min(), 1)
    leader = Stroke([np.array([point, point + offset * (1 - inside)])], source.ink, source.line_width(1))
    return [leader, *moved(block, point + offset)]
