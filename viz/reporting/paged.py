"""A report as a paginated A4 PDF. reportlab sets the text, and each figure's own PDF is laid into its place."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pypdf import PdfReader, PdfWriter, Transformation
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from viz.errors import notices
from viz.export.letters import boxed, letters_by_face, missing_letters, missing_notice
from viz.export.pdf import lock, register_family
from viz.export.truetype import font_name, truetype
from viz.reporting.blocks import Block, Bullets, Heading, Paragraph
from viz.reporting.document import Document
from viz.reporting.markup import Markup, to_html, to_plain
from viz.reporting.tables import Table, shown
from viz.typeset.colours import BLACK
from viz.typeset.fonts.pieces import Piece
from viz.typeset.fonts.scripts import is_shaped
from viz.typeset.text import Run, plain_letters

_FONT, _MARGIN = "unsatviz", 20 * mm
_WIDTH = A4[0] - 2 * _MARGIN - 12
# With the letter before a loose accent, so that the two can be joined.
_NOT_ASCII = re.compile(r"(?:[A-Za-z](?=[\u0300-\u036f])|[^\x00-\x7f])+")


def _style(size: float, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(
        "", **{"fontName": _FONT, "bulletFontName": _FONT, "fontSize": size, "leading": 1.4 * size} | more
    )


def _run(words: str, bold: bool) -> Run:
    return Run(plain_letters(words), 1, BLACK, bold=bold)


def _texts(document: Document) -> Iterator[str]:
    yield document.title
    for block in document.blocks:
        if isinstance(block, Heading | Paragraph):
            yield block.text
        elif isinstance(block, Bullets):
            yield from block.items
        elif isinstance(block, Table):
            yield from (block.title, *block.headers)
            yield from (shown(cell) for row in block.rows for cell in row)
        else:
            yield block.caption


def _foreign_runs(document: Document, bold: bool) -> list[Run]:
    """Every stretch of the report's text that may need another font."""
    stretches = (words for text in _texts(document) for words in _NOT_ASCII.findall(text))
    return [_run(words, bold) for words in dict.fromkeys(stretches)]


def _tell_of_letters(document: Document) -> None:
    runs = _foreign_runs(document, False)
    absent = missing_letters(runs)
    if absent:
        notices.warning(missing_notice(absent))
    if shaped := [run.text for run in runs if is_shaped(boxed(run).text)]:
        notices.warning(
            f"The text of a PDF report cannot join or reorder letters as in “{shaped[0]}”, though its figures can. "
            "Write the report as HTML, and print that."
        )


class _Setter:
    """Makes one report's paragraphs, with a font for each letter."""

    def __init__(self, document: Document) -> None:
        runs = _foreign_runs(document, False) + _foreign_runs(document, True)
        self._letters = letters_by_face(map(boxed, runs))

    def _in_its_font(self, piece: Piece) -> str:
        if piece.face.is_bundled:
            return piece.text
        letters = self._letters[piece.face]
        name = font_name(piece.face, letters)
        if name not in pdfmetrics.getRegisteredFontNames():
            pdfmetrics.registerFont(TTFont(name, io.BytesIO(truetype(piece.face, letters))))
            pdfmetrics.registerFontFamily(name)
        return f'<font name="{name}">{piece.text}</font>'

    def __call__(self, text: str, style: ParagraphStyle, *, bold: bool = False, bullet: str | None = None) -> Any:
        def in_fonts(stretch: re.Match[str]) -> str:
            return "".join(map(self._in_its_font, boxed(_run(stretch[0], bold)).pieces))

        words = _NOT_ASCII.sub(in_fonts, to_html(text if isinstance(text, Markup) else to_plain(text)))
        words = words.replace("<sub>", '<sub rise="22%" size="75%">').replace("<sup>", '<sup rise="38%" size="75%">')
        return platypus.Paragraph(f"<b>{words}</b>" if bold else words, style, bulletText=bullet)


class _Place(platypus.Flowable):
    """Room for a figure, which notes where it lands."""

    def __init__(self, pdf: bytes) -> None:
        super().__init__()
        self.page = PdfReader(io.BytesIO(pdf)).pages[0]
        self.width, self.height, self.hAlign = (
            float(self.page.mediabox.width),
            float(self.page.mediabox.height),
            "CENTER",
        )

    def draw(self) -> None:
        self.landed = self.canv.getPageNumber() - 1, self.canv.absolutePosition(0, 0)


