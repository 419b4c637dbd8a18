"""The figure, with its toolbar and the sliders that cut it."""

from dash import html

from dash_app import words
from dash_app.pictures import Pictures
from dash_app.session import Session
from dash_app.views import widgets as w
from viz.figures.canvas import LAYERS
from viz.figures.options import OPTIONS
from viz.figures.registry import FIGURES
from viz.reporting.markup import Markup

_VIEWS = {"textbook": "Textbook", "tau-stress": "τ–stress", "tau-suction": "τ–suction", "plan": "Plan"}


def _option(session: Session, name: str) -> w.Component:
    option, value = OPTIONS[name], session.study.options.get(name)
    label = words.label(option.label)
    if option.kind == "choice":
        control = w.select(
            label,
            "option",
            name,
            {choice: words.choice(choice) for choice in option.choices},
            value or option.choices[2 * (name == "unit")],
        )
    elif option.kind == "flag" and FIGURES[session.figure].default(name) is None:
        choices = {"": "automatic", "true": "yes", "false": "no"}
        control = w.select(label, "option", name, choices, "" if value is None else str(value).lower())
    elif option.kind == "flag":
        control = w.tick(label, "option", name, FIGURES[session.figure].default(name) if value is None else value)
    else:
        text = (
            ", ".join(f"{v:g}" for v in value)
            if isinstance(value, list)
            else f"{value:g}"
            if isinstance(value, float)
            else value
        )
        control = w.entry(label, "option", name, text or "")
    return html.Div([control, w.message(f"option {name}", session.messages.get(f"option {name}"))])


def _toolbar(session: Session, drawn: Pictures) -> w.Component:
    study, kind = session.study, FIGURES[session.figure]
    own = {"hide", "cut_suction", "cut_stress", "example_state"} | ({"suctions"} if session.tests else set())
    own |= {"sigma3"} if session.tests and "skempton" not in study.options else set()
    options = [_option(session, name) for name in OPTIONS if name in kind.options - own]
    if kind.overlays and session.tests and len(study.sets) > 1:
        options.append(w.tick("Overlay every set", "all-sets", "", study.all_sets))
    hidden = study.options.get("hide", ())
    layers = [
        w.tick(w.rich(Markup(LAYERS[name])), "layer", name, name not in hidden) for name in drawn.meta.get("layers", ())
    ]
    can_cut = kind.name == "surface" and bool(session.subject and session.subject.model.knows_suction)
    return html.Div(
        [
            w.select(
                "Figure",
                "figure",
                "",
                {name: words.label(FIGURES[name].title) for name in session.figures or [kind.name]},
                kind.name,
                bare=True,
            ),
            w.box(
                "views",
                *(w.button(text, "look", name) for name, text in _VIEWS.items()),
                role="group",
                hidden=not kind.is_3d,
                **{"aria-label": "View"},
            ),
            w.box("cutting", w.tick("Sections", "sections", "", "cut_stress" in study.options) if can_cut else None),
            w.fold("layers", "Layers", *layers, className="menu", hidden=not session.subject),
            w.fold("options", "Options", *options, className="menu", hidden=not session.subject),
        ],
        className="toolbar",
    )


def _cuts(session: Session, drawn: Pictures) -> list[w.Component]:
    def cut(label: str, name: str, low: float, high: float, usual: float) -> w.Component:
        value, step = (
            min(max(session.study.options.get(name, usual), low), high),
            float(f"{(high - low) / 200:.1g}") or 1,
        )
        control = w.slider(f"{label}, kPa", "cut", name, value, low, high, step)
        return html.Div(
            [html.Span(label), control, html.Output(f"{value:.4g} kPa", id=f"reading-{name}")], className="cut"
        )

    if "wetting" in drawn.meta:
        end, start = drawn.meta["wetting"]
        return [html.Button("Play", id="play", type="button"), cut("Suction", "cut_suction", end, start, start)]
    if "cuts" not in drawn.meta:
        return []
    labels = {"cut_suction": "Suction", "cut_stress": "Net stress"}
    return [
        cut(label, name, 0, drawn.meta["cut_ends"][name], drawn.meta["cuts"][name]) for name, label in labels.items()
    ]


def stage(session: Session, drawn: Pictures) -> list[w.Component]:
    notes = [drawn.message, session.messages.get("options", ""), *drawn.meta.get("notes", ())]
    note = w.said(" ".join(filter(None, notes)).replace("Give your own (", "Give your own under Options ("))
    # Values set by hand are doubted too, but a notice that came and went would move the figure under a slider.
    doubts = session.fit.doubts if session.fit and session.study.by_hand is None else ()
    return [
        _toolbar(session, drawn),
        w.box("doubts", w.notes(doubts, "doubts") if doubts else None, role="alert"),
        html.P(note, id="figure-note", role="status"),
        html.Div(
            [
                html.Div(id="main-plot", role="img", **{"aria-label": words.label(FIGURES[session.figure].title)}),
                html.Div(id="side-plot", role="img", hidden=drawn.side is None, **{"aria-label": "Linked sections"}),
            ],
            className="plots",
        ),
        w.box("cuts", *_cuts(session, drawn)),
    ]
