"""A small TrueType font of the letters that a file uses, which every painter can embed.

Fonts with CFF outlines, such as Noto CJK, stop Ghostscript in an EPS, come out of Chromium as Type 3, and cannot be
loaded by reportlab. Nor can all three pick one font out of a collection.
"""

import hashlib
import io
import logging
import re
from functools import lru_cache
from typing import Any

from viz.errors import ExportError
from viz.typeset.fonts.installed import Face
from viz.typeset.fonts.scripts import is_shaped, needs_shaping

_LAYOUT = ["GPOS", "GSUB", "GDEF"]
# Variations, colour and bitmaps each make a painter fall back on Type 3 or on pictures.
_UNUSED = ["fvar", "gvar", "avar", "cvar", "HVAR", "VVAR", "MVAR", "STAT", "COLR", "CPAL", "SVG ", "sbix", "CBDT"]
_UNUSED += ["CBLC", "BASE", "MATH", "VORG", "vhea", "vmtx", "FFTM"]
_CURVE_ERROR_EMS = 0.001
_POSTSCRIPT_NAME = 6
_BLOCK = 128


def font_name(face: Face, letters: frozenset[str]) -> str:
    """A name of its own for each subset, since painters take two fonts of one name for the same."""
    key = repr((face.family, face.weight, face.italic, sorted(letters)))
    family = re.sub("[^A-Za-z0-9]", "", face.family)[:36]
    style = ("Bold" if face.is_bold else "") + ("Italic" if face.italic else "")
    return f"{family}{style}-{hashlib.sha256(key.encode()).hexdigest()[:10]}"


def _cut_down(face: Face, letters: frozenset[str]) -> Any:
    from fontTools import subset
    from fontTools.ttLib import TTFont

    logging.getLogger("fontTools").setLevel(logging.ERROR)
    options = subset.Options(hinting=False, legacy_kern=True, notdef_outline=True, prune_unicode_ranges=False)
    options.drop_tables += _UNUSED
    if not needs_shaping("".join(letters)):
        options.drop_tables += _LAYOUT
    font = TTFont(face.path, fontNumber=face.index, recalcTimestamp=False, lazy=True)
    subsetter = subset.Subsetter(options)
    # Shaping splits some letters into others of their script, as Thai's AM, so the whole script is kept.
    blocks = {ord(letter) // _BLOCK * _BLOCK for letter in letters if is_shaped(letter)}
    kin = [code for start in blocks for code in range(start, start + _BLOCK)]
    subsetter.populate(text="".join(letters) + " ", unicodes=kin)
    subsetter.subset(font)
    return font


def _to_quadratic(font: Any) -> None:
    """Replace CFF's cubic outlines with TrueType's."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.cu2quPen import Cu2QuPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    glyphs = {}
    for name, outline in font.getGlyphSet().items():
        pen = TTGlyphPen(None)
        outline.draw(Cu2QuPen(pen, _CURVE_ERROR_EMS * font["head"].unitsPerEm, reverse_direction=True))
        glyphs[name] = pen.glyph()
    del font["CFF " if "CFF " in font else "CFF2"]
    font.sfntVersion = "\0\1\0\0"
    builder = FontBuilder(font=font)
    builder.isTTF = True
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(
        {name: (font["hmtx"][name][0], getattr(glyph, "xMin", 0)) for name, glyph in glyphs.items()}
    )
    builder.setupMaxp()
    font["head"].glyphDataFormat = 0


@lru_cache(maxsize=128)
def truetype(face: Face, letters: frozenset[str]) -> bytes:
    output = io.BytesIO()
    try:
        with _cut_down(face, letters) as font:
            if "glyf" not in font:
                _to_quadratic(font)
            # An EPS calls each glyph by its name, and prints nothing from a font that has none.
            font["post"].formatType, font["post"].extraNames, font["post"].mapping = 2.0, [], {}
            font["name"].removeNames(nameID=_POSTSCRIPT_NAME)
            font["name"].setName(font_name(face, letters), _POSTSCRIPT_NAME, 3, 1, 0x409)
            font.save(output)
    except Exception as error:  # fontTools raises whatever a damaged table leads to.
        raise ExportError(
            f"The font {face.family} ({face.path}) cannot be embedded: {error}. Reinstall it, or choose another font."
        ) from error
    return output.getvalue()
