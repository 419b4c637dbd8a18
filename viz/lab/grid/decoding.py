"""Bytes to text, in such a way that a legacy code page can still be chosen afterwards."""

import codecs
import re
import unicodedata

from viz.errors import InputError

WESTERN = "cp1252"
# Windows-1252, with its five unused bytes as control characters, so that no byte is lost.
_EVERY_BYTE = "".join(bytes([byte]).decode(WESTERN, errors="ignore") or chr(byte) for byte in range(256))
_BYTE_OF = codecs.charmap_build(_EVERY_BYTE)
_TYPED_SINCE = re.compile(f"([^{re.escape(_EVERY_BYTE)}]+)")
_FEW_NULS = 5
# Text that was copied from a terminal may bring these with it.
_COLOUR_CODE = re.compile("\x1b\\[[0-9;]*m")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(name: str, data: bytes) -> tuple[str, str]:
    """The text, and the code page that stands in for the true one if the bytes are not Unicode."""
    head = data[:400]
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, page = data.decode(encoding), ""
    except UnicodeDecodeError:
        text, page = _western(data.removeprefix(codecs.BOM_UTF8)), WESTERN
    text = text.rstrip("\x00\x1a")
    if 0 < text.count("\x00") <= _FEW_NULS and not re.search("[\x01-\x08\x0e-\x19]", text):
        row = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{name} has a NUL character in row {row}, which does not show. Type that row again.")
    text = _COLOUR_CODE.sub("", text)
    if "\x00" in text or text.startswith("%PDF"):
        raise InputError(f"{name} is not a table. Save it as CSV, xlsx or AGS.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not page and not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))
    return text, page


def _western(data: bytes) -> str:
    return codecs.charmap_decode(data, "strict", _EVERY_BYTE)[0]  # type: ignore[arg-type]


def code_page(name: str) -> str:
    """Python's name for an encoding in which digits and separators are those of ASCII."""
    try:
        if b"0,1;\t.-e\n".decode(name) == "0,1;\t.-e\n":
            found = codecs.lookup(name).name
            # Files that go by these names often hold the characters that Windows added to them.
            return {"shift_jis": "cp932", "gb2312": "gbk", "big5": "cp950", "euc_kr": "cp949"}.get(found, found)
    except (LookupError, ValueError):
        pass
    raise InputError(
        f"{name!r} is not a code page. Give one such as cp1252, cp1250, cp1251, cp1253, gbk, shift-jis, big5 or "
        "euc-kr. UTF-16 and UTF-32 are recognised without being named."
    )


def recode(text: str, page: str, wanted: str, errors: str = "strict") -> str:
    """Text that was decoded by one code page, as another would have given it. Raises UnicodeError if it cannot be.

    >>> recode("¦× (kPa)", "cp1252", "gbk")
    'ψ (kPa)'
    """
    if page == wanted:
        return text
    if page != WESTERN:
        data = text.encode(page)
        return _western(data) if wanted == WESTERN else data.decode(wanted, errors)
    # A letter that no byte gives was typed in after the file was opened, and stays as it is.
    parts = _TYPED_SINCE.split(text)
    parts[::2] = [codecs.charmap_encode(part, "strict", _BYTE_OF)[0].decode(wanted, errors) for part in parts[::2]]
    return "".join(parts)