def _table(table: Table, setter: _Setter) -> Any:
    rows = [list(table.headers), *([shown(cell) for cell in row] for row in table.rows)]
    styles = [_style(8, alignment=2 * n, leftIndent=6 * bool(i and not n)) for i, n in enumerate(table.numeric)]

    def measure(text: str) -> float:
        return 8 * _run(to_plain(text), False).width + 14

    needs = [
        max(*map(measure, to_plain(column[0]).split()), *(min(measure(cell), 170) for cell in column[1:]))
        for column in zip(*rows, strict=True)
    ]
    widths = [need * min(_WIDTH / sum(needs), 1.35) for need in needs]
    cells = [[setter(cell, style) for cell, style in zip(row, styles, strict=True)] for row in rows]
    rules = [
        (rule, (0, row), (-1, row), 0.5, "black")
        for rule, row in (("LINEABOVE", 0), ("LINEBELOW", 0), ("LINEBELOW", -1))
    ]
    pads = [
        (f"{side}PADDING", (0, 0), (-1, -1), pad)
        for side, pad in (("TOP", 1.5), ("BOTTOM", 2), ("LEFT", 3), ("RIGHT", 3))
    ]
    style = [*rules, *pads, ("FONTNAME", (0, 0), (-1, -1), _FONT), ("VALIGN", (0, 0), (-1, -1), "BOTTOM")]
    return platypus.Table(cells, widths, style=style, repeatRows=1, hAlign="LEFT", spaceAfter=8)


def _flowables(blocks: list[Block], places: Mapping[int, _Place], setter: _Setter) -> Iterator[Any]:
    tables, heading = 0, list[Any]()
    for block in blocks:
        if isinstance(block, Heading):
            size = 14 if block.level == 2 else 10.5
            heading.append(setter(block.text, _style(size, spaceBefore=size, spaceAfter=3), bold=True))
            continue
        if isinstance(block, Paragraph):
            parts = [
                setter(block.text, _style(9.5 + block.is_equation, spaceAfter=5, alignment=int(block.is_equation)))
            ]
        elif isinstance(block, Bullets):
            colour = "#7a4a00" if block.is_warning else "black"
            style = _style(9.5, leftIndent=12, textColor="#9c2a10" if block.is_doubt else colour)
            parts = [setter(item, style, bullet="•") for item in block.items]
        elif isinstance(block, Table):
            tables += 1
            parts = [
                setter(f"Table {tables}. {block.title}", _style(9, spaceBefore=6, spaceAfter=3), bold=True),
                _table(block, setter),
            ]
        else:
            caption = Markup(f"<b>Figure {block.number}.</b> {block.caption}")
            parts = [places[block.number], setter(caption, _style(9, spaceBefore=4, spaceAfter=14))]
        if isinstance(block, Table) and len(block.rows) > 20:
            yield from (platypus.CondPageBreak(45 * mm), *heading, *parts)
        else:
            yield platypus.KeepTogether([*heading, *parts])
        heading = []


def to_paged(document: Document, pdfs: Mapping[int, bytes]) -> bytes:
    places, text = {number: _Place(pdf) for number, pdf in pdfs.items()}, io.BytesIO()

    def foot(canvas: Any, _: Any) -> None:
        canvas.setFont(_FONT, 8)
        canvas.drawString(_MARGIN + 6, 11 * mm, document.byline)
        canvas.drawRightString(A4[0] - _MARGIN - 6, 11 * mm, f"Page {canvas.getPageNumber()}")

    _tell_of_letters(document)
    setter = _Setter(document)
    with lock:
        register_family()
        margins = {f"{side}Margin": _MARGIN for side in ("left", "right", "top", "bottom")}
        template = platypus.SimpleDocTemplate(
            text, pagesize=A4, title=document.title, author="", initialFontName=_FONT, **margins
        )
        title = setter(document.title, _style(20, spaceAfter=8), bold=True)
        template.build([title, *_flowables(document.blocks, places, setter)], onFirstPage=foot, onLaterPages=foot)
    writer, output = PdfWriter(clone_from=text), io.BytesIO()
    for place in places.values():
        page, corner = place.landed
        writer.pages[page].merge_transformed_page(place.page, Transformation().translate(*corner))
    for sheet in writer.pages:
        sheet.compress_content_streams()
    writer.write(output)
    return output.getvalue()
