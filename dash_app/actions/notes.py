"""The notes and arrows on a figure. Each belongs to its panel, unless a style gave it to every figure."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dash_app.actions.axes import axes_on_screen, in_kpa
from dash_app.actions.registry import action
from dash_app.drawing.pictures import checked
from dash_app.panels import panel_at, panels_of, with_panel
from dash_app.session import Session
from viz import InputError
from viz.study.panels import without_note

Note = dict[str, Any]


def notes_on_screen(session: Session) -> list[tuple[str | None, Note]]:
    """In the order of their numbers, each with its panel's letter. The style's own come first, and have none."""
    own = [(letter, note) for letter, panel in panels_of(session).items() for note in panel.notes]
    return [*((None, note) for note in session.display.style.notes), *own]


def with_note(session: Session, number: int, change: Callable[[Note], Note | None]) -> Session:
    """A change that gives None takes the note away."""
    notes, display = notes_on_screen(session), session.display
    if not 1 <= number <= len(notes):
        raise InputError("That note is no longer in the figure.")
    letter, changed = notes[number - 1][0], change(dict(notes[number - 1][1]))
    own = [changed if at == number else note for at, (owner, note) in enumerate(notes, 1) if owner == letter]
    kept = tuple(filter(None, own))
    if letter:
        return checked(with_panel(session, letter, panels_of(session)[letter].replace(notes=kept)))
    if changed is None:
        display = display.with_each_panel(lambda panel: panel.replace(moves=without_note(panel.moves, number)))
    return checked(session.showing(display.replace(style=display.style.replace(notes=kept))))


@action("add-note", message_at="notes")
def add_note(session: Session, kind: str, at: dict[str, Any] | None) -> Session:
    """`at` is where the user clicked, in kPa. Any axis that it leaves out gets its middle, or in 3D the front."""
    at = dict(at or {})
    letter, panel = panel_at(session, at.pop("panel", None) or session.panel_in_hand)
    if not (axes := axes_on_screen(session).get(letter)):
        raise InputError("There is no figure to put a note in.")
    is_3d = next(iter(axes.values()))["path"].startswith("scene")
    if not at:
        at = {name: float(np.mean(axis["range"])) / axis["factor"] for name, axis in list(axes.items())[: 2 + is_3d]}
    elif is_3d and "suction" in axes:
        at = {"suction": axes["suction"]["range"][0] / axes["suction"]["factor"]} | at
    place = {name: float(f"{value:.3g}") for name, value in at.items()}
    note = {"text": "" if kind == "arrow" else "Note", "at": place, "arrow": kind == "arrow"}
    return checked(with_panel(session, letter, panel.replace(notes=(*panel.notes, note))))


@action("note", message_at="notes")
def change_note(session: Session, key: str, value: Any) -> Session:
    """`key` is the note's number from 1, and then its text, its arrow, an axis, or remove."""
    number, _, part = key.partition(" ")

    def change(note: Note) -> Note | None:
        if part in ("text", "arrow"):
            note[part] = value
        elif part != "remove":
            place = in_kpa(session, part, value)
            note["at"] = {name: at for name, at in (note["at"] | {part: place}).items() if at is not None}
        return note if part != "remove" and (note.get("text") or note.get("arrow")) else None

    return with_note(session, int(number), change)
