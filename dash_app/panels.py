"""The panels on screen, by their letters, and changes to them. A figure that stands alone is panel a."""

from collections.abc import Callable, Iterable, Mapping
from string import ascii_lowercase
from typing import Any

from dash_app.session import Session
from viz import InputError, Style
from viz.study.panels import Panel, with_panels


def panels_of(session: Session) -> dict[str, Panel]:
    """A chart that stands beside a figure is panel b."""
    display = session.display
    panels = list(display.composed)
    if not panels:
        chart = display.chart_beside(display.panel(session.figure))
        panels = [display.own_panel(name) for name in [session.figure, *([chart.figure] if chart else [])]]
    return dict(zip(ascii_lowercase, panels, strict=False))


def panel_at(session: Session, letter: str | None) -> tuple[str, Panel]:
    """The parts of an overlay that is printed in panels have letters too, and are all of panel a."""
    panels = panels_of(session)
    if session.display.composed and (letter or "a") not in panels:
        raise InputError("That panel is no longer in the figure.")
    own = letter if letter in panels else "a"
    return own, panels[own]


def with_panel(session: Session, letter: str, panel: Panel) -> Session:
    return with_changed(session, [letter], lambda _: panel)


def with_changed(session: Session, letters: Iterable[str], change: Callable[[Panel], Panel]) -> Session:
    display, panels = session.display, panels_of(session)
    panels |= {letter: change(panels[letter]) for letter in letters}
    if display.composed:
        return session.showing(display.replace(composed=tuple(panels.values())))
    return session.showing(display.replace(alone=display.alone | {panel.figure: panel for panel in panels.values()}))


def main_letters(session: Session) -> list[str]:
    """Of the panels that have options of their own. A chart follows the figure beside it."""
    return list(panels_of(session)) if session.display.composed else ["a"]


def letters_in_hand(session: Session) -> list[str]:
    """Of the panels that the Options and Layers menus are for."""
    letters = main_letters(session)
    return [session.panel_in_hand] if session.panel_in_hand in letters else letters


def options_in_hand(session: Session) -> dict[str, Any]:
    """Each option as the first panel in hand that takes it has it."""
    display, panels, options = session.display, panels_of(session), dict[str, Any]()
    for letter in reversed(letters_in_hand(session)):
        panel = panels[letter] if display.composed else display.panel(session.figure)
        options |= {name: display.given_for(panel).get(name) for name in panel.kind.options}
    if display.composed:
        is_whole = session.panel_in_hand not in panels
        options["title"] = display.title if is_whole else panels[str(session.panel_in_hand)].options.get("title")
    return {name: value for name, value in options.items() if value is not None}


def with_options(session: Session, changes: Mapping[str, Any], letters: Iterable[str]) -> Session:
    """Each of these panels gets those of the options that its figure takes. None takes one away."""

    def change(panel: Panel) -> Panel:
        for name in changes.keys() & panel.kind.options:
            panel = session.display.with_option(panel, name, changes[name])
        return panel

    return with_changed(session, letters, change)


def _of_the_set_on_screen(session: Session) -> list[Panel]:
    return [panel for panel in panels_of(session).values() if panel.set in (None, session.set_id)]


def figure_values(session: Session) -> dict[str, float]:
    """The value of each parameter of a user's figures on screen, by its panel's letter and its name."""
    return {
        f"{letter}-{name}": panel.parameters.get(name, spec.typical)
        for letter, panel in panels_of(session).items()
        for name, spec in panel.kind.parameters.items()
    }


def is_moved_by(session: Session, parameter: str) -> bool:
    """Whether a slider for the parameter would move anything on screen. With no fit, holding it may bring a figure."""
    subject, display = session.subject, session.display
    panels = _of_the_set_on_screen(session)
    return not subject or any(panel.kind.is_moved_by(subject, parameter, display.options_of(panel)) for panel in panels)


def is_moved_by_curve(session: Session) -> bool:
    subject, display = session.subject, session.display
    panels = _of_the_set_on_screen(session)
    return not subject or any(panel.kind.is_moved_by_curve(subject, display.options_of(panel)) for panel in panels)


def style_on_screen(session: Session, *, with_zoom: bool = True) -> Style:
    """The study's style, with what each panel owns. Beside its chart, a figure may be painted alone or as panel a."""
    style = session.display.style
    panels = [panel if with_zoom else panel.replace(zoom={}) for panel in panels_of(session).values()]
    lettered = with_panels(style, panels, are_lettered=bool(session.display.composed) or len(panels) > 1)
    if session.display.composed or len(panels) == 1:
        return lettered
    alone = with_panels(style, panels[:1])
    return lettered.replace(moves=alone.moves | lettered.moves, text=alone.text | lettered.text)
