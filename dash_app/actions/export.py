"""The exports that play: which controls they have, and what the export dialog does to that choice."""

from collections.abc import Callable, Sequence
from typing import Any

from dash_app.session import Session
from viz import InputError, Study
from viz.figures.options import parse_number
from viz.sweeps import Control, controls_offered, sweep_of
from viz.sweeps.controls import MOST_CONTROLS, SUCTION, TURN

# The page's name for each, and the end of its file's name.
PLAYABLE = {"sliders": "html", "gif": "gif"}
ENDS = ("low", "high")
Sliders = dict[str, list[float]]


def offered(session: Session) -> list[Control]:
    try:
        return controls_offered(session.shown_study) if session.subject else []
    except InputError:
        return []


def _usual(controls: Sequence[Control], file_format: str) -> list[str]:
    """The figure's own motion, and the last parameter, which is most often the one for suction. A GIF plays one."""
    names = [control.name for control in controls]
    wetting = [control.name for control in controls if control.falls]
    motions = wetting or [name for name in (TURN, SUCTION) if name in names]
    parameters = [control.name for control in controls if control.is_parameter]
    usual = motions[:1] + parameters[-1:]
    return usual[:1] if file_format == "gif" else usual


def kept(session: Session) -> Sliders:
    """The study's choice may date from another figure or model. This is the part of it that still holds."""
    sliders = session.study.sliders
    return {each.name: sliders[each.name] for each in offered(session) if each.name in sliders} if sliders else {}


def ticked(session: Session) -> Sliders:
    if own := kept(session):
        return own
    controls = offered(session)
    usual = _usual(controls, session.file_format)
    return {control.name: [] for control in controls if control.name in usual}


def playable_study(session: Session) -> Study:
    if not (sliders := ticked(session)):
        raise InputError(session.obstacle or "This figure has nothing to move. Choose another figure or format.")
    return session.shown_study.replace(sliders=sliders)


def _control(session: Session, name: str) -> Control:
    for control in offered(session):
        if control.name == name:
            return control
    raise InputError("This figure no longer has that control.")


def _tick(session: Session, name: str, is_on: bool) -> Session:
    sliders = ticked(session)
    if is_on:
        sliders.setdefault(_control(session, name).name, [])
    else:
        sliders.pop(name, None)
    if len(sliders) > MOST_CONTROLS:
        raise InputError(f"A file holds up to {MOST_CONTROLS} controls. Untick one first.")
    if not sliders:
        raise InputError("The file needs one control. Tick another first.")
    return session.changed(sliders=sliders)


def _end(session: Session, key: str, text: Any) -> Session:
    """An empty box gives that end back to us. Any number of steps that the study came with stays."""
    name, _, end = key.partition(" ")
    control, sliders = _control(session, name), ticked(session)
    usual = [control.low, control.high]
    given, place = list(sliders.get(name) or usual), ENDS.index(end)
    given[place] = parse_number(text, "The end") if str(text).strip() else usual[place]
    if given[0] >= given[1]:
        raise InputError(f"The first end must be less than the second, and {given[0]:g} is not less than {given[1]:g}.")
    changed = session.changed(sliders=sliders | {name: [] if given == usual else given})
    sweep_of(playable_study(changed))  # It refuses ends that the model cannot take.
    return changed


ACTIONS: dict[str, tuple[Callable[[Session, str, Any], Session], str]] = {
    "sweep": (_tick, "export"),
    "sweep-end": (_end, "export"),
}
