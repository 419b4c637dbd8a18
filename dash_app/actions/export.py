"""What the export dialog's controls do, and which sliders an export that plays has."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from dash_app.actions.registry import action
from dash_app.session import Session
from viz import InputError, Study
from viz.errors import choose
from viz.export.formats import FORMATS
from viz.figures.options import parse_number
from viz.messages import Term
from viz.sweeps import Control, controls_offered, sweep_of
from viz.sweeps.controls import MOST_CONTROLS, SHEARED, SUCTION, TURN, full_name

# The page's name for each, and the end of its file's name.
PLAYABLE = {"sliders": "html", "gif": "gif"}
ENDS = ("low", "high")
Sliders = dict[str, list[float]]


def offered_controls(session: Session) -> list[Control]:
    try:
        return controls_offered(session.shown_study) if session.has_drawing else []
    except InputError:
        return []


def _usual(controls: Sequence[Control], file_format: str) -> list[str]:
    """The figure's own motion, and the last parameter, which is most often the one for suction. A GIF plays one."""
    names = [control.name for control in controls]
    wetting = [control.name for control in controls if control.falls]
    motions = wetting or [name for name in (SHEARED, TURN, SUCTION) if name in names]
    parameters = [control.name for control in controls if control.is_parameter]
    usual = motions[:1] + parameters[-1:]
    return usual[:1] if file_format == "gif" else usual


def kept_sliders(session: Session) -> Sliders:
    """The study's choice may date from another figure or model. This is the part of it that still holds."""
    sliders = session.study.sliders
    if not sliders or not all(kind.is_defined for kind in session.kinds):
        return dict(sliders)
    offered = [control.name for control in offered_controls(session)]
    in_full = {full_name(name, offered): ends for name, ends in sliders.items()}
    return {name: in_full[name] for name in offered if name in in_full}


def ticked_sliders(session: Session) -> Sliders:
    if own := kept_sliders(session):
        return own
    controls = offered_controls(session)
    usual = _usual(controls, session.file_format)
    return {control.name: [] for control in controls if control.name in usual}


def playable_study(session: Session) -> Study:
    if not (sliders := ticked_sliders(session)):
        raise InputError(session.obstacle or "This figure has nothing to move. Choose another figure or format.")
    return session.shown_study.replace(sliders=sliders)


def _control(session: Session, name: str) -> Control:
    for control in offered_controls(session):
        if control.name == name:
            return control
    raise InputError("This figure no longer has that control.")


@action("sweep", message_at="export")
def tick_slider(session: Session, name: str, is_on: bool) -> Session:
    sliders = ticked_sliders(session)
    if is_on:
        sliders.setdefault(_control(session, name).name, [])
    else:
        sliders.pop(name, None)
    if len(sliders) > MOST_CONTROLS:
        raise InputError(f"A file holds up to {MOST_CONTROLS} controls. Untick one first.")
    if not sliders:
        raise InputError("The file needs one control. Tick another first.")
    return session.changed(sliders=sliders)


@action("sweep-end", message_at="export")
def type_slider_end(session: Session, key: str, text: Any) -> Session:
    """An empty box gives that end back to us. Any number of steps that the study came with stays."""
    name, _, end = key.partition(" ")
    control, sliders = _control(session, name), ticked_sliders(session)
    usual = [control.low, control.high]
    given, place = list(sliders.get(name) or usual), ENDS.index(end)
    given[place] = parse_number(text, "The end") if str(text).strip() else usual[place]
    if given[0] >= given[1]:
        raise InputError(f"The first end must be less than the second, and {given[0]:g} is not less than {given[1]:g}.")
    changed = session.changed(sliders=sliders | {name: [] if given == usual else given})
    sweep_of(playable_study(changed))  # It refuses ends that the model cannot take.
    return changed


@action("exporting", message_at="export")
def toggle_export_dialog(session: Session, state: str, _: Any) -> Session:
    return session.replace(exporting=state == "open")


@action("export", message_at="export", is_direct=True)
def set_export(session: Session, name: str, value: Any) -> Session:
    if name == "format":
        return session.replace(file_format=choose(value, (*FORMATS, *PLAYABLE), "format"))
    boxes = {
        "width_mm": "The width",
        "dpi": "The dpi",
        "depth_angle": "The depth angle",
        "depth_scale": "The depth scale",
    }
    if name in boxes:
        value = parse_number(value, Term(name, boxes[name])) if str(value).strip() else None
    if name == "preset":
        value = value or None
    own: dict[str, Any] = dict.fromkeys(("width_mm", "dpi", "black_and_white") if name == "preset" else ())
    return session.changed(export=dataclasses.replace(session.study.export, **own | {name: value}))


@action("paper", message_at="style")
def set_paper(session: Session, name: str, value: Any) -> Session:
    return set_export(session, name, value).replace(on_paper=True)
