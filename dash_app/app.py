"""The Dash app: a shell, and one route that applies a page's actions."""

import dataclasses
import logging
from typing import Any

import flask
from dash import ClientsideFunction, Dash, Input, html
from dash.exceptions import InvalidConfig
from plotly.io.json import to_json_plotly

from dash_app.actions import apply_all
from dash_app.actions.data import asking
from dash_app.drawing.pictures import for_plotly, pictures
from dash_app.drawing.sheets import sheets
from dash_app.examples import first_study
from dash_app.server import hosting, routes
from dash_app.server.addresses import RelativeDash, prefix_of
from dash_app.server.texts import MissingTextError, texts_of
from dash_app.server.undo import about, apply_in_steps
from dash_app.session import Session
from dash_app.views.page import page
from viz import InputError, Study
from viz.messages import Message

MAX_UPLOAD_BYTES = 60_000_000
MAX_REQUEST_BYTES = 3 * MAX_UPLOAD_BYTES


def respond(request: dict[str, Any], start: Study, draft: Study | None = None) -> dict[str, Any]:
    """The next page. With `by_digest`, the answer names large files by digest, lists the steps for Undo, and
    gives the figures as sheets.
    """
    texts = texts_of(request)
    try:
        session = routes.session_of(request, texts) if request.get("state") else asking(Session(start, draft))
    except InputError as error:
        session = Session(start).failed("study", error)
    if request.get("by_digest"):
        session, steps = apply_in_steps(session, request["actions"], start, texts)
    else:
        session = apply_all(session, request["actions"])
    drawn = pictures(session)
    kept = session.replace(side_shown=drawn.side_of_suction)
    answer: dict[str, Any]
    if request.get("by_digest"):
        answer = {"state": texts.pack(kept), "about": about(session, start, texts), "steps": steps}
        answer["texts"] = texts.fresh
        painted = sheets(session, drawn, request.get("screen", {}))
        answer["sheets"] = painted.panels
        drawn = dataclasses.replace(drawn, message=Message.joined(filter(None, [drawn.message, *painted.notes])))
    else:
        answer = {"state": kept.to_state()} | for_plotly(session, drawn)
    return {"number": request["number"], **answer, "page": page(session, drawn)}


def _shell(url_prefix: str | None) -> Dash:
    try:
        return RelativeDash(
            __package__,
            title="unsatviz",
            update_title="",
            url_base_pathname=prefix_of(url_prefix),
            suppress_callback_exceptions=True,
            add_log_handler=False,
        )
    except InvalidConfig:
        raise InputError(
            "The URL prefix cannot be used. Give it in one way only, and with a slash at each end if it is in "
            "DASH_URL_BASE_PATHNAME, DASH_REQUESTS_PATHNAME_PREFIX or DASH_ROUTES_PATHNAME_PREFIX."
        ) from None


def _explorer(study: Study | None, url_prefix: str | None, draft: Study | None) -> Dash:
    start = study or first_study()
    app = _shell(url_prefix)
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="data:,">'
    )
    viewer = f'<script src="{app.config.requests_pathname_prefix}viewer.js"></script>'
    app.index_string = app.index_string.replace("{%scripts%}", viewer + "{%scripts%}")
    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    routes.register(app)
    settings = {"data-upload-limit": MAX_UPLOAD_BYTES}
    app.layout = html.Div(
        [
            html.Div(id="away", role="alert"),
            html.Div(html.P("Opening the explorer…", className="opening"), id="page", **settings),
            html.Div(id="busy", role="status"),
            html.Div(id="notice", role="status"),
            html.Div(id="toast", role="alert"),
        ]
    )

    @app.server.post(f"{app.config.routes_pathname_prefix}act")
    def act() -> flask.Response:
        request = flask.request.get_json()
        try:
            answer = to_json_plotly(respond(request, start, draft))
        except MissingTextError:
            raise
        except Exception:
            # The browser still holds the study as it was, so nothing is lost.
            logging.getLogger(__name__).exception("An action failed")
            answer = to_json_plotly({"fault": "That did not work. Your study is as it was."})
        return flask.Response(answer, mimetype="application/json")

    for function, *inputs in (
        ("started", Input("page", "id")),
        ("tableEdited", Input("table-grid", "cellValueChanged")),
        ("testTicked", Input("tests-grid", "cellValueChanged")),
        ("testClicked", Input("tests-grid", "cellClicked")),
    ):
        app.clientside_callback(ClientsideFunction("unsatviz", function), *inputs)
    for function, event in (("ticked", "cellValueChanged"), ("clicked", "cellClicked")):
        app.clientside_callback(ClientsideFunction("sets", function), Input("sets-grid", event))
    return app


def create_app(
    study: Study | None = None,
    *,
    url_prefix: str | None = None,
    draft: Study | None = None,
    server: flask.Flask | None = None,
) -> Dash:
    """The explorer, as a Dash app: alone, or inside your own Flask server.

    Parameters
    ----------
    study : Study, optional
        What a new tab opens with. By default it is an example.
    url_prefix : str, optional
        The page's path, such as "/soil/". With a `server` it must be given.
    draft : Study, optional
        Files that cannot be read yet. A new tab opens the import panel on them.
    server : flask.Flask, optional
        Your own server, which gains the routes under `url_prefix`. Its settings and error handlers stay as they are,
        and its hooks, such as a login, also run for the explorer.

    Returns
    -------
    dash.Dash
        Its `server` is the WSGI object.

    Examples
    --------
    >>> import flask
    >>> site = flask.Flask("laboratory")
    >>> create_app(server=site, url_prefix="/soil/").server is site
    True
    """
    if server is None:
        return _explorer(study, url_prefix, draft)
    hosting.check_place(server, prefix_of(url_prefix))
    with hosting.apart_from_other_apps():
        app = _explorer(study, url_prefix, draft)
        hosting.mount(app, server)
    return app
