"""What each control does. An action that fails leaves the session as it was, with a message beside its cause."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any

from dash_app.actions import data as data_actions
from dash_app.actions import export as sweeping
from dash_app.actions import import_panel as import_actions
from dash_app.actions import sets as set_actions
from dash_app.actions import style as style_actions
from dash_app.drawing.pictures import main_spec
from dash_app.session import Session
from viz import MODELS, InputError, make_model
from viz.errors import choose
from viz.export.formats import FORMATS
from viz.figures.options import parse_number, parse_numbers
from viz.figures.surfaces.wetting import choose_example
from viz.fitting.retention import as_curve
from viz.soil.models import PHI_B

Action = Callable[[Session, str, Any], Session]
_CUTS = ("cut_suction", "cut_stress")
# After these the soil or the figure is another, and the view is chosen afresh.
_FRESH_VIEW: tuple[str, ...]
_FRESH_VIEW = ("model", "parameter", "refit", "overlay", "all-sets", "figure", "upload", "example", "set", "cells")
_FRESH_VIEW += ("pool", "overlay-sets", "remove-pool", "remove-files")


def _model(session: Session, _: str, name: str) -> Session:
    study = session.study.replace(model=name, held=session.study.held_in_any_model, other_models=())
    return session.replace(study=data_actions.restarted(study, session.model))


def _parameter(session: Session, name: str, text: Any) -> Session:
    """A held parameter takes the value, and the rest are refitted. Any other makes the whole model the user's."""
    study, model, value = session.study, session.model, parse_number(text, name)
    if model is None:
        raise InputError(session.obstacle)
    changed = model.with_values({name: value})
    is_refitted = name in session.held or not session.subject
    if session.tests and study.by_hand is None and is_refitted and not session.is_undrained:
        return session.changed(held=study.held | {name: value})
    is_held = study.held_for(session.tests).get(name) is not None and not session.is_undrained
    return session.changed(by_hand=changed.typed, held=study.held | ({name: value} if is_held else {}))


def _with_side_held(session: Session) -> Session:
    """A view that followed the soil would flip from right to left in the middle of a slide."""
    if "suction_runs" in session.study.options or not session.side_shown:
        return session
    return session.replace(study=session.study.with_options({"suction_runs": session.side_shown}), holds_side=True)


def _with_side_free(session: Session) -> Session:
    if not session.holds_side:
        return session
    return session.replace(study=session.study.with_options({"suction_runs": None}), holds_side=False)


def _slide(session: Session, name: str, position: Any) -> Session:
    session = _with_side_held(session)
    spec, place = (session.model.specs if session.model else {}).get(name, PHI_B), parse_number(position, name)
    return _parameter(session, name, float(f"{spec.low + 10**place:.4g}") if spec.scale == "log" else place)


def _breaks(session: Session, name: str, text: str) -> Session:
    """The suctions at which a table of parameters changes."""
    study, model = session.study, session.model
    if name not in ("knots", "suctions") or not MODELS[study.model].accepts(name):
        raise InputError("This model has no such suctions.")
    breaks = {name: parse_numbers(text, name)} if text.strip() else {}
    if session.tests:
        changed = study.replace(held=study.held_in_any_model | breaks, by_hand=None)
        changed.fit()
        return session.replace(study=changed)
    if model is None:
        raise InputError(session.obstacle)
    typed = model.typed | {name: breaks.get(name, [])}
    count = len(typed[name]) + (name == "knots")
    for table in model.declared():
        if isinstance(values := typed.get(table), list):
            typed[table] = (values + values[-1:] * count)[:count]
    return session.changed(by_hand=make_model(study.model, typed, as_curve(study.retention)).typed)


def _is_supplied(session: Session, name: str) -> bool:
    """Whether a retention curve or a laboratory fixes a value that the user does not."""
    return bool(session.fit and name in session.fit.sources)


def _hold(session: Session, name: str, is_held: bool) -> Session:
    held = {key: value for key, value in session.study.held.items() if key != name}
    if is_held and session.model:
        held[name] = session.model.values.get(name, PHI_B.typical)
    elif _is_supplied(session.changed(held=held, by_hand=None), name):
        held[name] = None
    return session.changed(held=held, by_hand=None)


def _option(session: Session, name: str, value: Any) -> Session:
    changed = session.replace(study=session.study.with_options({name: None if value == "" else value}))
    if name == "suction_runs":
        changed = changed.replace(holds_side=False)
    if name == "title":  # A new title takes the place of one that was reworded on the figure.
        style = changed.study.style
        changed = changed.changed(style=style.replace(text={k: v for k, v in style.text.items() if k != "title"}))
    if changed.subject:
        main_spec(changed)
    return changed


def _toggled(items: Iterable[Any], item: Any, is_in: bool) -> list[Any]:
    return [each for each in items if each != item] + [item] * bool(is_in)


def _layer(session: Session, name: str, is_shown: bool) -> Session:
    return _option(session, "hide", _toggled(session.study.options.get("hide", ()), name, not is_shown) or "")


