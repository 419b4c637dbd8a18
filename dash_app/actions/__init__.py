"""What each control does: a function from one session to the next, in the file named as its part of `views` is.

An action that fails leaves the session as it was, with a message beside its cause.
"""

from collections.abc import Iterable
from typing import Any

from dash_app.actions import data, drawer, export, import_panel, model, sets, stage, style
from dash_app.actions.registry import ACTIONS
from dash_app.drawing.pictures import plain_spec
from dash_app.session import Session
from viz import InputError
from viz.figures.options import OPTIONS
from viz.figures.registry import FIGURES
from viz.figures.surfaces.wetting import choose_example

# Importing a module registers its actions.
__all__ = ["apply_all", "data", "drawer", "export", "import_panel", "model", "sets", "stage", "style"]


def _with_side_free(session: Session) -> Session:
    if not session.holds_side:
        return session
    return session.replace(study=session.study.with_options({"suction_runs": None}), holds_side=False)


def _with_example_load(session: Session) -> Session:
    """The wetting example is chosen once. One that followed the soil would always fail at the same suction."""
    study = session.study
    names = [panel["figure"] for panel in study.compose] or [study.figure]
    is_example = any(name and "example_state" in FIGURES[name].options for name in names)
    is_given = "state" in study.options or "example_state" in study.options
    if not is_example or is_given or not session.subject or session.subject.is_saturated:
        return session
    return session.replace(study=study.with_options({"example_state": choose_example(session.subject)}))


def _draws(session: Session) -> bool:
    try:
        plain_spec(session)
    except InputError:
        return False
    return True


def _without_stale_option(session: Session) -> Session:
    """An option that was chosen for another soil or figure must not take this figure away."""
    options = session.study.options
    if not options or not session.subject or _draws(session):
        return session
    for name in options:
        if _draws(without := session.replace(study=session.study.with_options({name: None}))):
            return without.failed(
                "options", InputError(f"“{OPTIONS[name].label}” does not apply here, and is cleared.")
            )
    return session


def apply_all(session: Session, requests: Iterable[dict[str, Any]]) -> Session:
    """Each request names its action under "do", and may give it a "key" and a "value"."""
    for request in requests:
        action, key = ACTIONS[request["do"]], str(request.get("key", ""))
        try:
            ready = _with_side_free(session) if action.frees_view else session
            changed = action(_with_example_load(ready), key, request.get("value"))
            session = sets.keeping_other_sets(session, changed)
            session = _without_stale_option(session) if action.frees_view and not action.is_direct else session
        except InputError as error:
            session = session.failed(action.message_at.format(key.partition(" ")[0]), error)
    return session
