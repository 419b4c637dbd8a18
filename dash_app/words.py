"""Messages name things as a script would. The page says them in an engineer's words and symbols."""

import contextlib
import functools
import html
import re
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

from viz import CURVES, MODELS, PRESETS, StrengthModel
from viz.figures import theme
from viz.figures.options import OPTIONS
from viz.lab.options import ROLES
from viz.reporting.markup import TAG, Markup, without_remedies
from viz.soil.parameters import series_place
from viz.soil.strength_kinds import EFFECTIVE, StrengthKind

REGRESSIONS = {"pq": "q on p", "deviator": "deviator on σ₃"}
_CHOICES = {
    "lambe": "Lambe (MIT)",
    "cambridge": "Cambridge",
    "flip": "reverse it",
    "keep": "keep it",
    "results": "one for each test",
    "log": "readings of a log",
    "saturation": "degree of saturation",
    "both": "peak and residual",
    "initial": "as at the start",
    "corrected": "corrected as it shears",
    "consolidation": "as consolidated",
}
_PUBLISHERS = {"asce": "ASCE"}
_COLUMNS = {"single": "one column", "1.5": "1½ columns", "double": "two columns"}
_OTHER_NAMES = {
    "c_u": theme.UNDRAINED_STRENGTH,
    "φb": theme.PHI_B,
    "kf": theme.KF,
    "Kf": theme.KF,
    "A-bar": "<i>Ā</i>",
    "sigma1": "<i>σ</i><sub>1</sub>",
    "sigma3": "<i>σ</i><sub>3</sub>",
    "pq": REGRESSIONS["pq"],
    "lambe": "Lambe",
    "cambridge": "Cambridge",
    "net_stress": "net normal stress",
    "shear_stress": "shear stress",
    "width_mm": "the width",
    "height_mm": "the height",
    "depth_angle": "the depth angle",
    "depth_scale": "the depth scale",
    "stress-ratio": "peak stress ratio",
}
# Model names that are also plain words. They are names only where they open a message.
_ADJECTIVES = ("linear", "bilinear", "piecewise", "conservative")
_COHESION_IN_PROSE = re.compile(r"\b(total|effective|apparent|ultimate|negative|no|the|a) $", re.IGNORECASE)
_QUOTED = r"""(?<!\w)'[^']*'(?!\w)|"[^"]*\""""
_FILE_NAME = r"(?<![\w.-])[\w.-]+\.[A-Za-z]{3,4}\b"
_SMALL = {
    "sub": str.maketrans("0123456789aehklmnoprstux", "₀₁₂₃₄₅₆₇₈₉ₐₑₕₖₗₘₙₒₚᵣₛₜᵤₓ"),
    "sup": str.maketrans("bs2", "ᵇˢ²"),
}
_own_names: ContextVar[tuple[str, ...]] = ContextVar("own_names", default=())
_strength_kind: ContextVar[StrengthKind] = ContextVar("strength_kind", default=EFFECTIVE)


@functools.cache
def _vocabulary() -> dict[str, str]:
    """Each code name, as markup."""
    found = {name: html.escape(label) for name, label in ROLES.items() if "_" in name}
    for name, option in OPTIONS.items():
        if "_" in name:
            found[name] = html.escape(f"“{option.label.removesuffix(', kPa')}”", quote=False)
    for kind in (*CURVES.values(), *MODELS.values()):
        found[kind.name] = html.escape(kind.title)
        found |= {name: spec.symbol for name, spec in kind.declared().items() if len(name) > 1}
    found["cohesion"] = StrengthModel.declared()["cohesion"].symbol
    return found | _OTHER_NAMES


def _said(word: str, before: str) -> str:
    """One word of a message, given the text that comes before it."""
    if (word in _ADJECTIVES and before) or (word == "cohesion" and _COHESION_IN_PROSE.search(before[-12:])):
        return word
    if symbol := _strength_kind.get().symbols.get(word):
        return symbol
    stem, place = series_place(word)
    if place and stem == "cohesion":  # One level's total cohesion, which is not c′.
        return f"<i>c</i><sub>{place}</sub>"
    if place and stem in _vocabulary():
        return f"{_vocabulary()[stem]}<sub>{place}</sub>"
    return _vocabulary().get(word) or html.escape(word, quote=False)


@contextlib.contextmanager
def sparing(names: Iterable[str], *, kind: StrengthKind = EFFECTIVE) -> Iterator[None]:
    """Within this, the user's own names of files, sets, tests and columns are left as they are."""
    at_risk = [name for name in set(names) if any(code in name for code in _vocabulary())]
    own = _own_names.set(tuple(sorted(at_risk, key=len, reverse=True)))
    earlier_kind = _strength_kind.set(kind)
    try:
        yield
    finally:
        _own_names.reset(own)
        _strength_kind.reset(earlier_kind)


def in_words(message: str) -> Markup:
    """A message with no remedies or code names. Whatever it quotes is the user's, and stays as it is.

    >>> plain(in_words("phi_b_2 is over phi in 'phi_b'."))
    "φᵇ₂ is over φ′ in 'phi_b'."
    """
    text = without_remedies(message)
    own = [rf"(?<!\w){re.escape(name)}(?!\w)" for name in _own_names.get()]
    spared = "|".join([_QUOTED, _FILE_NAME, *own])

    def reworded(found: re.Match[str]) -> str:
        if found["word"]:
            return _said(found["word"], text[: found.start()])
        return html.escape(found[0], quote=False)

    return Markup(re.sub(rf"{spared}|(?P<word>\w+(?:-\w+)*)|[<>&]", reworded, text))


def plain(markup: str) -> str:
    """For a menu, a tooltip or a screen reader, where there can be no tags."""
    if not isinstance(markup, Markup):
        return markup
    small = re.sub(r"<(sub|sup)>(.*?)</\1>", lambda found: TAG.sub("", found[2]).translate(_SMALL[found[1]]), markup)
    return html.unescape(TAG.sub("", small))


def label(text: str) -> str:
    """One of our own labels, in words and with no tags."""
    with sparing(()):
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
