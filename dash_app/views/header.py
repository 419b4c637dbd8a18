"""The bar across the top of the page."""

from dash import html

from dash_app import words
from dash_app.actions.export import toggle_export_dialog
from dash_app.actions.sets import report_figures, set_report_choice
from dash_app.session import Session
from dash_app.views import widgets as w
from viz.figures.registry import FIGURES
from viz.study.study import ABOUT, SECTIONS


def _contents(session: Session) -> w.Component:
    study = session.study
    sections, figures = study.sections or SECTIONS, study.report_figures or report_figures(session)
    return w.fold(
        "report-contents",
        "Title block and contents",
        *(w.entry(label, set_report_choice, name, study.about.get(name, "")) for name, label in ABOUT.items()),
        *(w.tick(label, set_report_choice, f"sections {name}", name in sections) for name, label in SECTIONS.items()),
        html.Hr(),
        *(
            w.tick(words.label(FIGURES[name].title), set_report_choice, f"report_figures {name}", name in figures)
            for name in (session.figures if "figures" in sections else ())
        ),
    )


def _report_menu(session: Session) -> w.Component:
    choices = []
    if session.has_several_sets:
        ticked = session.ticked_sets
        scopes = {"all": f"All {len(session.study.sets.everything)} sets"}
        if ticked:
            scopes["ticked"] = f"The {len(ticked)} ticked sets" if len(ticked) > 1 else f"Ticked: {ticked[0]}"
        scopes["shown"] = f"On screen: {session.set_name}"
        scope = session.report_scope if session.report_scope in scopes else "all"
        choices = [
            w.select("Sets in the report", set_report_choice, "scope", scopes, scope, bare=True),
            w.tick("Every set in full", set_report_choice, "full", session.report_in_full),
        ]
    return w.fold(
        "report",
        "Report",
        w.box("report-choices", *choices),
        _contents(session),
        w.download("PDF report", "report-pdf"),
        w.download("Word report", "report-docx"),
        w.download("HTML report", "report-html"),
        w.download("Excel workbook", "workbook"),
        w.download("Slope program table (CSV)", "slope"),
        className="menu",
    )


def header(session: Session) -> w.Component:
    parts = [
        html.H1(["unsat", html.Span("viz")]),
        w.message("study", session.messages.get("study")),
        w.script_button("Undo", "undo", title="Undo the last change (Ctrl+Z)"),
        w.script_button("Redo", "redo", title="Redo what was undone (Ctrl+Y)"),
        html.Div(id="recent-slot"),  # The script puts the menu of recent studies here.
        w.upload("Open study", "study", "button"),
        w.download("Save study", "study"),
        _report_menu(session),
        w.script_button("Present", "present", title="Show the figure and its sliders alone, in large type"),
        w.button("Export figure", toggle_export_dialog, "open", look="primary", id="export-open"),
    ]
    return html.Header(parts)
