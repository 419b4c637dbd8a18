"""A dimension mark, as a draughtsman draws it: an arrow with two heads, beside the length that it measures."""

import dataclasses

import numpy as np

from viz.typeset.items import Item, Stroke, arrow_head
from viz.typeset.labels.label import Label

# In ems: from the length to its arrow, to the end of the lines that lead out to it, and a head's length.
_OFFSET, _OVERSHOOT, _HEAD = 0.6, 0.25, 0.5


def dimension_mark(label: Label, em: float, width: float) -> tuple[list[Item], Label]:
    """The mark of a label that is placed on the sheet, and the label moved out to its arrow."""
    assert label.spans is not None
    start, end = label.spans
    length = float(np.hypot(*(end - start)))
    if length < width:
        return [], label
    along = (end - start) / length
    across = np.array([along[1], -along[0]])
    across *= em if across @ label.side >= 0 else -em
    ends, head = label.spans + _OFFSET * across, _HEAD * em
    # Heads that have no room between the ends stand outside them, and point in.
    is_short = length < 2.3 * head
    reach = 1.7 * head if is_short else -0.6 * head
    lines = [np.array([point + 0.15 * across, point + (_OFFSET + _OVERSHOOT) * across]) for point in label.spans]
    lines.append(ends + np.outer([-reach, reach], along))
    ways = (along, -along) if is_short else (-along, along)
    heads = [arrow_head(tip, way, head, label.colour) for tip, way in zip(ends, ways, strict=True)]
    moved = dataclasses.replace(label, point=ends.mean(axis=0) + _OVERSHOOT * across)
    return [Stroke(lines, label.colour, width, name="leader"), *heads], moved
