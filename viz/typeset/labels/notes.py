"""Annotations as blocks of text and as labels. Ours find a clear place, and a user's stay where they were put."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from viz.typeset.items import Array, Fill, Item, Spec, Stroke, Text, bounds, moved, paragraph, rectangle
from viz.typeset.labels.arrows import USUAL_HEAD, Arrow
from viz.typeset.labels.label import Label
from viz.typeset.labels.pins import Pin, anchor_share
from viz.typeset.reading.colours import Colour, parse_colour
from viz.typeset.reading.source import Source
from viz.typeset.text import wrap

_ALIGN = {"left": 0.0, "center": 0.5, "right": 1.0}
AWAY_FROM = {"left": 1, "right": -1, "bottom": 1, "top": -1}
_PADDING_EMS, _HEAD_EMS = 0.25, 0.6
_ARROW_PX = 0.8
_USUAL_TAIL = {"ax": -10, "ay": -30}
_KEY_CORNERS = ((0, 1), (1, 1))
_STYLE_NOTE = "note-"


def _faded_colour(colour: Colour, opacity: float) -> Colour:
    return (*colour[:3], colour[3] * opacity)


def _faded(item: Item, opacity: float) -> Item:
    if isinstance(item, Text):
        line = tuple(dataclasses.replace(run, colour=_faded_colour(run.colour, opacity)) for run in item.line)
        return dataclasses.replace(item, line=line)
    return dataclasses.replace(item, colour=_faded_colour(item.colour, opacity))


def boxed(items: Sequence[Item], padding: float, fill: str | None, edge: str | None, width: float) -> list[Item]:
    """The items on a background and in a border, where those have a colour."""
    box = rectangle(*(bounds(items) + padding * np.array([[-1], [1]])).ravel())
    behind: list[Item] = [Fill([box], parse_colour(fill))] if fill else []
    if edge and width:
        # It runs on past its first corner, which would otherwise have a notch.
        behind.append(Stroke([box[[0, 1, 2, 3, 0, 1]]], parse_colour(edge), width, name="border"))
    return [*behind, *items]


def text_block(source: Source, note: Spec, widest: float) -> list[Item]:
    """An annotation's text, with any box around it."""
    lines = wrap(source.lines(note.get("text", "new text"), note.get("font")), widest)
    items = paragraph(lines, _ALIGN[note.get("align", "center")])
    if not lines or not note.keys() & {"bordercolor", "bgcolor", "textangle", "opacity"}:
        return items
    padding = _PADDING_EMS * source.page.text + (note.get("borderpad", 1) - 1) * source.page.per_px
    pixels = note.get("borderwidth", 1)
    items = boxed(items, padding, note.get("bgcolor"), note.get("bordercolor"), pixels and source.line_width(pixels))
    if "opacity" in note:
        items = [_faded(item, note["opacity"]) for item in items]
    return moved(items, 0, angle=-float(note.get("textangle", 0)))


def _shift(source: Source, note: Spec) -> Array:
    return np.array([note.get("xshift", 0), note.get("yshift", 0)]) * source.page.per_px


def pin_of(source: Source, note: Spec, at: Array) -> Pin:
    """Where Plotly puts a note's text when its anchor is `at` a place."""
    anchor = np.full(2, 0.5)
    for index, axis in enumerate("xy"):
        ref = note.get(f"{axis}ref", axis)
        is_in_frame = (ref == "paper" or ref.endswith("domain")) and not note.get("showarrow", True)
        anchor[index] = anchor_share(note.get(f"{axis}anchor"), at[index] if is_in_frame else 0.5)
    margin = (note.get("borderpad", 1) + note.get("borderwidth", 1)) * source.page.per_px
    return Pin(at, anchor, _shift(source, note) + (1 - 2 * anchor) * margin)


def frame_pin(source: Source, note: Spec) -> Pin | None:
    """The place of a note that belongs to the frame and not to a point. A key of ours in its corner has none."""
    at = note.get("x", 0.5), note.get("y", 0.5)
    if note.get("name") in source.meta.get("keys", ()) and at in _KEY_CORNERS:
        return None
    return pin_of(source, note, np.array(at, float))


def _arrow(source: Source, note: Spec, colour: Colour) -> Arrow:
    per_px, pixels = source.page.per_px, note.get("arrowwidth", _ARROW_PX)
    # A head grows with its shaft, but more slowly than on screen, where a thin one's is very small.
    length = _HEAD_EMS * source.page.text * max(pixels, 1) ** 0.5
    sides = note.get("arrowside", "end")
    tip_head = note.get("arrowhead", USUAL_HEAD) if "end" in sides else 0
    tail_head = note.get("startarrowhead", USUAL_HEAD) if "start" in sides else 0
    tail = _USUAL_TAIL | note
    is_in_pixels = [note.get(f"a{axis}ref", "pixel") == "pixel" for axis in "xy"]
    return Arrow(
        np.where(is_in_pixels, [tail["ax"], -tail["ay"]], 0) * per_px,
        _shift(source, note),
        _faded_colour(colour, note.get("opacity", 1)),
        source.line_width(pixels),
        (tip_head, tail_head),
        (length * note.get("arrowsize", 1), length * note.get("startarrowsize", 1)),
        (note.get("standoff", 0) * per_px, note.get("startstandoff", 0) * per_px),
    )


def _floats(source: Source, note: Spec) -> bool:
    name = note.get("name", "")
    if name.startswith(_STYLE_NOTE):
        return True
    if note.get("showarrow", True):
        return not note.keys() & {"ax", "ay", "xanchor", "yanchor"}
    return _has_our_shift(source, note)


def _has_our_shift(source: Source, note: Spec) -> bool:
    ours = source.meta.get("labels", {}).get(note.get("name", ""), ())
    return list(ours) == [note.get("xshift"), note.get("yshift")]


def label_of(
    source: Source, note: Spec, items: Sequence[Item], point: Array, tail: Array, *, may_float: bool = True
) -> Label:
    """`tail` is where an arrow starts, before any offset in pixels."""
    shifts = {} if _has_our_shift(source, note) else note  # Our own shifts are for Plotly's view alone.
    across, up = (
        AWAY_FROM.get(note.get(f"{axis}anchor", ""), float(np.sign(shifts.get(f"{axis}shift", 0)))) for axis in "xy"
    )
    colour = parse_colour(note["arrowcolor"]) if note.get("arrowcolor") else source.style(note.get("font")).colour
    arrow = _arrow(source, note, colour) if note.get("showarrow", True) else None
    pin = None
    if not (may_float and _floats(source, note)):
        pin = pin_of(source, note, tail if arrow else point)
        if arrow:
            pin = dataclasses.replace(pin, shift=pin.shift + arrow.offset)
    return Label(point, items, (across, up), colour, None, arrow, note.get("name", ""), pin)
