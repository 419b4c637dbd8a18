"""The retention curve's part of the model panel."""

from dash import html

from dash_app import words
from dash_app.actions.retention import PRESENTED, change_retention, slide_retention
from dash_app.panels import is_moved_by_curve
from dash_app.session import Session
from dash_app.sliders import slider_range
from dash_app.views import widgets as w
from dash_app.views.data import draft_box, reading_box
from viz import CURVES, RetentionCurve, RetentionFit
from viz.fitting.retention import as_curve
from viz.messages import Message
from viz.reporting import tables
from viz.reporting.markup import Markup
from viz.soil.retention import GIVE_A_CURVE


def _label(curve: RetentionCurve, name: str) -> str:
    return f"Retention {words.plain(Markup(curve.declared()[name].symbol))}"


def _sliders(session: Session, key_ending: str = "") -> dict[str, w.Component]:
    """Only a typed curve has them, and only where it moves the figure."""
    curve = session.choice.retention
    if not isinstance(curve, RetentionCurve) or not is_moved_by_curve(session):
        return {}
    return {
        name: w.slider(
            f"{_label(curve, name)} slider",
            slide_retention,
            name + key_ending,
            *slider_range(spec, curve.values[name], spec.typical),
        )
        for name, spec in curve.specs.items()
    }


def presented_curve_rows(session: Session) -> list[w.Component]:
    """The curve's sliders once more, to stand among the model's when the figure is presented."""
    curve, rows = as_curve(session.choice.retention), []
    for name, slider in _sliders(session, f" {PRESENTED}").items():
        assert curve is not None
        spec, key = curve.specs[name], f"{name} {PRESENTED}"
        cells = [
            html.Span(w.rich(Markup(spec.symbol)), className="symbol"),
            slider,
            w.entry(_label(curve, name), change_retention, key, w.number_text(curve.values[name]), bare=True),
            html.Span(className="unit"),  # 1/kPa is too wide for this column.
            html.Span(", ".join(filter(None, ["curve", spec.unit])), className="interval"),
        ]
        rows.append(w.box(f"row-retention-{name}", *cells, className="parameter presented"))
    return rows


def _values(session: Session, curve: RetentionCurve) -> list[w.Component]:
    choice, sliders = session.choice, _sliders(session)
    titles = {name: kind.title for name, kind in CURVES.items()}
    rows = [w.select("Curve", change_retention, "curve", titles, curve.name)]
    for name, spec in curve.declared().items():
        source = "fitted" if choice.retention_data else "usual"
        hint = f"{w.number_text(curve.values[name])} ({source})" if name in curve.values else "none"
        label = html.Span(w.rich(Markup(spec.symbol + f" ({spec.unit})" * bool(spec.unit))))
        held = w.number_text(choice.retention_held.get(name))
        box = w.entry(_label(curve, name), change_retention, name, held, hint=hint, bare=True)
        rows += [html.Div([label, box], className="field"), *([sliders[name]] if name in sliders else [])]
    return rows


def retention_panel(session: Session) -> w.Component:
    choice = session.choice
    retention, curve = choice.retention, as_curve(choice.retention)
    notes = [tables.air_entry_line(curve)] if curve else []
    if isinstance(retention, RetentionFit):
        notes = [f"{retention.data.name}: {tables.goodness_line(retention)}.", *notes, *retention.warnings]
    ways = [w.button("Remove the curve", change_retention, "remove", look="link")] if curve else []
    ways = ways or [
        w.button("Type one", change_retention, "curve", look="link"),
        w.button("Use the example", change_retention, "example", look="link"),
    ]
    is_wanted = GIVE_A_CURVE in Message(session.obstacle).remedies or session.has_draft("retention")
    source = choice.retention_data[0].name if choice.retention_data else "typed"
    return w.fold(
        "retention",
        f"Retention curve: {source}" if curve else "Retention curve",
        w.upload(html.Span(["Drop retention data, or ", html.U("browse")]), "retention", "drop"),
        w.message("retention", session.messages.get("retention")),
        draft_box(session, "retention"),
        w.box("retention-values", *(_values(session, curve) if curve else ())),
        w.box("retention-account", w.notes(notes), html.Div(ways, className="answers")),
        reading_box(session, "retention", list(retention.data.notes) if isinstance(retention, RetentionFit) else []),
        **{"data-unfold": str(is_wanted)},
    )
