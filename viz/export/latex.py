"""Any text as LaTeX that pdflatex can set, with no package beyond textcomp's and amssymb's symbols."""

import functools
from typing import Any

from viz.errors import notices

# Ours where the library's choice needs a package, or is not the field's.
_OWN = {
    "φ": r"\ensuremath{\varphi}",
    "ε": r"\ensuremath{\varepsilon}",
    "′": r"\ensuremath{{}^\prime}",
    "°": r"\ensuremath{{}^\circ}",
    "−": r"\ensuremath{-}",
    "×": r"\ensuremath{\times}",
    "≤": r"\ensuremath{\leq}",
    "≥": r"\ensuremath{\geq}",
    '"': "''",
    "|": r"\textbar{}",
    # After the end of a table's row, these would be taken for its options.
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
    **{letter: rf"\textsubscript{{{digit}}}" for digit, letter in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_UNSET_SCRIPTS = range(0x400, 0x530)  # Cyrillic has commands, but they need a font encoding of their own.


def _stand_in(letter: str) -> str:
    notices.warning(f"pdflatex has no {letter} (U+{ord(letter):04X}), so a question mark stands for it in LaTeX.")
    return "?"


@functools.cache
def _encoder() -> Any:
    from pylatexenc import latexencode

    known = {
        code: text for code, text in latexencode.get_builtin_uni2latex_dict().items() if code not in _UNSET_SCRIPTS
    }
    rule = latexencode.UnicodeToLatexConversionRule(latexencode.RULE_DICT, known | {ord(k): v for k, v in _OWN.items()})
    return latexencode.UnicodeToLatexEncoder(
        conversion_rules=[rule], unknown_char_policy=_stand_in, unknown_char_warning=False
    )


def latex_text(text: str) -> str:
    r"""
    >>> print(latex_text("Silt γd=16 & w≥20%"))
    Silt \ensuremath{\gamma}d=16 \& w\ensuremath{\geq}20\%
    """
    return str(_encoder().unicode_to_latex(text))
