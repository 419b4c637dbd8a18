"""The figure, with its toolbar and the sliders that cut it."""

from collections.abc import Sequence
from typing import Any

from dash import html

from dash_app import words
from dash_app.actions.composing import PANELS, take_panel
from dash_app.actions.sets import overlay_every_set
from dash_app.actions.stage import (
    SIDE_OF_VIEW,
    choose_figure,
    choose_panel_quantity,
    choose_view,
    move_cut,
    set_option,
    show_journal_size,
    show_layer,
    show_sections,
)
from dash_app.actions.style import toggle_style_panel
from dash_app.drawing.pictures import Pictures
from dash_app.panels import letters_in_hand, options_in_hand, panels_of
from dash_app.quantities import marks_menu, quantities_menu, shown_quantities
from dash_app.session import Session
from dash_app.views import answers
from dash_app.views import widgets as w
from viz.figures.canvas import Axis
from viz.figures.options import NEED_SUCTION, OPTIONS, option_label
from viz.figures.registry import FIGURES
from viz.figures.results import MOST_PANELS
from viz.figures.surfaces.scene import CAMERAS
from viz.messages import Message
from viz.reporting.markup import Markup
from viz.soil.units import STRESS_UNITS
from viz.style.meta import meta_of
from viz.style.wording import BUTTONS, panel_letter
from viz.typed_numbers import box_text

_VIEWS = {name.removeprefix("view-"): text for name, text in BUTTONS.items() if name.startswith("view-")}
# The options that only some data can use.
_SOMETIMES = {"panels", "a_bar"}


def _automatic(drawn: Pictures, name: str) -> str:
    """The words for leaving a flag to the figure. They say what it chose for its suction axis."""
    axes = [axis for spec in drawn.panels for axis in meta_of(spec).get("axes", {}).values()]
    are_log = {axis["log"] for axis in axes if axis["name"] == "suction"}
    if name != "log" or len(are_log) != 1:
        return "automatic"
    return "automatic: yes" if are_log.pop() else "automatic: no"


def _panel_quantities(session: Session, label: str) -> list[w.Component]:
    """A menu for each stacked panel, and one more that adds a panel."""
    menu, names = quantities_menu(session), shown_quantities(session)[1]
    return [
        w.select("And under it" if place else label, choose_panel_quantity, str(place), {"": "nothing"} | menu, name)
        if place or len(names) > 1
        else w.select(label, choose_panel_quantity, str(place), menu, name)
        for place, name in enumerate([*names, ""][:MOST_PANELS])
    ]


def _option(session: Session, drawn: Pictures, name: str) -> w.Component:
    option, value = OPTIONS[name], options_in_hand(session).get(name)
    label = words.label(option_label(name, session.strength_kind))
    usual = next(kind.default(name) for kind in session.kinds if name in kind.options)
    if name == "mark_by" and session.tests:
        control = w.select(label, set_option, name, marks_menu(session, value), value)
    elif name == "x" and session.tests:
        control = w.select(label, set_option, name, quantities_menu(session), shown_quantities(session)[0])
    elif name == "y" and session.tests:
        control = html.Div(_panel_quantities(session, label))
    elif option.kind == "choice":
        choices = {"": "automatic"} if usual is None else {}
        choices |= {choice: words.choice(choice) for choice in option.choices}
        control = w.select(label, set_option, name, choices, value or usual or "")
    elif option.kind == "flag" and usual is None:
        choices = {"": _automatic(drawn, name) if value is None else "automatic", "true": "yes", "false": "no"}
        control = w.select(label, set_option, name, choices, "" if value is None else str(value).lower())
    elif option.kind == "flag":
        control = w.tick(label, set_option, name, usual if value is None else value)
    elif option.kind == "paths":
        kinds = f"{label}: {', '.join(option.choices)}. Ratios go as in undrained=0.2,0.1"
        control = w.entry(kinds, set_option, name, "; ".join(value or ()))
    else:
        numbers = [value] if isinstance(value, float) else value
        text = box_text(numbers) if isinstance(numbers, list) else value
        control = w.entry(label, set_option, name, text or "")
    return html.Div([control, w.message(f"option {name}", session.messages.get(f"option {name}"))])


def _acts(session: Session, drawn: Pictures, name: str) -> bool:
    if name in options_in_hand(session) or session.study.compose:
        return True
    return bool(session.subject) and name in meta_of(next(iter(drawn.panels), {})).get("offers", ())


