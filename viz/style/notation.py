"""How a user writes symbols with no HTML: σ_3, φ^b, c_{ult}, \\tau, *italic* and $mathematics$.

A small Greek letter, and a lone letter with a subscript, are set in italics without being asked.
"""

import html
import re

from viz.style.tex import FORMULA, GREEK, SIGNS, escaped, formula_markup

_PIECE = re.compile(
    r"(?P<escape>\\[\\_^*${}])"
    r"|(?P<break>\\n(?![a-z])|\n)"
    r"|(?P<name>\\[A-Za-z]+)"
    rf"|(?P<formula>{FORMULA.pattern})"
    r"|(?P<script>[_^](?:\{[^{}]*\}|\\[A-Za-z]+|[−-]?[^\W_]+))"
    r"|(?P<italic>\*[^\s*](?:[^*]*[^\s*])?\*)"
    r"|(?P<symbol>(?<![^\W\dΑ-Ω])(?:[α-ω](?![^\W\d_])|[A-Za-z](?=[′']?_[^\s_])))"
    r"|(?P<prime>(?<=[α-ω*])'|(?<=\b[a-z])'(?!\w))"
    r"|.",
    re.S,
)


def _markup(piece: re.Match[str]) -> str:
    text = piece[0]
    if piece["escape"]:
        return escaped(text[1])
    if piece["break"]:
        return "<br>"
    if piece["name"] and text[1:] in GREEK | SIGNS:
        return to_markup((GREEK | SIGNS)[text[1:]])
    if piece["formula"]:
        return formula_markup(text.strip("$"))
    if piece["script"]:
        tag = "sub" if text[0] == "_" else "sup"
        return f"<{tag}>{to_markup(text[1:].strip('{}').replace('-', '−'))}</{tag}>"
    if piece["italic"]:
        return f"<i>{re.sub('</?i>', '', to_markup(text[1:-1]))}</i>"
    if piece["symbol"]:
        return f"<i>{text}</i>"
    return "′" if piece["prime"] else escaped(text)


def to_markup(text: str) -> str:
    """
    >>> to_markup("σ − u_a (kN/m^2), <b>")
    '<i>σ</i> − <i>u</i><sub>a</sub> (kN/m<sup>2</sup>), &lt;b&gt;'
    """
    return _PIECE.sub(_markup, text).replace("%{", "&#37;{")


def _look(markup: str) -> str:
    return html.unescape(markup.replace("</i><i>", ""))


def from_markup(markup: str) -> str:
    """The simplest way to type a text.

    >>> from_markup("<i>c</i>′ and <i>σ</i> − <i>u</i><sub>a</sub> of BH_1")
    '*c*′ and σ − u_a of BH\\\\_1'
    """
    marks = {"<i>": "*", "</i>": "*", "<sub>": "_{", "<sup>": "^{", "</sub>": "}", "</sup>": "}", "<br>": "\n"}
    parts = re.split(r"(</?[a-z]+[^<>]*>)", markup)
    text = "".join(
        marks.get(part, "") if index % 2 else re.sub(r"[\\_^*$]", r"\\\g<0>", html.unescape(part))
        for index, part in enumerate(parts)
    )
    wanted = _look(to_markup(text))
    for pattern in (r"\*([^\s*]+)\*", r"(?<=[_^])\{([^{}]*)\}"):
        for found in reversed(list(re.finditer(pattern, text))):
            simpler = text[: found.start()] + found[1] + text[found.end() :]
            if _look(to_markup(simpler)) == wanted:
                text = simpler
    return text
