"""Write a sheet straight into a PDF with reportlab, in any font.

matplotlib and Chromium are slower to start, and Poppler shows their translucent gradients hatched or opaque.
"""

import io
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np

from viz.export.letters import letters_by_face, placed, printable, runs_of
from viz.export.markers import OUTLINES
from viz.typeset.fonts.installed import Face, bundled
from viz.typeset.reading.colours import Colour
from viz.typeset.sheet import Array, Dots, Fill, Sheet, Stroke, Text, rectangle

# reportlab's fonts belong to the whole process.
lock = threading.Lock()
_ROUND_JOIN = 1


def register_family() -> str:
    """The bundled font's name, under which reportlab then finds its bold and italic too."""
    from reportlab.pdfbase import pdfmetrics

    from viz.export.pdf_fonts import registered

    looks = {"normal": (False, False), "bold": (True, False), "italic": (False, True), "boldItalic": (True, True)}
    names = {look: registered(bundled(*style)).fontName for look, style in looks.items()}
    pdfmetrics.registerFontFamily(names["normal"], **names)
    return names["normal"]


def _trace(canvas: Any, parts: Any, ending: str, operator: str) -> None:
    paths = []
    for part in filter(len, parts):
        pattern = "%.2f %.2f m " + "%.2f %.2f l " * (len(part) - 1) + ending
        paths.append(pattern % tuple(part.ravel().tolist()))
    if paths:
        canvas.addLiteral("\n".join([*paths, operator]))


def _fill_with(canvas: Any, colour: Colour) -> None:
    canvas.setFillColorRGB(*colour[:3], alpha=float(colour[3]))


def _stroke_with(canvas: Any, colour: Colour, width: float, dash: tuple[float, ...] = ()) -> None:
    canvas.setStrokeColorRGB(*colour[:3], alpha=float(colour[3]))
    canvas.setLineWidth(width)
    canvas.setDash([length * width for length in dash])


def _fill(canvas: Any, fill: Fill) -> None:
    from reportlab.lib.colors import Color

    _fill_with(canvas, fill.colour)
    if not fill.gradient:
        _trace(canvas, fill.parts, "h", "f")
        return
    canvas.saveState()
    _trace(canvas, fill.parts, "h", "W n")
    colours = [Color(*colour[:3]) for colour in fill.gradient[1:]]
    canvas.linearGradient(*fill.gradient.ends(fill.parts).ravel().tolist(), colours)
    canvas.restoreState()


def _dots(canvas: Any, dots: Dots) -> None:
    is_filled, is_edged = bool(dots.colour[3]), bool(dots.edge_width)
    _fill_with(canvas, dots.colour)
    _stroke_with(canvas, dots.edge, dots.edge_width)
    operator = {(True, True): "B", (True, False): "f", (False, True): "S"}.get((is_filled, is_edged), "n")
    centre: Array
    for centre in np.concatenate(dots.parts):
        if dots.symbol == "circle":
            canvas.circle(*centre.tolist(), float(dots.size) / 2, stroke=is_edged, fill=is_filled)
        else:
            _trace(canvas, [centre + OUTLINES[dots.symbol] * dots.size], "h", operator)


def _text(canvas: Any, text: Text, fonts: Mapping[Face, Any]) -> None:
    canvas.saveState()
    canvas.translate(*text.at.tolist())
    canvas.rotate(text.angle)
    for run, piece, advance in placed(text):
        font, size = fonts[piece.face], run.set_size
        _fill_with(canvas, run.colour)
        words = canvas.beginText()
        words.setFont(font.fontName, size)
        for stretch in font.stretches(piece):
            words.setTextOrigin(advance + stretch.across * size, run.rise + stretch.up * size)
            words.setCharSpace(stretch.spacing * size)
            words.textOut(stretch.codes)
        canvas.drawText(words)
    canvas.restoreState()


def render(sheet: Sheet) -> bytes:
    from reportlab.pdfgen.canvas import Canvas

    from viz.export.pdf_fonts import registered

    sheet = printable(sheet)
    output, size = io.BytesIO(), (float(sheet.width), float(sheet.height))
    with lock:
        fonts = {face: registered(face, letters) for face, letters in letters_by_face(runs_of(sheet)).items()}
        first = registered(bundled(False, False)).fontName
        canvas = Canvas(output, size, pageCompression=1, invariant=1, initialFontName=first)
        for describe in (canvas.setTitle, canvas.setAuthor, canvas.setSubject):
            describe("")
        canvas.setCreator("unsatviz")
        canvas.setLineJoin(_ROUND_JOIN)
        for item in (Fill([rectangle(0, 0, *size)], sheet.background), *sheet.items):
            if isinstance(item, Text):
                _text(canvas, item, fonts)
            elif isinstance(item, Fill):
                _fill(canvas, item)
            elif isinstance(item, Stroke):
                _stroke_with(canvas, item.colour, item.width, item.dash)
                _trace(canvas, item.parts, "", "S")
            elif item.parts:
                _dots(canvas, item)
        canvas.save()
    return output.getvalue()
