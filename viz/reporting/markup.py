"""Our own symbols carry <i>, <sub> and <sup>. Anything else in a document is a user's text, and stays text."""

import html
import re

from viz.messages import Message

_GREEK = {"α": "alpha", "ε": "varepsilon", "θ": "theta", "κ": "kappa", "λ": "lambda", "σ": "sigma", "τ": "tau"}
_GREEK |= {"φ": "varphi", "χ": "chi", "ψ": "psi", "Δ": "Delta", "Θ": "Theta", "Σ": "Sigma"}
_LATEX = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{letter: f"$\\{name}$" for letter, name in _GREEK.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
    "′": "$'$",
    "°": r"$^\circ$",
    "−": "$-$",
    "–": "--",
    "²": r"\textsuperscript{2}",
}
_LATEX_TAGS = {"i": r"\textit{", "b": r"\textbf{", "sub": r"\textsubscript{", "sup": r"\textsuperscript{"}
TAG = re.compile(r"<(/?)(i|b|sub|sup)>")


class Markup(str):
    """Text whose tags are meant."""


def without_remedies(text: str) -> str:
    """A document's reader has no use for flags or keywords."""
    return text.text if isinstance(text, Message) else text


def to_html(text: str) -> str:
    return text if isinstance(text, Markup) else html.escape(without_remedies(text), quote=False)


def to_plain(text: str) -> str:
    """
    >>> to_plain(Markup("<i>u</i><sub>a</sub>")), to_plain("<i>")
    ('u_a', '<i>')
    """
    if not isinstance(text, Markup):
        return re.sub(r"[\x00-\x1f\x7f]", " ", without_remedies(text))
    return html.unescape(TAG.sub(lambda tag: {"<sub>": "_", "<sup>": "^"}.get(tag[0], ""), text))


def to_latex(text: str) -> str:
    def escaped(words: str) -> str:
        return "".join(_LATEX.get(letter, letter) for letter in words)

    if not isinstance(text, Markup):
        return escaped(without_remedies(text))
    words, *rest = TAG.split(text)
    tags = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    parts = [("}" if closes else _LATEX_TAGS[name]) + escaped(html.unescape(after)) for closes, name, after in tags]
    return escaped(html.unescape(words)) + "".join(parts)
