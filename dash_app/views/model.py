"""The model panel: the choice of model, its parameters, and how far to trust them."""

from collections.abc import Sequence

from dash import html

from dash_app import words
from dash_app.actions.model import (
    CURVED,
    back_to_fit,
    choose_characteristic,
    choose_envelope,
    choose_model,
    choose_regression,
    choose_saturation,
    hold_parameter,
    slide_parameter,
    type_breaks,
    type_equation,
    type_parameter,
    type_range_end,
)
from dash_app.panels import is_moved_by
from dash_app.session import Session
from dash_app.sliders import slider_range, where_defined
from dash_app.views import widgets as w
from dash_app.views.figure_parameters import figure_rows
from dash_app.views.retention import presented_curve_rows, retention_panel
from viz import MODELS, Estimate, InputError
from viz.fitting.measured_saturation import MEASURED
from viz.messages import Message, Remedy
from viz.reporting import tables
from viz.reporting.labels import parameter_label
from viz.reporting.markup import Markup
from viz.soil.by_wetness import model_against
from viz.soil.own_models import EQUATION, equation_kind
from viz.soil.parameters import Parameter
from viz.soil.soundness import Reach
from viz.soil.strength import StrengthModel
from viz.study.changing import can_take_saturation
from viz.study.choice import BEST
from viz.study.results import Result, result_for
from viz.typed_numbers import box_text


def _row(session: Session, name: str, spec: Parameter, estimate: Estimate, usual: float) -> w.Component:
    meaning, value = parameter_label(name, session.strength_kind), estimate.value
    where = tables.suction_of(session.model, name) if session.model and not session.model.has_one_phi else ""
    symbol = words.plain(Markup(spec.symbol))
    label = f"{meaning} {symbol} {where}".strip()
    held, interval = name in session.held and session.choice.by_hand is None, ""
    if estimate.low is not None and estimate.high is not None:
        interval = (
            f"95%: {w.number_text(float(f'{estimate.low:.3g}'))} to {w.number_text(float(f'{estimate.high:.3g}'))}"
        )
    elif session.fit and name in session.fit.sources:
        interval = f"from {session.fit.sources[name]}"
    elif session.subject and session.tests and not estimate.held:
        interval = "not determined" if value is None else "no interval"
    interval = ", ".join(filter(None, [where, interval]))
    moves = is_moved_by(session, name)
    slider = slider_range(spec, usual if value is None else value, usual, session.reached.get(name, ()))
    if session.model:
        slider = where_defined(slider, session.model, name, Reach.of(session.tests))
    return w.box(
        f"row-{name}",
        html.Span(w.rich(Markup(spec.symbol)), className="symbol", title=label),
        w.slider(f"{label} slider", slide_parameter, name, *slider) if moves else html.Span(),
        w.entry(label, type_parameter, name, w.number_text(value), bare=True),
        html.Span(spec.unit, className="unit"),
        html.Span(interval, id=f"interval-{name}", className="interval"),
        w.tick("hold", hold_parameter, name, held, name=f"Hold {symbol}")
        if session.tests and session.strength_kind.has_friction
        else None,
        w.message(f"parameter {name}", session.messages.get(f"parameter {name}")),
        className="parameter" if moves else "parameter idle",
    )


def _breaks_row(session: Session, name: str, breaks: Sequence[float]) -> list[w.Component]:
    return [
        w.entry(f"{name.title()}, kPa", type_breaks, name, box_text(breaks)),
        w.message(f"parameter {name}", session.messages.get(f"parameter {name}")),
    ]


def _rows(session: Session) -> list[w.Component]:
    model, choice = session.model, session.result.choice
    names_levels = session.strength_kind.is_against_suction
    if model is None:
        # Naming the levels is the remedy for scattered suctions.
        needs_levels = (
            names_levels and session.tests and session.tests.has_suction and choice.kind().accepts("suctions")
        )
        return _breaks_row(session, "suctions", ()) if needs_levels else []
    fit = session.fit
    estimates = fit.parameters if fit else {name: Estimate(value, held=True) for name, value in model.values.items()}
    if not session.subject:
        estimates = {name: Estimate(model.values[name] if name in session.held else None) for name in estimates}
    free = result_for(choice.replace(by_hand=None, held={}, characteristic=False), session.tests).fit
    usual = free.model.values if free else {}
    specs = tables.specs_of(model, session.strength_kind)
    specs = {name: spec for name, spec in specs.items() if name in estimates}
    if not session.strength_kind.has_friction and model.phi == 0:
        del specs["phi"]
    rows = [_row(session, name, spec, estimates[name], usual.get(name, spec.typical)) for name, spec in specs.items()]
    for name in ("knots", "suctions") if names_levels else ():
        if (breaks := getattr(model, name, None)) is not None and (breaks or name == "knots"):
            rows += _breaks_row(session, name, breaks)
    return rows


def _mistake(session: Session) -> str:
    """Why the equation in the box is not the one in use."""
    try:
        equation_kind(session.mistyped or "")
    except InputError as error:
        return error.message + " Until it is corrected, the earlier equation is in use."
    return ""


