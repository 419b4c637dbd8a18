"""The letters of a sheet: which font sets them and where, and what to say of those that none can."""

import dataclasses
from collections.abc import Iterable, Iterator

from viz.typeset.fonts.choice import stand_in_notice
from viz.typeset.fonts.installed import Face
from viz.typeset.fonts.pieces import BOX, Piece, ems, missing
from viz.typeset.fonts.scripts import has_right_to_left
from viz.typeset.sheet import Sheet, Text
from viz.typeset.text import Line, Run

_NAMED_AT_MOST = 40


def _lines(sheet: Sheet) -> list[Line]:
    return [item.line for item in sheet.items if isinstance(item, Text)]


def runs_of(sheet: Sheet) -> list[Run]:
    return [run for line in _lines(sheet) for run in line]


def placed(text: Text) -> Iterator[tuple[Run, Piece, float]]:
    """Each piece without its outer spaces, which painters drop, and how far along the line from `at` it starts."""
    advance = -text.align * text.width
    for run in text.line:
        for piece in run.pieces:
            if words := piece.text.strip(" "):
                indent = piece.text.index(words) * ems(Piece(" ", piece.face))
                yield run, Piece(words, piece.face), advance + indent * run.set_size
            advance += ems(piece) * run.set_size


def letters_by_face(runs: Iterable[Run]) -> dict[Face, frozenset[str]]:
    found: dict[Face, frozenset[str]] = {}
    for run in runs:
        for text, face in run.pieces:
            found[face] = found.get(face, frozenset()).union(text)
    return found


def missing_letters(runs: Iterable[Run]) -> list[str]:
    """Those that no installed font has, in the order of their first use."""
    found = (letter for run in runs for piece in run.pieces for letter in sorted(missing(piece), key=piece.text.index))
    return list(dict.fromkeys(found))


def boxed(run: Run) -> Run:
    """With a box for each missing letter. Left alone, each painter would make up something else."""
    absent = missing_letters([run])
    return run.saying(run.text.translate(dict.fromkeys(map(ord, absent), BOX))) if absent else run


def printable(sheet: Sheet) -> Sheet:
    if not missing_letters(runs_of(sheet)):
        return sheet
    items = [
        dataclasses.replace(item, line=tuple(map(boxed, item.line))) if isinstance(item, Text) else item
        for item in sheet.items
    ]
    return dataclasses.replace(sheet, items=items)


def missing_notice(letters: list[str]) -> str:
    named = ", ".join(f"{letter} (U+{ord(letter):04X})" for letter in letters[:_NAMED_AT_MOST])
    if len(letters) > _NAMED_AT_MOST:
        named += f" and {len(letters) - _NAMED_AT_MOST} more"
    return f"No installed font has {named}, so boxes stand in. Install a font that has them, such as a Noto font."


def font_notices(sheet: Sheet) -> list[str]:
    """What will not be set as it was asked for: fonts that are not installed, missing letters, and word order."""
    runs = runs_of(sheet)
    found = [stand_in_notice(run.family) for run in runs]
    if absent := missing_letters(runs):
        found.append(missing_notice(absent))
    for line in _lines(sheet):
        words = "".join(run.text for run in line)
        if has_right_to_left(words) and sum(len(run.pieces) for run in line) > 1:
            found.append(
                f"“{words}” is written from the right and changes style or font, so its parts are set from the left. "
                "Check their order, or write it in one style."
            )
    return [notice for notice in dict.fromkeys(found) if notice]
