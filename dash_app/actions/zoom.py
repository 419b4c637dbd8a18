"""A zoom is a set of axis ranges that belongs to a panel, so the screen and every file show the same figure."""

import math
from string import ascii_lowercase
from typing import Any

from dash_app.actions.registry import action
from dash_app.drawing.pictures import main_spec
from dash_app.session import Session
from viz import InputError
from viz.errors import choose
from viz.figures.options import parse_number

Ranges = dict[str, list[float]]
# An end keeps this many digits of its range's length.
_DIGITS = 4


def zoom_of(session: Session, letter: str) -> Ranges:
    """By axis name, the low and high ends in kPa."""
    axes = session.study.style.axes
    return {name: [own["low"], own["high"]] for name, own in axes.items() if own.keys() >= {"low", "high"}}


def with_zoom(session: Session, letter: str, ranges: Ranges) -> Session:
    """An axis that `ranges` leaves out is whole."""
    style = session.study.style
    axes = {name: dict(own) for name, own in style.axes.items()}
    for name in zoom_of(session, letter):
        del axes[name]["low"], axes[name]["high"]
    for name, (low, high) in ranges.items():
        axes[name] = axes.get(name, {}) | {"low": low, "high": high}
    return session.changed(style=style.replace(axes={name: own for name, own in axes.items() if own}))


def _tidied(ends: Any) -> list[float]:
    """The ends in order, and rounded outwards so that a test at either stays in.

    >>> _tidied([1003.45678, 1001.23456])
    [1001.234, 1003.457]
    """
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f"A range is two numbers, not {ends!r}.")
    low, high = sorted(parse_number(end, "An end") for end in ends)
    if not 0 < high - low < math.inf:
        raise InputError("A range must end above where it starts.")

    def rounded(end: float, outwards: Any) -> float:
        # On a logarithmic axis the low end may be far smaller than the length.
        decimals = _DIGITS - 1 - math.floor(math.log10(min(high - low, abs(end) or 1)))
        return float(f"{outwards(round(end * 10.0**decimals, 6))}e{-decimals}")

    return [rounded(low, math.floor), rounded(high, math.ceil)]


@action("zoom", message_at="options", is_direct=True)
def zoom_panel(session: Session, letter: str, ranges: dict[str, Any] | None) -> Session:
    """None gives the whole figure again."""
    choose(letter, list(ascii_lowercase), "panel")
    tidy = {name: _tidied(ends) for name, ends in (ranges or {}).items()}
    if tidy == zoom_of(session, letter):
        return session
    changed = with_zoom(session, letter, tidy)
    if changed.subject:  # Ranges that the figure cannot take are refused, so that it never goes missing.
        main_spec(changed)
    return changed
