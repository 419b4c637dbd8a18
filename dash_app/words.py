"""The page's words: a message with its symbols and titles, and the choices of its menus."""

import html
import re

from viz import PRESETS
from viz.fitting.regression import REGRESSION_TERMS
from viz.lab.options import STRESS_RATIO
from viz.reporting.markup import TAG, Markup, to_html

REGRESSIONS = {name: term.markup for name, term in REGRESSION_TERMS.items()}
_CHOICES = {
    "lambe": "Lambe (MIT)",
    "cambridge": "Cambridge",
    "stress-ratio": STRESS_RATIO.markup,
    "shear-box": "shear box",
    "flip": "reverse it",
    "keep": "keep it",
    "results": "one for each test",
    "log": "readings of a log",
    "saturation": "degree of saturation",
    "water-content": "water content",
    "critical": "critical state",
    "both": "peak, and critical or residual",
    "initial": "as at the start",
    "corrected": "corrected as it shears",
    "consolidation": "as consolidated",
}
_PUBLISHERS = {"asce": "ASCE"}
_COLUMNS = {"single": "one column", "1.5": "1½ columns", "double": "two columns"}
_SMALL = {
    "sub": str.maketrans("0123456789aehklmnoprstux", "₀₁₂₃₄₅₆₇₈₉ₐₑₕₖₗₘₙₒₚᵣₛₜᵤₓ"),
    "sup": str.maketrans("bs2", "ᵇˢ²"),
}


def in_words(message: str) -> Markup:
    """A message with the symbol or title of each term, and no remedies. All other text stays as it is."""
    return Markup(to_html(message))


def plain(markup: str) -> str:
    """For a menu, a tooltip or a screen reader, where there can be no tags."""
    if not isinstance(markup, Markup):
        return markup
    small = re.sub(r"<(sub|sup)>(.*?)</\1>", lambda found: TAG.sub("", found[2]).translate(_SMALL[found[1]]), markup)
    return html.unescape(TAG.sub("", small))


def label(text: str) -> str:
    """One of our own labels, in words and with no tags."""
    return plain(in_words(text))


def choice(name: str) -> str:
    """A choice in a menu."""
    return _CHOICES.get(name, name)


def presets() -> dict[str, str]:
    return {name: f"{preset(name)} ({page.width_mm:g} mm)" for name, page in PRESETS.items()}


def preset(name: str) -> str:
    """
    >>> preset("asce-single"), preset("report")
    ('ASCE, one column', 'Report')
    """
    publisher, _, size = name.partition("-")
    title = _PUBLISHERS.get(publisher, publisher.title())
    return f"{title}, {_COLUMNS.get(size, size)}" if size else title
