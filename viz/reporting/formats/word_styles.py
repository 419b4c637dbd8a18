"""The styles of a Word report. All of its look is here, so that a firm's template can replace it."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor

from viz.reporting.formats.columns import PADDING, TYPE_SIZE

_FONT, _WARNING, _DOUBT = "Arial", "7A4A00", "9C2A10"
# Each style's parent if it is one of our own, its type size, and the points before and after it.
_PARAGRAPHS: dict[str, tuple[str | None, float, float, float]] = {
    "Normal": (None, 9.5, 0, 5),
    "Title": (None, 20, 0, 8),
    "Heading 1": (None, 14, 16, 4),
    "Heading 2": (None, 10.5, 12, 3),
    "Caption": (None, 9, 4, 12),
    "Footer": (None, 8, 0, 0),
    "List Bullet": (None, 9.5, 0, 3),
    "Table Caption": ("Caption", 9, 8, 3),
    "Equation": ("Normal", 10.5, 2, 6),
    "Figure": ("Normal", 9.5, 6, 0),
    "Small Text": ("Normal", 8.5, 0, 3),
    "Table Text": ("Normal", TYPE_SIZE, 1.5, 1.5),
    "Table Number": ("Table Text", TYPE_SIZE, 1.5, 1.5),
    "After Table": ("Normal", 4, 0, 0),
    "Warning": ("List Bullet", 9.5, 0, 3),
    "Doubt": ("List Bullet", 9.5, 0, 3),
    "Small Warning": ("Warning", 8.5, 0, 3),
    "Small Doubt": ("Doubt", 8.5, 0, 3),
}
_RULE = 'w:val="single" w:sz="4" w:space="0" w:color="000000"'
_TABLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/></w:tblBorders>
<w:tblCellMar><w:left w:w="{20 * PADDING}" w:type="dxa"/><w:right w:w="{20 * PADDING}" w:type="dxa"/></w:tblCellMar>
</w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders><w:bottom {_RULE}/></w:tcBorders></w:tcPr></w:tblStylePr>
</w:style>"""


def add_styles(word: Any) -> None:
    styles = word.styles
    for name, (parent, size, before, after) in _PARAGRAPHS.items():
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH) if parent else styles[name]
        if parent:
            style.base_style = styles[parent]
        else:
            # The library's template has theme fonts, colours and rules, which would win over ours.
            for element in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing | w:pPr/w:tabs"):
                element.getparent().remove(element)
            style.font.name = _FONT
        style.font.size = Pt(size)
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
    styles["Normal"].paragraph_format.line_spacing = 1.1
    styles["Table Text"].paragraph_format.line_spacing = 1
    for name in ("Title", "Heading 1", "Heading 2", "Table Caption"):
        styles[name].font.bold = True
    for name in ("Table Caption", "Figure"):
        styles[name].paragraph_format.keep_with_next = True
    for name in ("Equation", "Figure"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for name, colour in (("Warning", _WARNING), ("Doubt", _DOUBT)):
        styles[name].font.color.rgb = RGBColor.from_string(colour)
    for language in styles.element.xpath("w:docDefaults//w:lang"):
        language.set(qn("w:val"), "en-GB")
    styles.element.append(parse_xml(_TABLE))
