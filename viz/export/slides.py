"""Paint sheets as PowerPoint slides, with shapes that can be edited and text that can be typed in."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from viz.export.markers import outlines_of
from viz.export.slide_master import empty_deck
from viz.typeset.presets import PRESETS
from viz.typeset.reading.colours import Colour
from viz.typeset.sheet import Array, Dots, Fill, Item, Sheet, Stroke, Text, moved
from viz.typeset.text import plain_letters

# DrawingML's units: lengths for each point, angles for each degree, and a whole for shares.
_EMU, _DEGREE, _WHOLE = 12_700, 60_000, 100_000
_BLANK_LAYOUT = 6
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
_BASELINES = {-1: "-25000", 1: "30000"}


def _rgb(colour: Colour) -> str:
    return bytes(round(255 * channel) for channel in colour[:3]).hex().upper()


def _colour(colour: Colour) -> str:
    return f'<a:srgbClr val="{_rgb(colour)}"><a:alpha val="{round(colour[3] * _WHOLE)}"/></a:srgbClr>'


def _solid(colour: Colour) -> str:
    return f"<a:solidFill>{_colour(colour)}</a:solidFill>" if colour[3] else "<a:noFill/>"


def _line(colour: Colour, width: float, dash: Sequence[float] = ()) -> str:
    if not width:
        return "<a:ln><a:noFill/></a:ln>"
    pairs = zip(dash[::2], dash[1::2], strict=False)
    steps = "".join(f'<a:ds d="{round(ink * _WHOLE)}" sp="{round(gap * _WHOLE)}"/>' for ink, gap in pairs)
    pattern = steps and f"<a:custDash>{steps}</a:custDash>"
    return f'<a:ln w="{round(width * _EMU)}" cap="flat">{_solid(colour)}{pattern}<a:round/></a:ln>'


def _look(shape: Stroke | Fill | Dots) -> str:
    if isinstance(shape, Stroke):
        return "<a:noFill/>" + _line(shape.colour, shape.width, shape.dash)
    if isinstance(shape, Dots):
        return _solid(shape.colour) + _line(shape.edge, shape.edge_width)
    if not (gradient := shape.gradient):
        return _solid(shape.colour) + _line(shape.colour, 0)
    stops = f'<a:gs pos="0">{_colour(gradient.start)}</a:gs><a:gs pos="{_WHOLE}">{_colour(gradient.end)}</a:gs>'
    way = f'<a:lin ang="{round(-gradient.angle) % 360 * _DEGREE}" scaled="0"/>'
    return f"<a:gradFill><a:gsLst>{stops}</a:gsLst>{way}</a:gradFill>" + _line(shape.colour, 0)


def _on_slide(points: Array, height: float) -> Array:
    return np.round((points * [1, -1] + [0, height]) * _EMU).astype(int)


def _add_path(paths: Any, parts: Sequence[Array], size: Sequence[int], *, closed: bool) -> None:
    """The points are made in place: lxml takes a time that grows with their square to move them from another tree."""
    from lxml.etree import SubElement

    path = SubElement(paths, f"{_DRAWING}path", w=str(size[0]), h=str(size[1]))
    for part in parts:
        for index, (x, y) in enumerate(part.tolist()):
            step = SubElement(path, _DRAWING + ("lnTo" if index else "moveTo"))
            SubElement(step, f"{_DRAWING}pt", x=str(x), y=str(y))
        if closed:
            SubElement(path, f"{_DRAWING}close")


def _add_shape(shapes: Any, shape: Stroke | Fill | Dots, height: float) -> None:
    from pptx.enum.shapes import MSO_SHAPE
    from pptx.oxml import parse_xml
    from pptx.oxml.ns import nsdecls

    parts = [_on_slide(part, height) for part in (outlines_of(shape) if isinstance(shape, Dots) else shape.parts)]
    corner = np.concatenate(parts).min(axis=0)
    size = np.maximum(np.ptp(np.concatenate(parts), axis=0), 1).tolist()
    added = shapes.add_shape(MSO_SHAPE.RECTANGLE, *corner.tolist(), *size)
    added.name = shape.name or "Shape"
    # python-pptx has no opacity and no dashes of our own, so the shape's properties are written out. The first stays.
    outline = "<a:custGeom><a:pathLst/></a:custGeom>"
    properties = parse_xml(f"<a:spPr {nsdecls('a')}>{outline}{_look(shape)}<a:effectLst/></a:spPr>")
    added.element.spPr[1:] = list(properties)
    added.element.remove(added.element.find("{*}style"))
    paths, parts = added.element.find(".//{*}pathLst"), [part - corner for part in parts]
    # Rings that overlap in one path cancel each other, so each marker has a path of its own.
    for rings in [[part] for part in parts] if isinstance(shape, Dots) else [parts]:
        _add_path(paths, rings, size, closed=not isinstance(shape, Stroke))


def _add_text(shapes: Any, text: Text, height: float) -> None:
    from pptx.dml.color import RGBColor
    from pptx.enum.text import MSO_ANCHOR, PP_ALIGN

    size = np.array([text.width, np.ptp(text.span)]) * _EMU
    box = shapes.add_textbox(
        *(_on_slide(text.corners.mean(axis=0), height) - size / 2).astype(int).tolist(), *size.astype(int).tolist()
    )
    box.name, box.rotation = "".join(run.text for run in text.line), -text.angle
    frame, paragraph = box.text_frame, box.text_frame.paragraphs[0]
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.word_wrap, frame.vertical_anchor, paragraph.alignment = False, MSO_ANCHOR.MIDDLE, PP_ALIGN.CENTER
    for run in text.line:
        added, face = paragraph.add_run(), run.pieces[0].face if run.pieces else None
        added.text, font = run.text, added.font
        font.name = "Arial" if face is None or face.is_bundled else face.family
        font.size, font.bold, font.italic = round(run.size * _EMU), run.bold, run.italic
        font.color.rgb = RGBColor.from_string(_rgb(run.colour))
    for run, properties in zip(text.line, box.element.iterfind(".//{*}rPr"), strict=True):
        if run.script:
            properties.set("baseline", _BASELINES[run.script])


def on_slides(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Each sheet at its true size in the middle of a white 16:9 slide, which grows if it must to hold them all."""
    slide = PRESETS["slide"]
    size = np.max([[slide.width, slide.max_height], *([sheet.width, sheet.height] for sheet in sheets)], axis=0)
    width, height = size.tolist()
    return [Sheet(width, height, moved(sheet.items, (size - [sheet.width, sheet.height]) / 2)) for sheet in sheets]


def render_all(sheets: Sequence[Sheet], title: str = "") -> bytes:
    """A slide for each sheet."""
    placed = on_slides(sheets or [Sheet(0, 0, [])])
    size = np.array([placed[0].width, placed[0].height])
    width, height = np.round(size * _EMU).astype(int).tolist()
    deck, output = empty_deck(width, height, plain_letters(title)), io.BytesIO()
    for sheet in placed[: len(sheets)]:
        shapes = deck.slides.add_slide(deck.slide_layouts[_BLANK_LAYOUT]).shapes
        shapes.turbo_add_enabled = True  # Otherwise each new shape's number is found by reading the whole slide.
        item: Item
        for item in sheet.items:
            if isinstance(item, Text):
                _add_text(shapes, item, size[1])
            elif item.parts:
                _add_shape(shapes, item, size[1])
    deck.save(output)
    return output.getvalue()
