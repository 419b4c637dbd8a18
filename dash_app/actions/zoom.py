"""A zoom is a set of axis ranges that belongs to a panel, so the screen and every file show the same figure."""

import math
from string import ascii_lowercase
from typing import Any

from dash_app.actions.registry import action
from dash_app.drawing.pictures import checked
from dash_app.panels import panel_at, with_panel
from dash_app.session import Session
from viz import InputError
from viz.errors import choose
from viz.figures.options import parse_number

# An end keeps this many digits of its range's length.
_DIGITS = 4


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
    letter, panel = panel_at(session, choose(letter, list(ascii_lowercase), "panel"))
    zoom = {name: _tidied(ends) for name, ends in (ranges or {}).items()}
    return session if zoom == panel.zoom else checked(with_panel(session, letter, panel.replace(zoom=zoom)))
