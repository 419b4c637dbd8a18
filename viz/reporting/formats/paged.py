"""A report as a paginated A4 PDF. reportlab sets the text, and each figure's own PDF is laid into its place."""

import functools
import io
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ContentStream, DictionaryObject, NameObject
from reportlab import platypus
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from viz import progress
from viz.errors import notices
from viz.export.letters import boxed, letters_by_face, missing_letters, missing_notice
from viz.export.pdf import lock, register_family
from viz.export.truetype import font_name, truetype
from viz.reporting.contents.blocks import Block, Bullets, Heading, Paragraph, kept_together
from viz.reporting.contents.document import Document
from viz.reporting.formats.columns import PADDING, TYPE_SIZE, column_widths, indents, text_width
from viz.reporting.markup import Markup, to_html, to_plain
from viz.reporting.tables import Table, shown
from viz.typeset.fonts.pieces import Piece
from viz.typeset.fonts.scripts import is_shaped
from viz.typeset.reading.colours import BLACK
from viz.typeset.text import Run, plain_letters

_FONT, _MARGIN = "unsatviz", 20 * mm
_WIDTH = A4[0] - 2 * _MARGIN - 12
_SMALL_SIZE, _BODY_SIZE, _EQUATION_SIZE = 8.5, 9.5, 10.5
_TONE_COLOURS = {"doubt": "#9c2a10", "warning": "#7a4a00"}
# With the letter before a loose accent, so that the two can be joined.
_NOT_ASCII = re.compile(r"(?:[A-Za-z](?=[\u0300-\u036f])|[^\x00-\x7f])+")
_PLAIN = re.compile(r"[ -%'-;=?-~–°]*")  # No markup, and nothing that needs another font.


@functools.cache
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
        self._cells: dict[tuple[str, type, bool, float], Any] = {}

    def cell(self, text: str, is_numeric: bool, width: float) -> Any:
        """Many tables have the same headers, so each is made once."""
        key = text, type(text), is_numeric, width
        if key not in self._cells:
            self._cells[key] = self(text, _style(TYPE_SIZE, alignment=TA_RIGHT if is_numeric else TA_LEFT))
        return self._cells[key]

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
    columns = list(zip(column_widths(table, _WIDTH), table.numeric, indents(table), strict=True))

    def cell(text: str, width: float, is_numeric: bool, indent: int) -> Any:
        # A bare string is set many times faster than a paragraph, but has one font and cannot wrap.
        if _PLAIN.fullmatch(text) and text_width(text) + indent <= width + 0.01:
            return text
        return setter.cell(text, is_numeric, width - indent)

    cells = [[cell(text, *column) for text, column in zip(row, columns, strict=True)] for row in rows]
    style: list[tuple[Any, ...]] = [
        (rule, (0, row), (-1, row), 0.5, "black")
        for rule, row in (("LINEABOVE", 0), ("LINEBELOW", 0), ("LINEBELOW", -1))
    ]
    pads = (("TOP", 1.5), ("BOTTOM", 2)) if table.title else (("TOP", 1), ("BOTTOM", 0.5))
    style += [(f"{side}PADDING", (0, 0), (-1, -1), pad) for side, pad in (*pads, ("RIGHT", PADDING))]
    for place, (_, is_numeric, indent) in enumerate(columns):
        style.append(("ALIGN", (place, 0), (place, -1), "RIGHT" if is_numeric else "LEFT"))
        style.append(("LEFTPADDING", (place, 0), (place, -1), PADDING + indent))
    style += [("FONT", (0, 0), (-1, -1), _FONT, TYPE_SIZE, 1.4 * TYPE_SIZE), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    style.append(("VALIGN", (0, 0), (-1, 0), "BOTTOM"))
    widths = [width for width, _, _ in columns]
    return platypus.Table(cells, widths, style=style, repeatRows=1, hAlign="LEFT", spaceAfter=8)


def _parts(block: Block, places: Mapping[int, _Place], setter: _Setter, table_numbers: Iterator[int]) -> list[Any]:
    if isinstance(block, Heading):
        size = 14 if block.level == 2 else 10.5
        return [setter(block.text, _style(size, spaceBefore=size, spaceAfter=3), bold=True)]
    if isinstance(block, Paragraph):
        if block.is_small:
            style = _style(_SMALL_SIZE, spaceAfter=3)
        elif block.is_equation:
            style = _style(_EQUATION_SIZE, spaceAfter=5, alignment=TA_CENTER)
        else:
            style = _style(_BODY_SIZE, spaceAfter=5)
        return [setter(block.text, style)]
    if isinstance(block, Bullets):
        size, space = (_SMALL_SIZE, 3) if block.is_small else (_BODY_SIZE, 0)
        style = _style(size, leftIndent=12, textColor=_TONE_COLOURS.get(block.tone, "black"), spaceAfter=space)
        return [setter(item, style, bullet="•") for item in block.items]
    if isinstance(block, Table):
        if not block.title:
            return [_table(block, setter)]
        caption = f"Table {next(table_numbers)}. {block.title}"
        return [setter(caption, _style(9, spaceBefore=6, spaceAfter=3), bold=True), _table(block, setter)]
    caption = Markup(f"<b>Figure {block.number}.</b> {block.caption}")
    return [places[block.number], setter(caption, _style(9, spaceBefore=4, spaceAfter=14))]


def _flowables(blocks: Sequence[Block], places: Mapping[int, _Place], setter: _Setter) -> Iterator[Any]:
    table_numbers = itertools.count(1)
    for group in kept_together(blocks):
        parts = [part for block in group for part in _parts(block, places, setter, table_numbers)]
        if isinstance(group[-1], Table) and len(group[-1].rows) > 20:
            yield from (platypus.CondPageBreak(45 * mm), *parts)
        else:
            yield platypus.KeepTogether(parts)


def _lay_in(writer: PdfWriter, place: _Place, name: str) -> None:
    """As a form with resources of its own. Merging the pages would parse and rewrite both, which is slow."""
    number, (left, bottom) = place.landed
    page: Any = writer.pages[number]
    # Only as a page's contents does pypdf take a new stream in, so the figure is a page for a moment.
    figure: Any = writer.add_page(place.page)
    reference = figure.raw_get("/Contents")
    form = reference.get_object()
    form[NameObject("/Subtype")], form[NameObject("/BBox")] = NameObject("/Form"), figure.mediabox
    form[NameObject("/Resources")] = figure.raw_get("/Resources")
    writer.remove_page(figure)
    page["/Resources"].setdefault(NameObject("/XObject"), DictionaryObject())[NameObject(name)] = reference
    contents = ContentStream(None, writer)
    contents.set_data(page.get_contents().get_data() + f"\nq 1 0 0 1 {left:.3f} {bottom:.3f} cm {name} Do Q".encode())
    page.replace_contents(contents)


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
            text, pagesize=A4, title=document.title, author="", initialFontName=_FONT, pageCompression=0, **margins
        )
        title = setter(document.title, _style(20, spaceAfter=8), bold=True)
        story = [title, *_flowables(document.blocks, places, setter)]
        total = len(story)
        # Building takes each part off the story as it is set.
        template.afterPage = lambda: progress.tell("Setting the text", max(total - len(story), 0), total)
        template.build(story, onFirstPage=foot, onLaterPages=foot)
    progress.tell("Setting the text", total, total)
    writer, output = PdfWriter(clone_from=text), io.BytesIO()
    for number, place in places.items():
        _lay_in(writer, place, f"/Figure{number}")
    for sheet in writer.pages:
        sheet.compress_content_streams()
    writer.write(output)
    return output.getvalue()
