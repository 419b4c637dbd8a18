"""What the style panel's controls do, and the edits that are made on the figure itself."""

import base64
import dataclasses
from string import ascii_lowercase
from typing import Any

import numpy as np

from dash_app.actions.registry import action
from dash_app.drawing import pointing
from dash_app.drawing.pictures import pictures, plain_spec
from dash_app.drawing.sheets import view_of
from dash_app.session import Session
from viz import InputError, Style
from viz.errors import choose
from viz.figures.options import parse_number
from viz.style import styled
from viz.style.meta import meta_of
from viz.style.wording import part_at, with_placeholders
from viz.typeset.arranging.composition import MOST_PANELS
from viz.typeset.layout import typeset
from viz.typeset.overlay import Handle

PANELS = "panels"


def _restyled(session: Session, **changes: Any) -> Session:
    """A change that this figure cannot take is refused, so that the figure never goes missing."""
    changed = session.changed(style=session.study.style.replace(**changes))
    if session.subject:
        spec = styled(plain_spec(changed), changed.study.style)
        if changes.keys() & {"font_size", "height_mm"}:
            typeset(spec, session.study.export.page(), view_of(session))
    return changed


def _with(table: dict[str, Any], name: str, value: Any) -> dict[str, Any]:
    """None takes the entry away."""
    others = {key: item for key, item in table.items() if key != name}
    return others if value is None else others | {name: value}


def _number(text: Any, what: str) -> float | None:
    """An empty box goes back to the usual value."""
    text = str(text or "").strip()
    return parse_number(text, what) if text else None


@action("style", message_at="style")
def set_style(session: Session, name: str, value: Any) -> Session:
    if name == "font_size":
        return _restyled(session, font_size=_number(value, "The type size"))
    if name == "height_mm":  # The height is the paper's, so it shows only there.
        return _restyled(session, height_mm=_number(value, "The height")).replace(on_paper=True)
    return _restyled(session, **{choose(name, ("font", "decimal_mark"), "style setting"): value or None})


@action("text", message_at="options")
def reword_text(session: Session, name: str, typed: str | None) -> Session:
    """None brings back the figure's own words, in their own place."""
    style = session.study.style
    if name.startswith("note-"):
        return change_note(session, f"{name.removeprefix('note-')} text", typed or "")
    if typed is None:
        moves = {key: move for key, move in style.moves.items() if not _is_moved_here(session, key, name)}
        return _restyled(session, text=_with(style.text, name, None), moves=moves)
    if typed:
        markup, unit = pointing.originals(plain_spec(session)).get(name, ("", ""))
        typed = with_placeholders(typed, markup, unit) if markup else typed
    return _restyled(session, text=_with(style.text, name, typed))


def _is_moved_here(session: Session, key: str, name: str) -> bool:
    (scope, _, moved), name = key.partition("/"), name.rpartition(".")[2]
    is_here = ":" in scope or scope == PANELS if session.study.compose else scope == session.figure
    return is_here and (name == moved or name.startswith(f"{moved}-"))


@action("move", message_at="options")
def move_label(session: Session, name: str, drag: dict[str, Any]) -> Session:
    """`drag` is a handle's grip, and how far it went in points."""
    at, path, unit = (np.array(drag[key], float) for key in ("at", "path", "unit"))
    move = Handle(name, at, np.array([at, at]), path, unit).move_to(at + np.array(drag["by"], float))
    return _restyled(session, moves=_with(session.study.style.moves, name, move))


@action("colour", message_at="style")
def set_colour(session: Session, name: str, colour: str | None) -> Session:
    return _restyled(session, colours=_with(session.study.style.colours, name, colour or None))


@action("weight", message_at="weights")
def set_weight(session: Session, name: str, text: Any) -> Session:
    return _restyled(
        session, line_weights=_with(session.study.style.line_weights, name, _number(text, "A line weight"))
    )


def axes_on_screen(session: Session) -> dict[str, dict[str, Any]]:
    """By name: each axis's title, unit, scale from kPa and usual range, in the unit that is shown."""
    found: dict[str, dict[str, Any]] = {}
    for panel in pictures(session).panels:
        for path, about in meta_of(panel)["axes"].items():
            axis = part_at(panel["layout"], path)
            ends = [10**end for end in axis["range"]] if axis.get("type") == "log" else axis["range"]
            if about["name"] not in found or not found[about["name"]]["title"]:
                found[about["name"]] = about | {"title": axis["title"]["text"], "range": ends, "path": path}
    return found


def _in_kpa(session: Session, axis: str, text: Any) -> float | None:
    value = _number(text, "A place on an axis")
    return None if value is None else value / axes_on_screen(session).get(axis, {"factor": 1})["factor"]


@action("axis", message_at="axes")
def set_axis(session: Session, key: str, value: Any) -> Session:
    name, _, setting = key.rpartition(" ")
    style = session.study.style
    if setting == "numbers":
        return _restyled(session, text=_with(style.text, f"{name}-ticks", None if value else ""))
    own = _with(style.axes.get(name, {}), setting, _in_kpa(session, name, value))
    return _restyled(session, axes=_with(style.axes, name, own or None))


@action("ranges", message_at="options")
def keep_ranges(session: Session, _: str, ranges: dict[str, list[float]]) -> Session:
    """The ends of the axes that are in view, in kPa, become the figure's own."""
    axes = dict(session.study.style.axes)
    for name, ends in ranges.items():
        low, high = sorted(float(f"{parse_number(end, 'An end'):.3g}") for end in ends)
        axes[name] = axes.get(name, {}) | {"low": low, "high": high}
    return _restyled(session, axes=axes)


