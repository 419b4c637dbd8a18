"""Cut a gap in any line that runs through text."""

import itertools
from collections.abc import Sequence

import numpy as np

from viz.typeset.items import Array, Item, Stroke, Text, turned, with_parts
from viz.typeset.plane.clipping import outside_box

# A line stops this many points short of text.
_CLEARANCE = 0.6


def _around(line: Array, texts: Sequence[Text]) -> list[Array]:
    parts = [line]
    for text in texts:
        box = turned(text.corners, -text.angle)[[0, 2]] + [[-_CLEARANCE, 0], [_CLEARANCE, 0]]
        parts = [turned(kept, text.angle) for part in parts for kept in outside_box(turned(part, -text.angle), *box)]
    return parts


def _meeting(lines: Sequence[Array], texts: Sequence[Text]) -> Array:
    """Whether each line may pass through each text's box. All are tested at once, as few ever do."""
    corners = np.array([text.corners for text in texts])
    low, high = corners.min(axis=1) - _CLEARANCE, corners.max(axis=1) + _CLEARANCE
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    points = np.concatenate(lines)
    is_segment = owners[1:] == owners[:-1]
    starts, ends, owners = points[:-1][is_segment], points[1:][is_segment], owners[1:][is_segment]
    near = np.ones((len(texts), len(starts)), bool)
    for axis in (0, 1):
        near &= np.minimum(starts[:, axis], ends[:, axis]) < high[:, axis, None]
        near &= np.maximum(starts[:, axis], ends[:, axis]) > low[:, axis, None]
    text, segment = np.nonzero(near)
    step, offsets = ends[segment] - starts[segment], corners[text] - starts[segment, None]
    sides = offsets[..., 0] * step[:, None, 1] - offsets[..., 1] * step[:, None, 0]
    slack = _CLEARANCE * np.hypot(*step.T)
    crosses = (sides.min(axis=1) < slack) & (sides.max(axis=1) > -slack)
    meeting = np.zeros((len(lines), len(texts)), bool)
    meeting[owners[segment[crosses]], text[crosses]] = True
    return meeting


def cutting_firm_lines(items: Sequence[Item], texts: Sequence[Text], firm: float) -> Array:
    """Whether each of these places for a label on a line would cut another line, at least `firm` wide."""
    kinds: dict[tuple[float, str], list[Array]] = {}
    for item in items:
        if isinstance(item, Stroke) and item.parts and item.name != "grid":
            kinds.setdefault((item.width, item.name), []).extend(item.parts)
    met = {kind: _meeting(kinds[kind], texts).any(axis=0) for kind in sorted(kinds)}
    # The label's own line is the thinnest that runs through every place.
    own = next((kind for kind in met if met[kind].all()), None)
    cut = np.zeros(len(texts), bool)
    for (width, name), is_met in met.items():
        if width >= firm and (width, name) != own:
            cut |= is_met
    return cut


def cleared(items: Sequence[Item]) -> list[Item]:
    """The items, with a gap in any line that still runs through text."""
    texts = [item for item in items if isinstance(item, Text)]
    lines = [part for item in items if isinstance(item, Stroke) for part in item.parts]
    if not texts or not lines:
        return list(items)
    meeting, found = iter(_meeting(lines, texts).tolist()), []
    for item in items:
        if isinstance(item, Stroke):
            crossed = [list(itertools.compress(texts, next(meeting))) for _ in item.parts]
            if any(crossed):
                pairs = zip(item.parts, crossed, strict=True)
                item = with_parts(item, [kept for part, over_it in pairs for kept in _around(part, over_it)])
        found.append(item)
    return found
