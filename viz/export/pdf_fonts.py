"""Any font's text as reportlab can write it: glyphs in their places, each standing for letters that can be copied."""

import io
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from viz.export.truetype import font_name, truetype
from viz.typeset.fonts.installed import Face
from viz.typeset.fonts.pieces import Piece, ems
from viz.typeset.fonts.scripts import needs_shaping

# reportlab calls a glyph by a letter. One that shaping chose gets a code from Unicode's last private plane.
_FIRST_PRIVATE = 0x100000
_EM = 1000
# PDF allows this many entries in a block of the table from codes to letters.
_MOST_IN_A_BLOCK = 100


class Stretch(NamedTuple):
    """Codes that are written in one go. Its place and the `spacing` after each code are in ems."""

    codes: str
    across: float = 0.0
    up: float = 0.0
    spacing: float = 0.0


def _shared_out(letters: str, count: int) -> list[str]:
    """A cluster's letters among its glyphs, so that they are copied once and in order.

    >>> _shared_out("abc", 2), _shared_out("ab", 3)
    (['a', 'bc'], ['a', '', 'b'])
    """
    first = letters[: min(count, len(letters)) - 1]
    return [*first, *[""] * (count - 1 - len(first)), letters[len(first) :]]


class PdfFont(TTFont):
    """reportlab neither shapes text nor names letters past U+FFFF, and this font does both for it."""

    def __init__(self, name: str, data: bytes) -> None:
        super().__init__(name, io.BytesIO(data))
        self._data, self._codes = data, dict[tuple[int, str], int]()

    def stretches(self, piece: Piece) -> Iterator[Stretch]:
        if needs_shaping(piece.text):
            yield from self._shaped(piece.text)
            return
        # reportlab does not kern, so the letters close up evenly to the width that was measured.
        yield Stretch(piece.text, spacing=(ems(piece) - self.stringWidth(piece.text, 1)) / len(piece.text))

    def _shaped(self, text: str) -> Iterator[Stretch]:
        """By the shaper that measured the text, and that paints it in a bitmap."""
        from matplotlib.ft2font import FT2Font, LoadFlags

        shaper = FT2Font(io.BytesIO(self._data))
        shaper.set_size(_EM, 72)
        for cluster, group in itertools.groupby(shaper._layout(text, LoadFlags.NO_HINTING), lambda glyph: glyph.char):
            glyphs = list(group)
            # Each glyph names its whole cluster, so a doubled letter looks like one cluster of two glyphs.
            repeats = max((count for count in range(1, len(glyphs) + 1) if cluster * count in text), default=1)
            for glyph, letters in zip(glyphs, _shared_out(cluster * repeats, len(glyphs)), strict=True):
                yield Stretch(self._code(glyph.glyph_index, letters), glyph.x / _EM, glyph.y / _EM)

    def _code(self, glyph: int, letters: str) -> str:
        code, face = self._codes.setdefault((glyph, letters), _FIRST_PRIVATE + len(self._codes)), self.face
        face.charToGlyph[code], face.charWidths[code] = glyph, face.hmetrics[glyph][0] * _EM / face.unitsPerEm
        return chr(code)

    def addObjects(self, doc: Any) -> None:
        subsets = {self.getSubsetInternalName(n, doc)[1:]: codes for n, codes in enumerate(self.state[doc].subsets)}
        super().addObjects(doc)
        letters = {code: own for (_, own), code in self._codes.items()}
        for name, codes in subsets.items():
            table = doc.idToObject[doc.idToObject[name].ToUnicode.name]
            table.content = _to_unicode([letters.get(code, chr(code)) for code in codes])


def _to_unicode(letters: list[str]) -> str:
    """The table that says which letters each code of a font stands for."""
    entries = [f"<{code:02X}> <{own.encode('utf-16-be').hex()}>" for code, own in enumerate(letters)]
    blocks = [entries[start : start + _MOST_IN_A_BLOCK] for start in range(0, len(entries), _MOST_IN_A_BLOCK)]
    return "\n".join(
        [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <00> <FF> endcodespacerange",
            *(line for block in blocks for line in (f"{len(block)} beginbfchar", *block, "endbfchar")),
            "endcmap CMapName currentdict /CMap defineresource pop end end",
        ]
    )


def registered(face: Face, letters: frozenset[str] = frozenset()) -> PdfFont:
    """The font that sets these letters of a face. The bundled one serves whole, since cutting it down takes time."""
    name = "unsatviz" + (
        "Bold" * face.is_bold + "Italic" * face.italic if face.is_bundled else font_name(face, letters)
    )
    if name not in pdfmetrics.getRegisteredFontNames():
        new = PdfFont(name, Path(face.path).read_bytes() if face.is_bundled else truetype(face, letters))
        # reportlab would swap it for any plain font of the same face that it already has.
        own_name, new.face.name = new.face.name, name.encode()
        pdfmetrics.registerFont(new)
        new.face.name = own_name
    font: PdfFont = pdfmetrics.getFont(name)
    return font
