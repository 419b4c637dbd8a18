"""What the controls around the figure do: which figure it is, its options, layers and cuts, and the view of it."""

import dataclasses
from typing import Any

import numpy as np

from dash_app.actions.composing import PANELS, start_composing
from dash_app.actions.drawer import toggled
from dash_app.actions.following import CUTS
from dash_app.actions.registry import action
from dash_app.drawing.pictures import checked, pictures
from dash_app.panels import letters_in_hand, main_letters, options_in_hand, panels_of, with_changed, with_options
from dash_app.quantities import shown_quantities
from dash_app.session import Session
from viz.errors import InputError, choose
from viz.figures.canvas import LAYERS
from viz.figures.options import option_term, parse_number, typed_option
from viz.figures.registry import FIGURES
from viz.figures.surfaces.scene import CAMERAS
from viz.study.panels import Panel
from viz.style.meta import meta_of

_EYE_DISTANCE = 2.3
SIDE_OF_VIEW = {"textbook": "right", "left": "left"}


@action("figure", message_at="options", frees_view=True)
def choose_figure(session: Session, _: str, name: str) -> Session:
    session, display = session.replace(figure_waiting=None), session.display
    if name == PANELS:
        return start_composing(session)
    changed = display.replace(figure=name, composed=(), shelved=display.composed or display.shelved)
    return session.showing(changed).replace(panel_in_hand=None)


def _with_option(session: Session, name: str, value: Any) -> Session:
    if name == "unit":  # A study's figures are all in one unit.
        return session.replace(study=session.study.with_options({name: value}))
    if name == "title":  # A new title takes the place of one that was reworded on the figure.
        style = session.study.style
        session = session.changed(style=style.replace(text={k: v for k, v in style.text.items() if k != "title"}))
        if session.study.compose and session.panel_in_hand not in panels_of(session):
            return session.showing(session.display.replace(title=value and str(value)))
    letters = letters_in_hand(session)
    if not any(name in panels_of(session)[letter].kind.options for letter in letters):
        raise InputError(option_term(name), " does nothing in this figure.")
    return with_options(session, {name: value}, letters)


@action("option", message_at="option {}", is_direct=True)
def set_option(session: Session, name: str, value: Any) -> Session:
    changed = _with_option(session, name, typed_option(name, value))
    return checked(changed.replace(holds_side=False) if name == "suction_runs" else changed)


@action("panel-quantity", message_at="option y", is_direct=True)
def choose_panel_quantity(session: Session, place: str, name: str) -> Session:
    """The quantity of one of the stacked panels. No name takes that panel away, and a place past the last adds one."""
    names, index = list(shown_quantities(session)[1]), int(parse_number(place, "The panel"))
    names[index : index + 1] = [str(name)] if name else []
    return checked(_with_option(session, "y", names or None))


@action("layer", message_at="options", is_direct=True)
def show_layer(session: Session, name: str, is_shown: bool) -> Session:
    display = session.display
    choose(name, session.layers, "layer")

    def change(panel: Panel) -> Panel:
        if name not in LAYERS and name not in panel.kind.layers:
            return panel
        hidden = toggled(display.given_for(panel).get("hide", ()), name, not is_shown)
        return display.with_option(panel, "hide", hidden or None)

    return with_changed(session, letters_in_hand(session), change)


@action("sections", message_at="options")
def show_sections(session: Session, _: str, is_on: bool) -> Session:
    """The cuts wait while they are not shown."""
    panel, given = panels_of(session)["a"], options_in_hand(session)
    if not is_on:
        changed = with_options(session, dict.fromkeys(CUTS), ["a"])
        cuts = {name: given[name] for name in CUTS if name in given}
        return with_changed(changed, ["a"], lambda own: own.replace(asleep=own.asleep | cuts))
    if not session.subject:
        return session
    cuts = meta_of(FIGURES["sections"].build(session.subject, max_suction=given.get("max_suction")))["cuts"]
    return with_options(session, {name: panel.asleep.get(name, value) for name, value in cuts.items()}, ["a"])


@action("cut", message_at="options", is_direct=True)
def move_cut(session: Session, name: str, value: Any) -> Session:
    return with_options(session, {name: value}, main_letters(session))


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
    export = dataclasses.replace(session.study.export, depth_angle=None, depth_scale=None)
    free = with_options(session.changed(export=export), {"suction_runs": None}, main_letters(session))
    free = _seen(free.replace(holds_side=False), None)
    if pictures(free).side_of_suction in (None, SIDE_OF_VIEW[name]):
        return free
    return with_options(free, {"suction_runs": SIDE_OF_VIEW[name]}, main_letters(free))


@action("swing", message_at="options")
def swing_depth_axis(session: Session, _: str, depth: list[float]) -> Session:
    """A small turn keeps the textbook view, and gives its depth axis another angle and scale."""
    angle, scale = (parse_number(part, "The depth axis") for part in depth)
    export = dataclasses.replace(session.study.export, depth_angle=round(angle, 1), depth_scale=round(scale, 2))
    return session.changed(export=export)


@action("turn", message_at="options")
def turn_view(session: Session, _: str, eye: list[float]) -> Session:
    direction = np.array([parse_number(part, "The camera") for part in eye])
    direction *= _EYE_DISTANCE / max(float(np.linalg.norm(direction)), 1e-9)
    return _seen(session, CAMERAS["textbook"] | {"eye": dict(zip("xyz", direction.round(5).tolist(), strict=True))})