def _in_hand(session: Session, name: str) -> list[w.Component]:
    """The choice of the panel that a menu is for."""
    if not session.study.compose:
        return []
    panels = {letter: f"({letter}) {words.label(panel.kind.title)}" for letter, panel in panels_of(session).items()}
    return [w.select("For", take_panel, name, {"": "every panel"} | panels, session.panel_in_hand)]


def _toolbar(session: Session, drawn: Pictures) -> w.Component:
    study, given, letters = session.study, options_in_hand(session), letters_in_hand(session)
    kinds = [panels_of(session)[letter].kind for letter in letters]
    own = {"hide", "cut_suction", "cut_stress", "example_state", "sheared"}
    own |= {"sigma3", "suctions"} if session.tests and not given.keys() & {"path", "skempton"} else set()
    own |= set() if session.tests and session.tests.samples else {"by_sample"}
    own |= set() if session.tests else {"mark_by", "x", "y"}
    own |= set() if session.strength_kind.is_against_suction else NEED_SUCTION - given.keys()
    offered = {name for kind in kinds for name in kind.options} - own
    offered -= {name for name in offered & _SOMETIMES if not _acts(session, drawn, name)}
    options = [_option(session, drawn, name) for name in OPTIONS if name in offered]
    if any(kind.overlays for kind in kinds) and session.tests and len(study.sets) > 1:
        which = f"{len(study.overlaid_sets)} sets" if session.set_name in study.overlaid_sets else "every set"
        options.append(w.tick(f"Overlay {which}", overlay_every_set, "", study.all_sets))
    hidden = given.get("hide", ())
    drawn_in_hand = [spec for spec in drawn.panels if panel_letter(spec) in letters]
    layers = [
        w.tick(w.rich(Markup(session.layers[name])), show_layer, name, name not in hidden)
        for name in dict.fromkeys(layer for spec in drawn_in_hand for layer in meta_of(spec).get("layers", ()))
    ]
    shown = PANELS if study.compose else session.figure
    strength, suited = session.strength_kind, session.figures or [session.figure]
    figures = {name: words.label(FIGURES[name].worded_for(strength).title) for name in suited}
    figures |= {PANELS: "Several, in panels"} if session.has_drawing else {}
    views = [
        w.button(text, choose_view, name, **{"aria-pressed": _is_seen(session, drawn, name)})
        for name, text in (_VIEWS | {"tau-suction": f"τ–{strength.third_axis.name}"}).items()
    ]
    return html.Div(
        [
            w.select("Figure", choose_figure, "", figures, shown, bare=True),
            w.box(
                "views", *views, role="group", hidden=not any(k.is_3d for k in session.kinds), **{"aria-label": "View"}
            ),
            html.Span(className="gap"),
            w.fold(
                "layers",
                "Layers",
                *_in_hand(session, "layers"),
                *layers,
                className="menu",
                hidden=not session.has_drawing,
            ),
            w.fold(
                "options",
                "Options",
                *_in_hand(session, "options"),
                *options,
                className="menu",
                hidden=not session.has_drawing,
            ),
            w.button("Style", toggle_style_panel, id="styling", **{"aria-pressed": str(session.styling).lower()}),
        ],
        className="toolbar",
    )


def _is_seen(session: Session, drawn: Pictures, view: str) -> str:
    if session.study.export.view == "textbook":
        return str(view in SIDE_OF_VIEW and SIDE_OF_VIEW[view] == drawn.side_of_suction).lower()
    return str(view not in SIDE_OF_VIEW and session.study.camera == CAMERAS[view]).lower()


def _shearing(drawn: Pictures) -> list[w.Component]:
    """Play, and a slider that takes the ideal paths from their start to their end."""
    sheared = next((meta_of(spec)["sheared"] for spec in drawn.panels if "sheared" in meta_of(spec)), None)
    if sheared is None:
        return []
    marks: dict[str, Any] = {"data-unit": "%", "data-size": 1}
    reading = html.Output(f"{sheared:.4g} %", id="reading-sheared", **marks)
    control = w.slider("Sheared, %", move_cut, "sheared", sheared, 0, 100, 1)
    return [w.script_button("Play", "play"), html.Div([html.Span("Sheared"), control, reading], className="cut")]


