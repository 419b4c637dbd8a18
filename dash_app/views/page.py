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
from dash_app.views.header import header
from dash_app.views.import_panel import import_panel
from dash_app.views.model import model_panel
from dash_app.views.stage import stage
from dash_app.views.style import style_panel
from viz import InputError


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
    with words.sparing(_own_names(session), kind=session.strength_kind):
        return _page(session, drawn)


def _page(session: Session, drawn: Pictures) -> list[w.Component]:
    return [
        header(session),
        html.Aside([data_panel(session), model_panel(session)]),
        html.Main([*stage(session, drawn), *drawer(session)]),
        w.script_button("Leave", "present-leave", className="presented", title="Leave (Esc)"),
        style_panel(session, drawn),
        export_dialog(session),
        import_panel(session),
    ]