@action("add-note", message_at="notes")
def add_note(session: Session, kind: str, at: dict[str, Any] | None) -> Session:
    """`at` is where the user clicked, in kPa. Any axis that it leaves out gets its middle, or in 3D the front."""
    axes, at = axes_on_screen(session), dict(at or {})
    panel = at.pop("panel", None)
    if not axes:
        raise InputError("There is no figure to put a note in.")
    first = next(iter(axes.values()))["path"]
    own = list(axes)[: 3 if first.startswith("scene") else 2]
    if not at:
        at = {name: float(np.mean(axes[name]["range"])) / axes[name]["factor"] for name in own}
    elif "suction" in axes and axes["suction"]["path"].startswith("scene"):
        at = {"suction": axes["suction"]["range"][0] / axes["suction"]["factor"]} | at
    note = {"text": "" if kind == "arrow" else "Note", "arrow": kind == "arrow", "panel": panel}
    rounded = {name: float(f"{value:.3g}") for name, value in at.items()}
    return _restyled(session, notes=[*session.study.style.notes, note | {"at": rounded}])


def _renumbered(moves: dict[str, list[float]], removed: int) -> dict[str, list[float]]:
    found = {}
    for key, move in moves.items():
        scope, _, number = key.partition("/note-")
        if not number.isdigit() or int(number) < removed:
            found[key] = move
        elif int(number) > removed:
            found[f"{scope}/note-{int(number) - 1}"] = move
    return found


@action("note", message_at="notes")
def change_note(session: Session, key: str, value: Any) -> Session:
    """`key` is the note's number from 1, and then its text, its arrow, an axis, or remove."""
    number, _, part = key.partition(" ")
    style, index = session.study.style, int(number) - 1
    notes = [dict(note) for note in style.notes]
    if part in ("text", "arrow"):
        notes[index][part] = value
    elif part != "remove":
        notes[index]["at"] = _with(notes[index]["at"], part, _in_kpa(session, part, value))
    if part == "remove" or not (notes[index]["text"] or notes[index]["arrow"]):
        del notes[index]
        return _restyled(session, notes=notes, moves=_renumbered(style.moves, index + 1))
    return _restyled(session, notes=notes)


def open_style(session: Session, file: dict[str, str]) -> Session:
    style = Style.from_json(base64.b64decode(file["content"]), str(file["name"]))
    return _restyled(session, **dataclasses.asdict(style))


def _with_panels(session: Session, panels: list[dict[str, Any]], columns: int | None) -> Session:
    changed = session.changed(compose=tuple(panels), columns=columns)
    if panels:
        typeset(styled(plain_spec(changed), changed.study.style), session.study.export.page(), view_of(session))
    return changed


def _another_panel(session: Session, panels: list[dict[str, Any]]) -> dict[str, Any]:
    shown = {panel["figure"] for panel in panels}
    unused = [
        name for name in ("circles", "suction", *session.figures) if name in session.figures and name not in shown
    ]
    return {"figure": unused[0] if unused else session.figure}


def start_composing(session: Session) -> Session:
    """The panels that the user last had; or else the figure on screen, and another beside it."""
    session, panels = session.replace(styling=True), [{"figure": session.figure}]
    if session.shelved:
        try:
            return _with_panels(session, session.shelved, session.study.columns)
        except InputError:  # They were of other data.
            pass
    return _with_panels(session, [*panels, _another_panel(session, panels)], None)


def _without_panel(style: Style, place: int) -> Style:
    """Its notes, wordings and moves go, and those of later panels follow them to their new letters."""
    gone = ascii_lowercase[place]
    now = dict(zip(ascii_lowercase.replace(gone, ""), ascii_lowercase, strict=False))

    def relettered(table: dict[str, Any], mark: str) -> dict[str, Any]:
        kept = {key: item for key, item in table.items() if key[:2] != gone + mark}
        return {now.get(key[0], key[0]) + key[1:] if key[1:2] == mark else key: item for key, item in kept.items()}

    moves = relettered(style.moves, ":")
    for number, note in reversed(list(enumerate(style.notes, 1))):
        moves = _renumbered(moves, number) if note.get("panel") == gone else moves
    notes = [note | {"panel": now.get(note.get("panel", ""))} for note in style.notes if note.get("panel") != gone]
    return style.replace(notes=notes, text=relettered(style.text, "."), moves=moves)


@action("panel", message_at="panels")
def change_panels(session: Session, key: str, value: Any) -> Session:
    """`key` is add or columns; or a panel's place from 0, and then its figure, its set, or remove."""
    panels, columns = [dict(panel) for panel in session.study.compose], session.study.columns
    place, _, part = key.partition(" ")
    if key == "columns":
        columns = int(value) if value else None
    elif key == "add" and len(panels) < MOST_PANELS:
        panels.append(_another_panel(session, panels))
    elif part == "remove":
        del panels[int(place)]
        session = session.changed(style=_without_panel(session.study.style, int(place)))
    elif part:
        panels[int(place)][part] = value or None
    return _with_panels(session, panels, columns)


@action("styling", message_at="options")
def toggle_style_panel(session: Session, *_: Any) -> Session:
    return session.replace(styling=not session.styling)


@action("reset-style", message_at="style")
def reset_style(session: Session, *_: Any) -> Session:
    return session.changed(style=Style())
