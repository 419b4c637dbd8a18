"""The fonts on this machine, and the letters that each has."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FONT_FOLDER = Path(__file__).parent
BUNDLED = "Liberation Sans"
REGULAR, BOLD = 400, 700
_BOLD_FROM, _NORMAL_WIDTH = 600, 5
_FAMILY_NAME, _WINDOWS_NAMES, _ENGLISH = 1, 3, 0x409
# The bits of OpenType's fsType: the level of permission, and the bans on subsets and on outlines.
_PERMISSION, _RESTRICTED, _WHOLE_OR_BITMAP = 0xF, 0x2, 0x300
_PICTURE_FONTS = ("symbol", "dingbat", "wingdings", "webdings", "emoji", "d050000l")


@dataclass(frozen=True)
class Face:
    """One style of a family. `index` is its place in a file that holds several. `names` are in all languages."""

    path: str
    index: int
    family: str = field(compare=False)
    weight: int = field(compare=False)
    italic: bool = field(compare=False)
    names: frozenset[str] = field(default=frozenset(), compare=False)
    is_normal_width: bool = field(default=True, compare=False)
    may_embed: bool = field(default=True, compare=False)

    @property
    def is_bundled(self) -> bool:
        return self.family == BUNDLED

    @property
    def is_bold(self) -> bool:
        return self.weight >= _BOLD_FROM

    def distance(self, bold: bool, italic: bool) -> tuple[bool, bool, int]:
        """Sorts the face that is nearest to a style first."""
        return not self.is_normal_width, self.italic != italic, abs(self.weight - (BOLD if bold else REGULAR))


@cache
def bundled(bold: bool, italic: bool) -> Face:
    style = ("Bold" if bold else "") + ("Italic" if italic else "")
    path = FONT_FOLDER / f"LiberationSans-{style or 'Regular'}.ttf"
    return Face(str(path), 0, BUNDLED, BOLD if bold else REGULAR, italic)


def opened(path: str, index: int) -> Any:
    from matplotlib.ft2font import FT2Font

    return FT2Font(path, face_index=index)


def _font_files() -> list[str]:
    """Looked for afresh: matplotlib's stored list misses a font that was installed after it was made."""
    from matplotlib import font_manager, get_data_path

    spare = Path(get_data_path(), "fonts", "ttf").glob("DejaVu*.ttf")
    return [*sorted(font_manager.findSystemFonts()), *sorted(str(path) for path in spare if "Display" not in path.name)]


def _faces_in(path: str) -> Iterator[Face]:
    from matplotlib.ft2font import FaceFlags, StyleFlags

    for index in range(opened(path, 0).num_faces):
        font = opened(path, index)
        if FaceFlags.SCALABLE not in font.face_flags or FaceFlags.SFNT not in font.face_flags:
            continue
        names = {
            language: name.decode("utf-16-be", "replace")
            for (platform, _, language, kind), name in font.get_sfnt().items()
            if (platform, kind) == (_WINDOWS_NAMES, _FAMILY_NAME)
        }
        family = names.get(_ENGLISH, font.family_name)
        table = font.get_sfnt_table("OS/2") or {}
        licence = table.get("fsType", 0)
        yield Face(
            path,
            index,
            family,
            weight=table.get("usWeightClass", BOLD if StyleFlags.BOLD in font.style_flags else REGULAR),
            italic=StyleFlags.ITALIC in font.style_flags,
            names=frozenset(name.casefold() for name in (family, font.family_name, *names.values())),
            is_normal_width=table.get("usWidthClass", _NORMAL_WIDTH) == _NORMAL_WIDTH,
            may_embed=licence & _PERMISSION != _RESTRICTED and not licence & _WHOLE_OR_BITMAP,
        )


@cache
def installed_faces() -> tuple[Face, ...]:
    faces: list[Face] = []
    for path in _font_files():
        with contextlib.suppress(OSError, RuntimeError, ValueError):  # A damaged font is as good as none.
            faces.extend(_faces_in(path))
    # macOS hides its own fonts behind a dot, and a font of last resort has a box for every letter.
    hidden = (".", "Last Resort", "LastResort", BUNDLED)
    return tuple(face for face in faces if not face.family.startswith(hidden))


@cache
def _codes(face: Face) -> NDArray[np.uint32]:
    if face.is_bundled:  # The usual figure need not wait for matplotlib to load.
        from fontTools.ttLib import TTFont

        with TTFont(face.path, lazy=True) as font:
            return np.array(list(font.getBestCmap()), np.uint32)
    return np.array(list(opened(face.path, face.index).get_charmap()), np.uint32)


def lacking(face: Face, letters: Iterable[str]) -> frozenset[str]:
    """Those of the letters that the face does not have."""
    codes = _codes(face)
    return frozenset(letter for letter in set(letters) if ord(letter) not in codes)


@cache
def _text_families() -> tuple[str, ...]:
    families = {BUNDLED}
    for face in installed_faces():
        is_pictures = any(word in face.family.casefold() for word in _PICTURE_FONTS)
        if face.family not in families and face.may_embed and not is_pictures and not lacking(face, "Aaz09(.)"):
            families.add(face.family)
    return tuple(sorted(families, key=str.casefold))


def installed_families() -> list[str]:
    """The families that can set a figure's text, in alphabetical order."""
    return list(_text_families())
