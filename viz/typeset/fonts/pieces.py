"""Text cut into pieces that one font can set, and measured with that font."""

import itertools
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from PIL import ImageFont

from viz.typeset.fonts.installed import Face, bundled, installed_faces, lacking, opened
from viz.typeset.fonts.scripts import is_invisible, is_shaped, usual_families

BOX = "□"
_EM = 1000
_LEFT_TO_RIGHT = "\u200e"


class Piece(NamedTuple):
    text: str
    face: Face


@lru_cache(maxsize=1024)
def _best_for(letters: frozenset[str], bold: bool, italic: bool) -> Face | None:
    """The installed font that has most of the letters, if any has one."""
    usual = [name.casefold() for name in usual_families(letters)]

    def rank(face: Face) -> tuple[object, ...]:
        place = next((place for place, name in enumerate(usual) if name in face.names), len(usual))
        return place, face.distance(bold, italic), "Sans" not in face.family, face.family

    best, fewest = None, len(letters)
    for face in (bundled(bold, italic), *sorted(installed_faces(), key=rank)):
        if face.may_embed and (count := len(lacking(face, letters))) < fewest:
            best, fewest = face, count
        if not fewest:
            break
    return best


def pieces(text: str, usual: Face, bold: bool, italic: bool) -> tuple[Piece, ...]:
    """Each letter goes to the usual font if that has it, and else to one that does. One that none has stays."""
    wanted = frozenset() if text.isascii() and usual.is_bundled else lacking(usual, text)
    if not wanted:
        return (Piece(text, usual),)
    if is_shaped(text):
        # Letters join, and words find their order, only within one piece.
        letters = frozenset(itertools.filterfalse(is_invisible, text))
        whole = _best_for(letters, bold, italic)
        if whole and not lacking(whole, letters):
            return (Piece(text, whole),)
    text = "".join(letter for letter in text if letter not in wanted or not is_invisible(letter))
    wanted &= set(text)
    faces: dict[str, Face] = {}
    while wanted and (face := _best_for(wanted, bold, italic)):
        rest = lacking(face, wanted)
        faces |= dict.fromkeys(wanted - rest, face)
        wanted = rest
    found: list[Piece] = []
    for letter in text:
        face = faces.get(letter, usual)
        if found and (face == found[-1].face or _clings(letter, found[-1])):
            found[-1] = Piece(found[-1].text + letter, found[-1].face)
        else:
            found.append(Piece(letter, face))
    return tuple(found)


def _clings(letter: str, last: Piece) -> bool:
    """An accent stays with its letter, and a space with a script whose words must be ordered together."""
    belongs = unicodedata.combining(letter) or (letter == " " and is_shaped(last.text))
    return bool(belongs) and not lacking(last.face, letter)


def missing(piece: Piece) -> frozenset[str]:
    """The letters of a piece that no installed font has."""
    if piece.text.isascii() and piece.face.is_bundled:
        return frozenset()
    return frozenset(itertools.filterfalse(is_invisible, lacking(piece.face, piece.text)))


@lru_cache(maxsize=64)
def _ruler(face: Face) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(face.path, _EM, face.index, layout_engine=ImageFont.Layout.BASIC)


def _shaped_ems(piece: Piece) -> float:
    """Pillow cannot join letters on every system. matplotlib can, and tells where a stop after them would stand."""
    from matplotlib.ft2font import LoadFlags

    font = opened(piece.face.path, piece.face.index)
    font.set_size(_EM, 72)
    places = font.set_text(f"{_LEFT_TO_RIGHT}{piece.text}{_LEFT_TO_RIGHT} ", flags=LoadFlags.NO_HINTING)
    return float(places[-1][0]) / 64 / _EM


@lru_cache(maxsize=8192)
def ems(piece: Piece) -> float:
    """The width at a size of 1. A missing letter gets a whole em, for a reader's font may have it."""
    absent = missing(piece)
    if is_shaped(piece.text) and not absent:
        return _shaped_ems(piece)
    present = "".join(letter for letter in piece.text if letter not in absent and not is_invisible(letter))
    return _ruler(piece.face).getlength(present) / _EM + sum(letter in absent for letter in piece.text)
