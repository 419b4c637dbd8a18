"""Our own symbols carry <i>, <sub> and <sup>. Anything else in a document is a user's text, and stays text."""

import html
import re

from viz.export.latex import latex_text
from viz.messages import Message, Term

_LATEX_TAGS = {"i": r"\textit{", "b": r"\textbf{", "sub": r"\textsubscript{", "sup": r"\textsuperscript{"}
TAG = re.compile(r"<(/?)(i|b|sub|sup)>")


class Markup(str):
    """Text whose tags are meant."""


def without_remedies(text: str) -> str:
    """A document's reader has no use for flags or keywords."""
    return text.text if isinstance(text, Message) else text


def with_symbols(text: str) -> str:
    """For a document: with no remedies, and as markup if it has a term to show."""
    parts = text.parts if isinstance(text, Message) else (text,)
    if any(isinstance(part, Term) for part in parts):
        return Markup(Message(text).markup)
    return without_remedies(text)


def to_html(text: str) -> str:
    text = with_symbols(text)
    return text if isinstance(text, Markup) else html.escape(text, quote=False)


def to_plain(text: str) -> str:
    """
    >>> to_plain(Markup("<i>u</i><sub>a</sub>")), to_plain("<i>")
    ('u_a', '<i>')
    """
    if not isinstance(text, Markup):
        return re.sub(r"[\x00-\x1f\x7f]", " ", without_remedies(text))
    return html.unescape(TAG.sub(lambda tag: {"<sub>": "_", "<sup>": "^"}.get(tag[0], ""), text))


def to_latex(text: str) -> str:
    if not isinstance(text, Markup):
        return latex_text(without_remedies(text))
    words, *rest = TAG.split(text)
    tags = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    parts = [("}" if closes else _LATEX_TAGS[name]) + latex_text(html.unescape(after)) for closes, name, after in tags]
    return latex_text(html.unescape(words)) + "".join(parts)
