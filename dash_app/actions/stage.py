"""What the controls around the figure do: which figure it is, its options, layers and cuts, and the view of it."""

import dataclasses
from typing import Any

import numpy as np

from dash_app.actions.drawer import toggled
from dash_app.actions.registry import action
from dash_app.actions.style import PANELS, start_composing
from dash_app.drawing.pictures import main_spec, pictures
from dash_app.session import Session
from viz.errors import choose
from viz.figures.options import parse_number
from viz.figures.surfaces.scene import CAMERAS
from viz.style.meta import meta_of

_CUTS = ("cut_suction", "cut_stress")
_EYE_DISTANCE = 2.3
SIDE_OF_VIEW = {"textbook": "right", "left": "left"}


@action("figure", message_at="options", frees_view=True)
def choose_figure(session: Session, _: str, name: str) -> Session:
    study = session.study.with_options(dict.fromkeys(_CUTS))
    if name == PANELS:
        return start_composing(session.replace(study=study))
    return session.replace(study=study.replace(figure=name, compose=()), shelved=list(study.compose) or session.shelved)


@action("option", message_at="option {}", is_direct=True)
def set_option(session: Session, name: str, value: Any) -> Session:
    changed = session.replace(study=session.study.with_options({name: None if value == "" else value}))
    if name == "suction_runs":
        changed = changed.replace(holds_side=False)
    if name == "title":  # A new title takes the place of one that was reworded on the figure.
        style = changed.study.style
        changed = changed.changed(style=style.replace(text={k: v for k, v in style.text.items() if k != "title"}))
    if changed.subject:
        main_spec(changed)
    return changed


@action("layer", message_at="options", is_direct=True)
def show_layer(session: Session, name: str, is_shown: bool) -> Session:
    return set_option(session, "hide", toggled(session.study.options.get("hide", ()), name, not is_shown) or "")


@action("sections", message_at="options")
def show_sections(session: Session, _: str, is_on: bool) -> Session:
    cuts: dict[str, Any] = dict.fromkeys(_CUTS)
    if is_on and session.subject:
        cuts = meta_of(session.study.spec("sections", session.tests, session.subject))["cuts"]
    return session.replace(study=session.study.with_options(cuts))


@action("cut", message_at="options", is_direct=True)
def move_cut(session: Session, name: str, value: Any) -> Session:
    return session.replace(study=session.study.with_options({name: value}))


@action("on-paper", message_at="options")
def show_journal_size(session: Session, _: str, is_on: bool) -> Session:
    return session.replace(on_paper=bool(is_on))


def _seen(session: Session, camera: dict[str, Any] | None) -> Session:
    """The page and the export share one view."""
    export = session.study.export
    view = "textbook" if camera is None else "webgl" if export.view == "webgl" else "camera"
    return session.changed(camera=camera, export=dataclasses.replace(export, view=view))


@action("look", message_at="options")
def choose_view(session: Session, name: str, _: Any) -> Session:
    if choose(name, [*CAMERAS, *SIDE_OF_VIEW], "view") not in SIDE_OF_VIEW:
        return _seen(session, CAMERAS[name])
    # The side is left to the figure wherever it would choose this one.
    export = dataclasses.replace(session.study.export, depth_angle=None)
    study = session.study.replace(export=export).with_options({"suction_runs": None})
    free = _seen(session.replace(study=study, holds_side=False), None)
    if pictures(free).side_of_suction in (None, SIDE_OF_VIEW[name]):
        return free
    return free.replace(study=free.study.with_options({"suction_runs": SIDE_OF_VIEW[name]}))


@action("turn", message_at="options")
def turn_view(session: Session, _: str, eye: list[float]) -> Session:
    direction = np.array([parse_number(part, "The camera") for part in eye])
    direction *= _EYE_DISTANCE / max(float(np.linalg.norm(direction)), 1e-9)
    return _seen(session, CAMERAS["textbook"] | {"eye": dict(zip("xyz", direction.round(5).tolist(), strict=True))})
