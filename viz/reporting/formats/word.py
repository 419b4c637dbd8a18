"""A report as an editable Word document. Text and tables are written as XML, which is far quicker than cell by cell."""

import html
import io
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import docx
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm

from viz import progress
from viz.export.office import describe
from viz.reporting.contents.blocks import Block, Bullets, Heading, Paragraph, Picture, kept_together
from viz.reporting.contents.document import Document
from viz.reporting.formats.columns import column_widths, indents
from viz.reporting.formats.word_styles import add_styles
from viz.reporting.markup import TAG, Markup, to_plain
from viz.reporting.tables import Table, shown

_MARGIN_MM, _WIDTH_MM = 20, 170
# A table of no more rows than this stays on one page.
_SHORT_TABLE = 20
_TWIPS_IN_POINT = 20
_NOT_XML = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
# In the order that Word's schema asks for.
_LOOKS = {
    "b": "<w:b/>",
    "i": "<w:i/>",
    "sub": '<w:vertAlign w:val="subscript"/>',
    "sup": '<w:vertAlign w:val="superscript"/>',
}
_SVG = (
    '<a:extLst {namespaces}><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}"><asvg:svgBlip r:embed="{link}" '
    'xmlns:asvg="http://schemas.microsoft.com/office/drawing/2016/SVG/main"/></a:ext></a:extLst>'
)


def _clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def _run(words: str, tags: Sequence[str] = ()) -> str:
    shift = [tag for tag in tags if tag in ("sub", "sup")][-1:]
    looks = "".join(_LOOKS[tag] for tag in [*(tag for tag in "bi" if tag in tags), *shift])
    looks = looks and f"<w:rPr>{looks}</w:rPr>"
    return words and f'<w:r>{looks}<w:t xml:space="preserve">{html.escape(_clean(words))}</w:t></w:r>'


def _runs(text: str) -> str:
    if not isinstance(text, Markup):
        return _run(text)
    first, *rest = TAG.split(text)
    runs, tags = [_run(html.unescape(first))], list[str]()
    for closes, name, words in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        tags = [tag for tag in tags if tag != name] if closes else [*tags, name]
        runs.append(_run(html.unescape(words), tags))
    return "".join(runs)


def _field(code: str, value: int, tags: Sequence[str] = ()) -> str:
    return f'<w:fldSimple w:instr=" {code} ">{_run(str(value), tags)}</w:fldSimple>'


def _paragraph(style: str, runs: str, keeps: bool = False, indent: int = 0) -> str:
    more = "<w:keepNext/>" if keeps else ""
    if indent:
        more += f'<w:ind w:left="{_TWIPS_IN_POINT * indent}"/>'
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{more}</w:pPr>{runs}</w:p>'


def _label(kind: str, number: int, tags: Sequence[str] = ()) -> str:
    """Word renumbers these, and offers them as cross-references."""
    return _run(f"{kind} ", tags) + _field(rf"SEQ {kind} \* ARABIC", number, tags) + _run(". ", tags)


def _table(table: Table, keeps: bool) -> str:
    widths = [round(_TWIPS_IN_POINT * width) for width in column_widths(table, Mm(_WIDTH_MM).pt)]
    columns = list(zip(widths, table.numeric, indents(table), strict=True))
    rows = []
    for place, row in enumerate([table.headers, *table.rows]):
        is_kept = keeps or (place < len(table.rows) and (place < 3 or len(table.rows) <= _SHORT_TABLE))
        is_header = place == 0
        align = '<w:vAlign w:val="bottom"/>' if is_header else ""
        repeats = "<w:tblHeader/>" if is_header else ""
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{align}</w:tcPr>'
            f"{_paragraph('TableNumber' if numeric else 'TableText', _runs(shown(cell)), is_kept, indent)}</w:tc>"
            for cell, (width, numeric, indent) in zip(row, columns, strict=True)
        )
        rows.append(f"<w:tr><w:trPr><w:cantSplit/>{repeats}</w:trPr>{cells}</w:tr>")
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _paragraph_style(block: Paragraph) -> str:
    if block.is_equation:
        return "Equation"
    return "SmallText" if block.is_small else "Normal"


def _bullet_style(block: Bullets) -> str:
    if not block.tone:
        return "ListBullet"
    style = block.tone.capitalize()
    return f"Small{style}" if block.is_small else style


def _xml(block: Block, keeps: bool, table_numbers: Iterator[int]) -> str:
    """Of a picture, only the caption."""
    if isinstance(block, Heading):
        return _paragraph(f"Heading{block.level - 1}", _runs(block.text))
    if isinstance(block, Paragraph):
        return _paragraph(_paragraph_style(block), _runs(block.text), keeps)
    if isinstance(block, Bullets):
        return "".join(_paragraph(_bullet_style(block), _runs(item), keeps) for item in block.items)
    if isinstance(block, Picture):
        return _paragraph("Caption", _label("Figure", block.number, ["b"]) + _runs(block.caption))
    caption = block.title and _paragraph("TableCaption", _label("Table", next(table_numbers)) + _runs(block.title))
    # Word joins two tables that no paragraph parts.
    return caption + _table(block, keeps) + _paragraph("AfterTable", "", keeps)


def _elements(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


def _add_picture(word: Any, picture: Picture, png: bytes, svg: bytes) -> None:
    """At the size that the PNG's resolution gives. Word 2016 and later draw the SVG, and others the PNG."""
    inline = word.add_paragraph(style="Figure").add_run().add_picture(io.BytesIO(png))._inline
    inline.docPr.set("name", f"Figure {picture.number}")
    inline.docPr.set("descr", _clean(to_plain(picture.caption)))
    part = Part(PackURI(f"/word/media/figure{picture.number}.svg"), "image/svg+xml", svg, word.part.package)
    link = word.part.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
    inline.xpath(".//a:blip")[0].append(parse_xml(_SVG.format(namespaces=nsdecls("a", "r"), link=link)))


def _blank(document: Document) -> Any:
    """A4 pages with the styles and the footer, and nothing left of the library's template."""
    word = docx.Document()
    add_styles(word)
    page = word.sections[0]
    page.page_width, page.page_height, page.footer_distance = Mm(210), Mm(297), Mm(10)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(_MARGIN_MM)
    word.styles["Footer"].paragraph_format.tab_stops.add_tab_stop(Mm(_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT)
    footer = page.footer.paragraphs[0]
    footer.add_run(f"{document.byline}\tPage ")
    footer._p.extend(_elements(_field("PAGE", 1)))
    describe(word, _clean(document.title), document.byline)
    # Word would otherwise open it in Compatibility Mode, which draws no SVG.
    for setting in word.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    # The template's own identity and editing sessions would make every report a version of one document.
    for stale in word.settings.element.xpath("w:rsids | *[local-name()='docId']"):
        word.settings.element.remove(stale)
    return word


def to_word(document: Document, pngs: Mapping[int, bytes], svgs: Mapping[int, bytes]) -> bytes:
    word, table_numbers, output = _blank(document), itertools.count(1), io.BytesIO()
    end = word.element.body.sectPr
    word.add_paragraph(_clean(document.title), "Title")
    for group in progress.counted(kept_together(document.blocks), "Setting the text"):
        for block in group:
            if isinstance(block, Picture):
                _add_picture(word, block, pngs[block.number], svgs[block.number])
            for element in _elements(_xml(block, block is not group[-1], table_numbers)):
                end.addprevious(element)
    word.save(output)
    return output.getvalue()