def _choice(session: Session) -> list[w.Component]:
    """The envelope's tick and the equation's box appear once they are chosen, or the tests call for a curve."""
    choice = session.choice
    if not session.strength_kind.is_against_suction:  # There is one model.
        return [html.P(f"Total stress, by {session.strength_kind.third_axis.name}", id="only-model")]
    models = {name: kind.title for name, kind in MODELS.items()}
    if choice.is_best or (session.tests and session.tests.has_suction and session.strength_kind.has_friction):
        models[BEST] = "The best by AICc" + f": {session.result.choice.kind().title}" * choice.is_best
    models[EQUATION] = "Your own equation…"
    is_curved = choice.envelope == "power"
    can_curve = session.strength_kind.has_friction and choice.model != EQUATION and choice.kind().has_one_phi is True
    models |= {CURVED: "This model, curved in net stress"} if can_curve and not is_curved else {}
    offered = [remedy for each in (session.fit.warnings if session.fit else ()) for remedy in Message(each).remedies]
    more = []
    if is_curved or (can_curve and Remedy(envelope="power") in offered):
        more.append(w.tick("Curved in net stress", choose_envelope, "", is_curved))
    is_measured = bool(session.tests) and choice.saturation == MEASURED
    if is_measured or can_take_saturation(choice, session.soil):
        more.append(w.tick("Each test's own degree of saturation", choose_saturation, "", is_measured))
    if choice.model == EQUATION:
        text = choice.typed_equation if session.mistyped is None else session.mistyped
        more.append(w.entry("Equation for the shear strength", type_equation, "", text or "", bare=True))
    return [w.select("Model", choose_model, "", models, choice.model, bare=True), w.box("model-more", *more)]


def _design(session: Session) -> list[w.Component]:
    choice, tests = session.choice, session.tests
    if tests is None or tests.against:
        return []
    ends = {"max_stress": "Up to a stress, kPa"} if choice.characteristic and session.strength_kind.has_friction else {}
    ends |= {"max_suction": "Up to a suction, kPa"} if ends and tests.has_suction else {}
    boxes = [
        w.entry(label, type_range_end, name, w.number_text(choice.characteristic_range.get(name)), hint="as tested")
        for name, label in ends.items()
    ]
    return [w.tick("Characteristic envelope", choose_characteristic, "", choice.characteristic), *boxes]


def _method(kind: type[StrengthModel], model: StrengthModel | None) -> list[w.Component]:
    is_added = kind.has_one_phi is True and kind.envelope == "straight"
    strength = "<i>τ</i><sub>s</sub>" if is_added else "<i>τ</i><sub>f</sub>"
    right = kind.equation if model is None or kind.envelope == "straight" else model.whole_equation
    equation = html.P(w.rich(Markup(f"{strength} = {right}")), className="equation")
    remarks = [w.rich(Markup(kind.explanation)), w.said(model.without_suction_stress if model else "")]
    return [equation, *(html.P(remark, className="quiet") for remark in remarks if any(remark))]


def _status(session: Session) -> list[w.Component]:
    fit = session.fit
    if not session.subject:
        return [html.Span("Not fitted", className="badge failed")]
    if fit and fit.derived_from:
        return [html.Span("Characteristic", className="badge fitted")]
    if fit is None or session.choice.by_hand is not None or all(estimate.held for estimate in fit.parameters.values()):
        back = [w.button("Back to the fit", back_to_fit, look="link")] if fit and session.choice.by_hand else []
        return [html.Span("Set by hand", className="badge by-hand"), *back]
    if session.result.doubts:
        return [html.Span("Fitted, but in doubt", className="badge failed")]
    held = sum(name in session.held for name in fit.parameters)
    return [
        html.Span(
            f"Fitted to {fit.n} test{'s' * (fit.n > 1)}" + f", {held} held" * bool(held), className="badge fitted"
        )
    ]


def _presented_notes(session: Session) -> w.Component:
    """What must not be lost on an audience. The doubts of a fit are over the figure, and those of typed values here."""
    fit = session.fit
    doubts = session.result.doubts if not fit or session.choice.by_hand is not None else ()
    cautions = session.subject.model.caveats if session.subject else ()
    if fit:
        cautions = fit.cautions
    title = "1 warning" if len(cautions) == 1 else f"{len(cautions)} warnings"
    return w.box(
        "presented-notes",
        w.box("presented-doubts", w.notes(doubts, "doubts") if doubts else None),
        w.fold("presented-warnings", title, w.notes(cautions, "warnings"), hidden=not cautions),
        className="presented",
    )


def model_panel(session: Session) -> w.Component:
    choice, subject, fit = session.choice, session.subject, session.fit
    kind = model_against(session.tests.against if session.tests else "", session.result.choice.kind())
    account = [f"{tables.goodness_line(fit)}."] if fit else []
    account += [tables.findings_line(fit) if fit else tables.peak_line(subject.model)] if subject else []
    account += list(fit.notes) if fit and fit.mean else []
    account += [tables.laboratory_line(Result("", session.tests))]
    cautions = (*session.result.doubts, *subject.model.caveats) if subject else ()
    if fit:
        cautions = fit.cautions if choice.by_hand is None else (*session.result.doubts, *fit.cautions)
    is_site = choice.characteristic or bool(session.tests and session.tests.members)
    is_mistyped = session.mistyped is not None and choice.model == EQUATION
    heading = [
        html.H2("Model"),
        html.H2(kind.title, id="presented-model", className="presented"),
        w.box("status", *_status(session), role="status"),
    ]
    return html.Section(
        [
            html.Div(heading, className="heading"),
            *_choice(session),
            w.box("design", *(_design(session) if is_site else ())),
            w.message("model", _mistake(session) if is_mistyped else session.messages.get("model") or session.obstacle),
            w.box("parameters", *_rows(session), *presented_curve_rows(session), *figure_rows(session)),
            _presented_notes(session),
            html.P(w.said(Message.joined(filter(None, account))), id="goodness", className="quiet"),
            w.box("warnings", w.notes(cautions, "warnings") if cautions else None),
            retention_panel(session) if session.strength_kind.is_against_suction else None,
            w.fold(
                "method",
                "Method",
                *_method(kind, session.model),
                *(() if is_site else _design(session)),
                w.select("Regress", choose_regression, "", words.REGRESSIONS, choice.regression)
                if fit and fit.tests.is_triaxial
                else None,
            ),
        ],
        id="model-panel",
    )
