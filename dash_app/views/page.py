"""The whole page."""

from dash import html

from dash_app.drawing.pictures import Pictures
from dash_app.session import Session
from dash_app.views import widgets as w
from dash_app.views.data import data_panel
from dash_app.views.drawer import drawer
from dash_app.views.export import export_dialog
from dash_app.views.figure_parameters import figure_panel
from dash_app.views.header import header
from dash_app.views.import_panel import import_panel
from dash_app.views.model import model_panel
from dash_app.views.stage import stage
from dash_app.views.style import style_panel


def page(session: Session, drawn: Pictures) -> list[w.Component]:
    if session.messages:  # A model refuses a value without knowing whether its cohesion is c′ or c_u.
        worded = {place: session.strength_kind.worded(text) for place, text in session.messages.items()}
        session = session.replace(messages=worded)
    return [
        header(session),
        html.Aside([data_panel(session), model_panel(session) if session.needs_subject else figure_panel(session)]),
        html.Main([*stage(session, drawn), *drawer(session)]),
        w.script_button("Leave", "present-leave", className="presented", title="Leave (Esc)"),
        style_panel(session, drawn),
        export_dialog(session),
        import_panel(session),
    ]
