"""What the style panel's controls do, and the edits of a figure's texts that are made on the figure itself."""

import base64
from typing import Any

import numpy as np

from dash_app.actions.axes import optional_number, with_entry
from dash_app.actions.composing import PANELS
from dash_app.actions.notes import change_note, notes_on_screen, with_note
from dash_app.actions.registry import action
from dash_app.drawing import pointing
from dash_app.drawing.pictures import checked, main_spec, pictures
from dash_app.drawing.sheets import view_of
from dash_app.panels import panel_at, panels_of, with_changed, with_panel
from dash_app.session import Session
from viz import Style
from viz.errors import choose
from viz.study.panels import Moves, Panel
from viz.style.wording import with_placeholders
from viz.typeset.layout import typeset
from viz.typeset.overlay import Handle


def _restyled(session: Session, **changes: Any) -> Session:
    changed = checked(session.changed(style=session.study.style.replace(**changes)))
    if session.has_drawing and changes.keys() & {"font_size", "height_mm"}:
        typeset(main_spec(changed), session.study.export.page(), view_of(session))
    return changed


@action("style", message_at="style")
def set_style(session: Session, name: str, value: Any) -> Session:
    if name == "font_size":
        return _restyled(session, font_size=optional_number(value, "The type size"))
    if name == "height_mm":  # The height is the paper's, so it shows only there.
        return _restyled(session, height_mm=optional_number(value, "The height")).replace(on_paper=True)
    return _restyled(session, **{choose(name, ("font", "decimal_mark"), "style setting"): value or None})


def _with_words(session: Session, name: str, words: str | None) -> Session:
    """Words are the study's, but for a line of one panel's key, whose name starts with that panel's letter."""
    letter, panel = panel_at(session, name[0] if name[1:2] == "." else None)
    own = name[2:] if name[1:2] == "." else name
    if own != name or (own in panel.text and not session.study.compose):
        return checked(with_panel(session, letter, panel.replace(text=with_entry(panel.text, own, words))))
    return _restyled(session, text=with_entry(session.study.style.text, name, words))


def _without_moves_of(moves: Moves, name: str) -> Moves:
    """A line of a key or a legend moves with that block."""
    return {key: move for key, move in moves.items() if not f"{name}-".startswith(f"{key.partition('/')[2]}-")}


def _put_back(session: Session, name: str) -> Session:
    letters, own = ([name[0]], name[2:]) if name[1:2] == "." else (list(panels_of(session)), name)
    session = with_changed(session, letters, lambda panel: panel.replace(moves=_without_moves_of(panel.moves, own)))
    style = session.display.style
    moves = _without_moves_of(style.moves, own) if len(panels_of(session)) > 1 else style.moves
    return session.showing(session.display.replace(style=style.replace(moves=moves)))


@action("text", message_at="options")
def reword_text(session: Session, name: str, typed: str | None) -> Session:
    """None brings back the figure's own words, in their own place."""
    if name.startswith("note-"):
        return change_note(session, f"{name.removeprefix('note-')} text", typed or "")
    if typed is None:
        return _put_back(_with_words(session, name, None), name)
    if typed:
        drawn = pictures(session)
        texts = [pointing.originals(spec) for spec in (drawn.main, drawn.side) if spec]
        markup, unit = next((own[name] for own in texts if name in own), ("", ""))
        typed = with_placeholders(typed, markup, unit) if markup else typed
    return _with_words(session, name, typed)


@action("move", message_at="options")
def move_label(session: Session, name: str, drag: dict[str, Any]) -> Session:
    """`drag` is a handle's grip, and how far it went in points."""
    at, path, unit = (np.array(drag[key], float) for key in ("at", "path", "unit"))
    move = Handle(name, at, np.array([at, at]), path, unit).move_to(at + np.array(drag["by"], float))
    scope, _, moved = name.partition("/")
    if scope == PANELS:
        return _restyled(session, moves=session.study.style.moves | {name: move})
    is_lettered = scope[1:2] == ":" and (bool(session.study.compose) or len(panels_of(session)) > 1)
    letter, panel = panel_at(session, scope[0] if is_lettered else None)
    key, number = name[2:] if is_lettered else name, moved.removeprefix("note-")
    is_own_note = number.isdigit() and dict(enumerate(notes_on_screen(session), 1)).get(int(number), [None])[0]
    if is_own_note and key.startswith(f"{panel.figure}/"):
        return with_note(session, int(number), lambda note: note | {"move": move})
    return checked(with_panel(session, letter, panel.replace(moves=panel.moves | {key: move})))


@action("colour", message_at="style")
def set_colour(session: Session, name: str, colour: str | None) -> Session:
    return _restyled(session, colours=with_entry(session.study.style.colours, name, colour or None))


@action("weight", message_at="weights")
def set_weight(session: Session, name: str, text: Any) -> Session:
    weights = with_entry(session.study.style.line_weights, name, optional_number(text, "A line weight"))
    return _restyled(session, line_weights=weights)


def open_style(session: Session, file: dict[str, str]) -> Session:
    style = Style.from_json(base64.b64decode(file["content"]), str(file["name"]))
    return _restyled(session, **vars(style))


@action("styling", message_at="options")
def toggle_style_panel(session: Session, *_: Any) -> Session:
    return session.replace(styling=not session.styling)


@action("reset-style", message_at="style")
def reset_style(session: Session, *_: Any) -> Session:
    """The study's style goes, and so do the edits of the panels on screen. Their options stay."""

    def plain(panel: Panel) -> Panel:
        return panel.replace(axes={}, zoom={}, notes=(), text={}, moves={})

    return with_changed(session, panels_of(session), plain).changed(style=Style())
