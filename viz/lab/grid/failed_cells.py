"""The cells of a workbook that hold an error, or a formula with no stored value. Calamine reads both as empty.

workbook.py runs this in its own process, so it imports nothing from the package.
"""

import io
import itertools
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

# The text for each failed cell, by its row and column from 0.
Failed = dict[tuple[int, int], str]

NO_VALUE = "#FORMULA!"
_UNNAMED = "#ERROR!"
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_XLS_FORMULA, _XLS_END, _XLS_SHEET, _XLS_CONSTANT, _XLS_START = 0x06, 0x0A, 0x85, 0x205, 0x809
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM = 64, 4096


def find_failed(data: bytes) -> list[Failed]:
    """For each sheet, in the workbook's order. The list is empty for a format that is not searched."""
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        if "xl/workbook.xml" in members:
            return _xlsx(archive, members)
        if "content.xml" in members:
            return _ods(archive.read(members["content.xml"]))
    return []


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _xlsx(archive: zipfile.ZipFile, members: dict[str, str]) -> list[Failed]:
    book = ElementTree.fromstring(archive.read(members["xl/workbook.xml"]))
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    found = []
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        path = posixpath.normpath(posixpath.join("/xl", targets[_attributes(sheet)["id"]])).lstrip("/").lower()
        found.append(_xlsx_sheet(archive.read(members.get(path) or members[path.removeprefix("xl/")]), is_stale))
    return found


def _xlsx_cells(xml: bytes) -> Iterator[tuple[tuple[int, int], ElementTree.Element]]:
    """A row or cell that gives no place follows the one before it."""
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if _local(element.tag) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789").upper()
            number = sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))
            column = number - 1 if letters else column + 1
            yield (row, column), cell
        element.clear()


def _xlsx_sheet(xml: bytes, is_stale: bool) -> Failed:
    if not re.search(rb"""[<:]f[ >/]|t=["']e["']""", xml):
        return {}
    failed: Failed = {}
    zeros: Failed = {}
    is_calculated = not is_stale
    for place, cell in _xlsx_cells(xml):
        parts = {_local(part.tag): part.text or "" for part in cell}
        value = parts.get("v", "")
        is_text = "is" in parts or (cell.get("t") == "str" and "v" in parts)
        if cell.get("t") == "e":
            failed[place] = value or _UNNAMED
        elif "f" in parts and not value and not is_text:
            failed[place] = NO_VALUE
        elif "f" in parts and value == "0":
            zeros[place] = NO_VALUE
        elif "f" in parts:
            is_calculated = True
    # Some programs store 0 for every formula, and ask for the workbook to be calculated when it is opened.
    return failed if is_calculated else failed | zeros


def _ods_text(cell: ElementTree.Element) -> str:
    """What stands for a failed cell, or nothing for a sound one."""
    attributes = _attributes(cell)
    types = [value for name, value in cell.items() if _local(name) == "value-type"]
    shown = ["".join(part.itertext()) for part in cell.iterfind("{*}p")]
    if "formula" in attributes and shown and re.match(r"#[^#]|Err:\d", shown[0]):
        return shown[0]
    if "error" in types:
        return _UNNAMED
    has_value = any(name == "value" or name.endswith("-value") for name in attributes)
    return NO_VALUE if "formula" in attributes and not shown and not has_value else ""


def _ods(xml: bytes) -> list[Failed]:
    if b"formula=" not in xml and b'"error"' not in xml:
        return []
    found: list[Failed] = [{}]
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if _local(element.tag) == "table":
            found.append({})
            row = 0
        elif _local(element.tag) == "table-row":
            height, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
            for cell in element:
                width = int(_attributes(cell).get("number-columns-repeated", 1))
                if text := _ods_text(cell):
                    places = itertools.product(range(row, row + height), range(column, column + width))
                    found[-1] |= dict.fromkeys(places, text)
                column += width
            row += height
            element.clear()
    return found


def _words(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(data: bytes, size: int, table: list[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < len(table) and len(parts) < len(table):  # The count ends a chain that loops.
        parts.append(data[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)


def _xls_stream(data: bytes) -> bytes:
    """The workbook's records, out of the compound file that holds them in chains of sectors ([MS-CFB])."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, _, small_table, _, more, more_count = _words(data[48:76])
    body, sectors = data[size:], _words(data[76:512])
    for _ in range(min(more_count, len(body) // size)):
        *listed, more = _words(body[more * size : (more + 1) * size])
        sectors += listed
    table = _words(b"".join(body[at * size : (at + 1) * size] for at in sectors if at < _LAST_SECTOR))
    entries = _chain(body, size, table, directory)
    for at in range(0, len(entries), 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        start, length = _words(entries[at + 116 : at + 124])
        if name in ("Workbook", "Book") and length >= _SMALL_STREAM:
            return _chain(body, size, table, start)
        if name in ("Workbook", "Book"):
            small = _chain(body, size, table, _words(entries[116:120])[0])
            return _chain(small, _SMALL_SECTOR, _words(_chain(body, size, table, small_table)), start)
    return b""


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet, which may hold charts with a start and an end of their own ([MS-XLS])."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _XLS_START:
            depth += 1
        elif kind == _XLS_END:
            depth -= 1
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _xls_error_code(kind: int, body: bytes) -> int | None:
    """A cell's value follows six bytes for its row, column and format."""
    value = body[6:]
    if kind == _XLS_CONSTANT:
        code, is_error = value[0], value[1] == 1
        return code if is_error else None
    if kind == _XLS_FORMULA:
        # A result that is no number ends in two full bytes, and starts with its type, which is 2 for an error.
        is_error = value[0] == 2 and value[6:8] == b"\xff\xff"
        return value[2] if is_error else None
    return None


def _xls(data: bytes) -> list[Failed]:
    stream = _xls_stream(data)
    found = []
    for start in [_words(body[:4])[0] for kind, body in _xls_records(stream, 0) if kind == _XLS_SHEET]:
        failed: Failed = {}
        for kind, body in _xls_records(stream, start):
            if (code := _xls_error_code(kind, body)) is not None:
                row, column = struct.unpack_from("<HH", body)
                failed[row, column] = _XLS_ERRORS.get(code, _UNNAMED)
        found.append(failed)
    return found
