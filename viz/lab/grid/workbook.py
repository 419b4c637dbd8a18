"""A script: a workbook on standard input becomes [[sheet name, tab-separated text, is hidden], ...] in JSON."""

import contextlib
import csv
import io
import json
import re
import runpy
import sys
import zipfile
from pathlib import Path
from typing import Any

_MEMORY_BYTES = 3 * 1024**3
_MAX_CELLS = 30_000_000
_WIDEST_GAP = 10_000
_ROW = re.compile(rb'(<(?:\w+:)?(?:row|c)\s[^>]*?\br="[A-Z]*)(\d{5,7})"')


def _closed_up(sheet: bytes) -> bytes:
    moved, last, shift = {}, 0, 0
    for row in sorted({int(found[2]) for found in _ROW.finditer(sheet)}):
        shift += max(row - last - _WIDEST_GAP, 0)
        moved[row], last = row - shift, row
    return _ROW.sub(lambda found: b'%s%d"' % (found[1], moved[int(found[2])]), sheet) if shift else sheet


def _without_far_gaps(data: bytes) -> bytes:
    """Rows far under the rest move up, since the reader makes room for every cell above them."""
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    closed = {name: _closed_up(part) for name, part in parts.items() if re.fullmatch(r"xl/worksheets/.*\.xml", name)}
    if all(part is parts[name] for name, part in closed.items()):
        return data
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as book:
        for name, part in (parts | closed).items():
            book.writestr(name, part)
    return output.getvalue()


def _mark(rows: list[list[Any]], failed: dict[tuple[int, int], str]) -> None:
    """Write each failed cell's text into the rows, which may stop short of it."""
    if not failed:
        return
    height = max(len(rows), 1 + max(row for row, _ in failed))
    width = max([1 + max(column for _, column in failed), *map(len, rows)])
    if height * width > _MAX_CELLS:
        sys.exit("too many cells")
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), text in failed.items():
        rows[row][column] = text


def _merged_ranges(sheet: Any) -> list[Any]:
    """Calamine cannot tell them in every format. Its older versions then give None, and its newer ones an error."""
    from python_calamine import CalamineError

    try:
        return sheet.merged_cell_ranges or []
    except CalamineError:
        return []


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # macOS refuses this limit.
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    data = _without_far_gaps(sys.stdin.buffer.read())
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    # Loaded by its path, since importing the package would take longer than reading most workbooks.
    failed = runpy.run_path(str(Path(__file__).with_name("failed_cells.py")))["find_failed"](data)
    sheets = []
    for index, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_name(about.name)
        if (sheet.total_height + 1) * (sheet.total_width + 1) > _MAX_CELLS:
            sys.exit("too many cells")
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        rows = sheet.to_python(skip_empty_area=False)
        _mark(rows, failed[index] if index < len(failed) else {})
        # A cell that is merged down rows of numbers holds for each of them.
        for (top, left), (bottom, _) in _merged_ranges(sheet):
            for row in rows[top + 1 : bottom + 1]:
                if left < len(row) and any(isinstance(cell, float | int) for cell in row):
                    row[left] = rows[top][left]
        for row in rows:
            # Spreadsheets hold 15 digits; more would show their rounding noise.
            writer.writerow([f"{cell:.15g}" if isinstance(cell, float) else cell for cell in row])
        sheets.append([about.name, text.getvalue().replace("\r", ""), about.visible != SheetVisibleEnum.Visible])
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main()
