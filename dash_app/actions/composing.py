"""The actions that make a composed figure of several panels."""

from typing import Any

from dash_app.actions.registry import action
from dash_app.drawing.pictures import main_spec
from dash_app.drawing.sheets import view_of
from dash_app.panels import panels_of
from dash_app.session import Session
from viz import InputError
from viz.study.panels import Panel
from viz.typeset.arranging.composition import MOST_PANELS
from viz.typeset.layout import typeset

PANELS = "panels"


def _with_panels(session: Session, panels: list[Panel], columns: int | None) -> Session:
    changed = session.showing(session.display.replace(composed=tuple(panels), shelved=(), columns=columns))
    if panels:
        typeset(main_spec(changed), session.study.export.page(), view_of(session))
    return changed


def _as_it_stands_alone(session: Session, figure: str) -> Panel:
    """A new panel starts as a copy of that figure, and is its own from then on."""
    return session.display.panel(figure)


def _another_panel(session: Session, panels: list[Panel]) -> Panel:
    shown = {panel.figure for panel in panels}
    unused = (
        name for name in ("circles", "suction", *session.figures) if name in session.figures and name not in shown
    )
    return _as_it_stands_alone(session, next(unused, session.figure))


def start_composing(session: Session) -> Session:
    """The panels that the user last had; or else the figure on screen, and another beside it."""
    session, display = session.replace(styling=True), session.display
    if display.composed:
        return session
    if display.shelved:
        return session.showing(display.replace(composed=display.shelved, shelved=()))
    first = _as_it_stands_alone(session, session.figure)
    return _with_panels(session, [first, _another_panel(session, [first])], None)


def _with_figure(session: Session, panel: Panel, figure: str) -> Panel:
    """What the panel had for its last figure waits in it."""
    earlier = dict(panel.earlier)
    own = earlier.pop(figure, None)
    if figure == panel.figure:
        return panel
    changed = _as_it_stands_alone(session, figure) if own is None else Panel(figure, **own)
    return changed.replace(set=panel.set, earlier=earlier | {panel.figure: panel.replace(earlier={}).changes()})


@action("panel", message_at="panels")
def change_panels(session: Session, key: str, value: Any) -> Session:
    """`key` is add or columns; or a panel's place from 0, and then its figure, its set, or remove."""
    panels, columns = list(session.display.composed), session.study.columns
    place, _, part = key.partition(" ")
    if part and not 0 <= int(place) < len(panels):
        raise InputError("That panel is no longer in the figure.")
    if key == "columns":
        columns = int(value) if value else None
    elif key == "add" and len(panels) < MOST_PANELS:
        panels.append(_another_panel(session, panels))
    elif part == "remove":
        del panels[int(place)]
        return session.showing(session.display.replace(composed=tuple(panels))).replace(panel_in_hand=None)
    elif part == "figure":
        panels[int(place)] = _with_figure(session, panels[int(place)], str(value))
    elif part == "set":
        chosen = session.contents.identities.get(value, str(value)) if value else None
        panels[int(place)] = panels[int(place)].replace(set=chosen)
    return _with_panels(session, panels, columns)


@action("panel-in-hand", message_at="options")
def take_panel(session: Session, _: str, letter: Any) -> Session:
    return session.replace(panel_in_hand=letter if session.study.compose and letter in panels_of(session) else None)