def _sections(session: Session, _: str, is_on: bool) -> Session:
    cuts = dict.fromkeys(_CUTS)
    if is_on and session.subject:
        cuts = session.study.spec("sections", session.tests, session.subject)["layout"]["meta"]["cuts"]
    return session.replace(study=session.study.with_options(cuts))


def _figure(session: Session, _: str, name: str) -> Session:
    study = session.study.with_options(dict.fromkeys(_CUTS))
    if name == style_actions.PANELS:
        return style_actions.start_composing(session.replace(study=study))
    return session.replace(study=study.replace(figure=name, compose=()), shelved=list(study.compose) or session.shelved)


def _use(session: Session, index: str, is_used: bool) -> Session:
    tests, left_out = session.tests, dict(session.study.left_out)
    if tests is None or not 0 <= int(index) < len(tests):
        raise InputError("That test is no longer in the data.")
    places = {tests.name: int(index)}
    if tests.samples and is_used:  # It may be out of the pool because it is out of its own set.
        sample = tests.samples[int(index)]
        places[sample] = int(index) - tests.samples.index(sample)
    for name, place in places.items():
        left_out[name] = sorted(_toggled(left_out.get(name, ()), place, not is_used))
    return session.changed(left_out={key: rows for key, rows in left_out.items() if rows})


def _use_sample(session: Session, name: str, is_used: bool) -> Session:
    """Tests that are left out of the sample's own set stay out."""
    tests = session.tests
    if tests is None or name not in tests.samples:
        raise InputError("That sample is no longer in the pool.")
    own = {place for place, sample in enumerate(tests.samples) if sample == name}
    rows = set(session.study.left_out.get(tests.name, ()))
    left_out = session.study.left_out | {tests.name: sorted(rows - own if is_used else rows | own)}
    return session.changed(left_out={key: rows for key, rows in left_out.items() if rows})


def _drawer(session: Session, name: str, _: Any) -> Session:
    return session.replace(drawer=None, highlight=None) if name == session.drawer else session.replace(drawer=name)


def _export(session: Session, name: str, value: Any) -> Session:
    if name == "format":
        return session.replace(file_format=choose(value, (*FORMATS, *sweeping.PLAYABLE), "format"))
    if name in ("width_mm", "dpi", "depth_angle", "depth_scale"):
        value = parse_number(value, name) if str(value).strip() else None
    if name == "preset":
        value = value or None
    own: dict[str, Any] = dict.fromkeys(("width_mm", "dpi", "black_and_white") if name == "preset" else ())
    return session.changed(export=dataclasses.replace(session.study.export, **own | {name: value}))


ACTIONS: dict[str, tuple[Action, str]] = {
    "model": (_model, "model"),
    "parameter": (_parameter, "parameter {}"),
    "slide": (_slide, "parameter {}"),
    "breaks": (_breaks, "parameter {}"),
    "hold": (_hold, "parameter {}"),
    "refit": (lambda session, *_: session.changed(by_hand=None), "model"),
    "regression": (lambda session, _, name: session.changed(regression=name), "model"),
    "overlay": (lambda s, name, on: s.changed(other_models=tuple(_toggled(s.study.other_models, name, on))), "model"),
    "use": (_use, "table"),
    "use-sample": (_use_sample, "data"),
    "figure": (_figure, "options"),
    "option": (_option, "option {}"),
    "cut": (lambda s, name, value: s.replace(study=s.study.with_options({name: value})), "options"),
    "layer": (_layer, "options"),
    "sections": (_sections, "options"),
    "highlight": (lambda s, index, _: s.replace(highlight=int(index), drawer="tests", in_view=None), "table"),
    "drawer": (_drawer, "table"),
    "exporting": (lambda session, state, _: session.replace(exporting=state == "open"), "export"),
    "export": (_export, "export"),
    "paper": (lambda session, name, value: _export(session, name, value).replace(on_paper=True), "style"),
    **data_actions.ACTIONS,
    **import_actions.ACTIONS,
    **set_actions.ACTIONS,
    **style_actions.ACTIONS,
    **sweeping.ACTIONS,
}


def _with_example_load(session: Session) -> Session:
    """The wetting example is chosen once. One that followed the soil would always fail at the same suction."""
    study = session.study
    names = [panel["figure"] for panel in study.compose] or [study.figure]
    is_example = any(name in ("wetting", "safety") for name in names) and "state" not in study.options
    if not is_example or "example_state" in study.options or not session.subject or session.subject.is_saturated:
        return session
    return session.replace(study=study.with_options({"example_state": choose_example(session.subject)}))


def apply_all(session: Session, actions: Iterable[dict[str, Any]]) -> Session:
    for action in actions:
        function, place = ACTIONS[action["do"]]
        key = str(action.get("key", ""))
        try:
            ready = _with_side_free(session) if action["do"] in _FRESH_VIEW else session
            changed = function(_with_example_load(ready), key, action.get("value"))
            session = set_actions.keeping_other_sets(session, changed)
        except InputError as error:
            session = session.failed(place.format(key.partition(" ")[0]), error)
    return session
