"""Our styled text as strings and fonts that matplotlib's own titles, ticks and legends take."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from matplotlib.font_manager import fontManager

from viz.typeset.fonts.choice import face_of
from viz.typeset.text import Line, Run

_IN_FORMULA = {" ": r"\ ", "\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim ", "'": "′", "-": "\u2010"}


def _in_formula(text: str) -> str:
    # Each sign has braces of its own, or mathtext would space it as an operator.
    def written(sign: re.Match[str]) -> str:
        return "{" + _IN_FORMULA.get(sign[0], "\\" * (sign[0] in "#$%_{}") + sign[0]) + "}"

    return re.sub(r"[\W_]", written, text)


def _run(run: Run) -> str:
    if not (run.script or run.italic):
        return run.text.replace("$", r"\$")
    letters = rf"\{'mathit' if run.italic else 'mathregular'}{{{_in_formula(run.text)}}}"
    return f"${('', '^', '_')[run.script]}{{{letters}}}$"


def mathtext(lines: Sequence[Line]) -> str:
    """Italics and scripts become formulas, and all else stays text."""
    return "\n".join(re.sub(r"(?<!\\)\$\$", "{}", "".join(map(_run, line))) for line in lines)


@cache
def _register(path: str) -> None:
    """matplotlib's list of fonts lacks ours, and any that was installed after it made the list."""
    fontManager.addfont(path)


def text_style(usual: Run, lines: Sequence[Line] = ()) -> dict[str, Any]:
    """Keywords for a matplotlib text that holds `lines`. Fonts go by name, so that the caller can still restyle it."""
    usual = lines[0][0] if lines else usual
    faces = [face_of(usual.family, bold, italic) for bold in (False, True) for italic in (False, True)]
    others = [piece.face for line in lines for run in line for piece in run.pieces if piece.face not in faces]
    for face in (*faces, *others):
        _register(face.path)
    # A line with a formula in it is set in the first font alone, which must then be the one with the rare letters.
    ordered = [*others, *faces] if "$" in mathtext(lines) else [*faces, *others]
    return {
        "fontfamily": [*dict.fromkeys(face.family for face in ordered), "DejaVu Sans"],
        "fontsize": usual.size,
        "fontweight": "bold" if usual.bold else "normal",
        "color": usual.colour,
        "math_fontfamily": "stixsans",
        "parse_math": True,
        "usetex": False,
    }