def _logarithmic_stops(drawn: Pictures, low: float, high: float) -> list[float]:
    """Round suctions that stand evenly along the figure's axis, if that is logarithmic."""
    axes = [axis for spec in drawn.panels for axis in meta_of(spec).get("axes", {}).values()]
    first = next((axis["linear_below"] / axis["factor"] for axis in axes if "linear_below" in axis), None)
    if first is None:
        return []
    rounded = (float(f"{value:.2g}") for value in Axis("", 0, high, log=True, linear_below=first).spaced(200))
    return sorted({low, high, *(value for value in rounded if low < value < high)})


def _cuts(session: Session, drawn: Pictures) -> list[w.Component]:
    strength = session.strength_kind

    def cut(label: str, name: str, low: float, high: float, usual: float) -> w.Component:
        value, step = (
            min(max(options_in_hand(session).get(name, usual), low), high),
            float(f"{(high - low) / 200:.1g}") or 1,
        )
        own_unit = strength.third_axis.unit if name == "cut_suction" else "kPa"
        control = w.slider(f"{label}, {own_unit}", move_cut, name, value, low, high, step)
        if name == "cut_suction" and (stops := _logarithmic_stops(drawn, low, high)):
            control = w.stepped_slider(f"{label}, kPa", move_cut, name, value, stops)
        unit = session.study.options.get("unit", "kPa") if own_unit == "kPa" else own_unit
        size = STRESS_UNITS.get(unit, 1)
        marks: dict[str, Any] = {"data-unit": unit, "data-size": size}
        reading = html.Output(f"{float(f'{value / size:.4g}'):g} {unit}", id=f"reading-{name}", **marks)
        return html.Div([html.Span(label), control, reading], className="cut")

    if "wetting" in drawn.meta:
        end, start = drawn.meta["wetting"]
        return [w.script_button("Play", "play"), cut("Suction", "cut_suction", end, start, start)]
    shearing = _shearing(drawn)
    if "cuts" not in drawn.meta:
        return shearing
    labels = {
        "cut_suction": strength.third_axis.name.capitalize(),
        "cut_stress": f"{strength.stress_name(True)} stress",
    }
    starts, ends, places = drawn.meta["cut_starts"], drawn.meta["cut_ends"], drawn.meta["cuts"]
    return shearing + [cut(label, name, starts[name], ends[name], places[name]) for name, label in labels.items()]


def _footing(session: Session) -> w.Component:
    study, subject = session.study, session.subject
    can_cut = (
        FIGURES[session.figure].companion == "sections"
        and not study.compose
        and subject
        and subject.model.knows_suction
    )
    return w.box(
        "footing",
        w.box(
            "cutting",
            w.tick("Sections", show_sections, "", "cut_stress" in options_in_hand(session)) if can_cut else None,
        ),
        w.script_button("Whole figure", "zoom-out", className="link", hidden=True),
        w.tick("Journal size", show_journal_size, "", session.on_paper),
    )


def _plot(name: str, label: str, **more: Any) -> w.Component:
    """The script paints a sheet in it."""
    return html.Div(id=f"{name}-plot", className="plot", role="group", **{"aria-label": label}, **more)


def _third_axes(doubts: Sequence[str]) -> list[w.Component]:
    """A button for the doubt on tests with no suction, which offers their water content in its place."""
    remedies = [remedy for doubt in doubts for remedy in Message(doubt).remedies if "against" in remedy.options]
    return answers.remedies("data", Message(*remedies))


def stage(session: Session, drawn: Pictures) -> list[w.Component]:
    notes = [drawn.message, session.messages.get("options", ""), *drawn.meta.get("notes", ())]
    note = w.said(Message.joined(filter(None, notes)))
    # Values set by hand are doubted too, but a notice that came and went would move the figure under a slider.
    doubts = session.result.doubts if session.needs_subject and session.fit and session.choice.by_hand is None else ()
    return [
        _toolbar(session, drawn),
        w.box("doubts", w.notes(doubts, "doubts") if doubts else None, *_third_axes(doubts), role="alert"),
        html.P(note, id="figure-note", role="status"),
        html.Div(
            [
                _plot("main", "The figure. Arrow keys turn it, and plus and minus zoom", tabIndex=0),
                _plot("side", "Linked sections", hidden=drawn.side is None),
            ],
            className="plots",
        ),
        _footing(session),
        w.box("cuts", *_cuts(session, drawn)),
    ]
