"""The results as an Excel workbook: numbers as numbers, and text that can only be text."""

import functools
import io
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from viz.reporting.labels import IN_DOUBT
from viz.reporting.markup import to_plain
from viz.reporting.spreadsheets.rows import is_blank
from viz.reporting.spreadsheets.workbook_tables import sheets_of
from viz.reporting.tables import Cell, Number, Table
from viz.soil.strength import StrengthModel
from viz.study.results import Result
from viz.study.study import Study

# A cell holds 32,767 UTF-16 units.
_MAX_UNITS = 32_000
# Longer text is not wrapped, as its row would fill the screen.
_MAX_WRAPPED = 1500
_PROSE_WIDTHS = {"Note": 110, "Doubts": 80, "Why not fitted": 70, "Stratum": 60}
_TEXT_WIDTH = 45
_LINE_POINTS, _MAX_ROW_POINTS = 15, 409


def _text(cell: str) -> str:
    text = re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", to_plain(cell))
    units = text.encode("utf-16-le")
    if len(units) > 2 * _MAX_UNITS:
        text = units[: 2 * _MAX_UNITS].decode("utf-16-le", errors="ignore") + "…"
    # XlsxWriter would take this for its own rich text, and write it unescaped.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _header(header: str) -> str:
    return header.replace("φ^b", "φb").replace("σ_", "σ")


def _width(header: str, cells: Sequence[Cell]) -> int:
    longest = max(len(str(cell) if isinstance(cell, Number) else to_plain(cell)) for cell in cells)
    # A header wraps, and leaves room for its filter button.
    heading = max(*map(len, header.split()), math.ceil(len(header) / 3) + 2, min(len(header), 10)) + 4
    return max(min(longest + 3, _PROSE_WIDTHS.get(header, _TEXT_WIDTH)), heading)


def _write(sheet: Any, table: Table, style: Callable[..., Any]) -> None:
    headers = [_header(header) for header in table.headers]
    widths = [_width(header, cells) for header, cells in zip(headers, zip(*table.rows, strict=True), strict=True)]
    for column, (header, width, numeric) in enumerate(zip(headers, widths, table.numeric, strict=True)):
        sheet.set_column(column, column, width)
        look = style(bold=True, text_wrap=True, bg_color="#DDE5EE", bottom=1, align="right" if numeric else "left")
        sheet.write_string(0, column, header, look)
    lines = max(len(textwrap.wrap(header, width - 3)) for header, width in zip(headers, widths, strict=True))
    # The spare line is for the filter buttons, which would cover the units.
    sheet.set_row(0, _LINE_POINTS * (lines + 1))
    for place, row in enumerate(table.rows, 1):
        cells = dict(zip(headers, row, strict=True))
        colour = "#A61C1C" if cells.get(IN_DOUBT) == "yes" or cells.get("Topic") == "Doubt" else "#000000"
        lines = 1
        for column, cell in enumerate(row):
            if isinstance(cell, Number):
                if math.isfinite(cell.value):
                    shown = "0." + "0" * cell.places if cell.places else "0"
                    sheet.write_number(place, column, cell.value + 0.0, style(num_format=shown, font_color=colour))
            elif not is_blank(cell):
                text = _text(cell)
                wraps = widths[column] - 3 < len(text) <= _MAX_WRAPPED
                lines = max(lines, len(textwrap.wrap(text, widths[column] - 3)) if wraps else 1)
                # The prefix keeps it text even after the cell is edited.
                sheet.write_string(place, column, text, style(text_wrap=wraps, quote_prefix=True, font_color=colour))
        # Not every program fits a row to its wrapped text on opening.
        if lines > 1:
            sheet.set_row(place, min(_LINE_POINTS * lines, _MAX_ROW_POINTS))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(table.rows), len(headers) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_footer("&L&A&R&P / &N")


def to_workbook(study: Study, results: Sequence[Result], typed: StrengthModel | None = None) -> bytes:
    """An .xlsx file. With no `results` it holds the `typed` model, or else the study's own."""
    import xlsxwriter

    sheets, output = sheets_of(study, results, typed), io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:

        @functools.cache
        def style(**look: Any) -> Any:
            is_text = "quote_prefix" in look or look.get("align") == "left"
            return book.add_format({"valign": "top"} | ({"align": "left", "indent": 1} if is_text else {}) | look)

        for table in sheets:
            _write(book.add_worksheet(table.title), table, style)
    return output.getvalue()
