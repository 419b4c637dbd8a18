"""The quantities that the set on screen has, as the choices of menus."""

import contextlib

from dash_app import words
from dash_app.panels import options_in_hand
from dash_app.session import Session
from viz import InputError
from viz.figures.quantities import Quantities, Quantity, name_among, quantities_of
from viz.figures.results import chosen_names
from viz.reporting.markup import Markup


def _quantities(session: Session) -> Quantities:
    fit = session.fit
    return quantities_of(session.tests, fit and (fit.derived_from or fit)) if session.tests else {}


def _label(quantity: Quantity) -> str:
    return words.plain(Markup(quantity.title)) + " (of each level)" * quantity.is_of_levels


def quantities_menu(session: Session) -> dict[str, str]:
    return {name: _label(quantity) for name, quantity in _quantities(session).items()}


def marks_menu(session: Session, chosen: str | None) -> dict[str, str]:
    """What a test can be marked by. Only a figure with axes of the user's choice knows those that follow from a fit."""
    assert session.tests
    knows_fit = all("y" in kind.options for kind in session.kinds)
    quantities = _quantities(session) if knows_fit else quantities_of(session.tests)
    menu = {"": "automatic" if knows_fit else "nothing"}
    menu |= {name: _label(each) for name, each in quantities.items() if not (each.is_of_levels or each.is_column)}
    menu |= {header: header for row in session.tests.labels for header in row}
    return menu | ({chosen: chosen} if chosen and chosen not in menu else {})


def shown_quantities(session: Session) -> tuple[str, list[str]]:
    """The names on the x axis and on the y axes, whether the user chose them or the figure did."""
    given, quantities = options_in_hand(session), _quantities(session)
    with contextlib.suppress(InputError):
        if session.tests:
            return chosen_names(session.tests, quantities, given.get("x"), given.get("y"))
    return name_among(given.get("x") or "", quantities) or "", []
