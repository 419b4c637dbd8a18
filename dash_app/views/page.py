"""The whole page."""

import contextlib

from dash import html

from dash_app import words
from dash_app.actions.data import columns_of
from dash_app.drawing.pictures import Pictures
from dash_app.session import FIELDS, Session
from dash_app.views import widgets as w
from dash_app.views.data import data_panel
from dash_app.views.drawer import drawer
from dash_app.views.export import export_dialog
from dash_app.views.import_panel import import_panel
from dash_app.views.model import model_panel
from dash_app.views.stage import stage
from dash_app.views.style import style_panel
from viz import InputError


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
            w.select("Sets in the report", "report", "scope", scopes, scope, bare=True),
            w.tick("Every set in full", "report", "full", session.report_in_full),
        ]
    return w.fold(
        "report",
        "Report",
        w.box("report-choices", *choices),
        w.download("PDF report", "report-pdf"),
        w.download("Word report", "report-docx"),
        w.download("HTML report", "report-html"),
        w.download("Excel workbook", "workbook"),
        w.download("Slope program table (CSV)", "slope"),
        className="menu",
    )


def _own_names(session: Session) -> list[str]:
    """What the user called the files, sheets, columns, sets and tests."""
    names = list(session.tests.names) if session.tests else []
    for kind in FIELDS:
        for source in session.files(kind)[0]:
            names += [source.name, source.title, source.sheet]
        names += [column.label for column in columns_of(session, kind)]
    with contextlib.suppress(InputError):
        names += [item.name for item in session.study.sets.everything]
    return names


def page(session: Session, drawn: Pictures) -> list[w.Component]:
    with words.sparing(_own_names(session), undrained=session.is_undrained):
        return _page(session, drawn)


def _page(session: Session, drawn: Pictures) -> list[w.Component]:
    header = [
        html.H1(["unsat", html.Span("viz")]),
        w.message("study", session.messages.get("study")),
        html.Button("Undo", id="undo", type="button", title="Undo the last change (Ctrl+Z)"),
        html.Button("Redo", id="redo", type="button", title="Redo what was undone (Ctrl+Y)"),
        html.Div(id="recent-slot"),  # The script puts the menu of recent studies here.
        w.upload("Open study", "study", "button"),
        w.download("Save study", "study"),
        _report_menu(session),
        html.Button(
            "Present", id="present", type="button", title="Show the figure and its sliders alone, in large type"
        ),
        w.button("Export figure", "exporting", "open", look="primary", id="export-open"),
    ]
    return [
        html.Header(header),
        html.Aside([data_panel(session), model_panel(session)]),
        html.Main([*stage(session, drawn), *drawer(session)]),
        html.Button("Leave", id="present-leave", type="button", className="presented", title="Leave (Esc)"),
        style_panel(session, drawn),
        export_dialog(session),
        import_panel(session),
    ]
