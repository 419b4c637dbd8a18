"""Plain routes, for what must not wait its turn behind the page: the frames of a figure in motion, and downloads."""

import functools
import json
import threading
from collections.abc import Callable
from importlib import resources
from typing import Any

import flask

from dash_app import words
from dash_app.actions import apply_all
from dash_app.downloads import DOWNLOADS, file_name
from dash_app.drawing.pictures import for_plotly, pictures
from dash_app.drawing.sheets import sheets
from dash_app.panels import figure_values
from dash_app.server import streaming
from dash_app.server.texts import MissingTextError, Texts, texts_of
from dash_app.session import Session
from dash_app.views.widgets import number_text
from viz import InputError
from viz.export import viewer
from viz.typeset.fonts import FONT_FOLDER

_FRAME_TURN, _LONGEST_WAIT = threading.Lock(), 0.1


def session_of(request: dict[str, Any], texts: Texts) -> Session:
    """The session that a request carries, before its actions. Its files may be whole, or named by digest."""
    return Session.from_state(texts.unpack(request["state"]))


def requested_session() -> Session:
    """The session of the request in hand, after its actions."""
    try:
        request = flask.request.get_json()
        return apply_all(session_of(request, texts_of(request)), request.get("actions", ()))
    except (KeyError, TypeError, AttributeError, IndexError):
        raise InputError("The request holds no study. Reload the page.") from None


def _with_values(session: Session, figures: dict[str, Any]) -> flask.Response:
    values = session.subject.model.values if session.subject else {}
    answer = figures | {"values": {name: number_text(value) for name, value in values.items()}}
    if of_figures := figure_values(session):
        answer["figureValues"] = {key: number_text(value) for key, value in of_figures.items()}
    return flask.Response(json.dumps(answer, separators=(",", ":")), mimetype="application/json")


def _in_page_words(error: InputError) -> str:
    return words.plain(words.in_words(error.message))


def _in_script_words(error: InputError) -> str:
    return error.message.text


def _wording() -> Callable[[InputError], str]:
    """The page asks for its own words. A script gets the names that it would use."""
    return _in_page_words if flask.request.headers.get("X-Wording") == "page" else _in_script_words


def register(app: Any) -> None:
    server, root = app.server, app.config.routes_pathname_prefix

    @server.errorhandler(InputError)
    def refuse(error: InputError) -> flask.Response:
        return flask.Response(_wording()(error), 422, mimetype="text/plain")

    @server.errorhandler(MissingTextError)
    def ask_for_texts(_: MissingTextError) -> flask.Response:
        return flask.Response("Send the request again with its texts.", 409, mimetype="text/plain")

    @server.get(f"{root}alive")
    def alive() -> flask.Response:
        return flask.Response("yes", mimetype="text/plain")

    @server.get(f"{root}plotly.min.js")
    def plotly_library() -> flask.Response:
        return flask.send_file(str(resources.files("plotly") / "package_data" / "plotly.min.js"), "text/javascript")

    @server.get(f"{root}viewer.js")
    def viewer_script() -> flask.Response:
        return flask.Response(
            f"window.unsatviz ||= {{}};\n{viewer.source(*viewer.SCRIPTS)}", mimetype="text/javascript"
        )

    @server.get(f"{root}fonts/<name>.ttf")
    def font(name: str) -> flask.Response:
        return flask.send_from_directory(FONT_FOLDER, f"{name}.ttf", mimetype="font/ttf", max_age=86_400)

    @server.post(f"{root}frame")
    def frame() -> flask.Response:
        # Python would share its time between two frames, and both would be late. A slow one is not waited for.
        has_turn = _FRAME_TURN.acquire(timeout=_LONGEST_WAIT)
        try:
            session = requested_session()
            painted = sheets(session, pictures(session), flask.request.get_json().get("screen", {}))
            return _with_values(session, {"sheets": painted.panels})
        finally:
            if has_turn:
                _FRAME_TURN.release()

    @server.post(f"{root}live")
    def live() -> flask.Response:
        session = requested_session()
        return _with_values(session, for_plotly(session, pictures(session)))

    @server.post(f"{root}download/<kind>")
    def download(kind: str) -> flask.Response:
        if kind not in DOWNLOADS:
            flask.abort(404)
        session = requested_session()
        make = functools.partial(DOWNLOADS[kind][0], session)
        if streaming.is_wanted():
            response = streaming.response(make, _wording())
        else:
            response = flask.Response(make(), mimetype="application/octet-stream")
        response.headers["X-File-Name"] = json.dumps(file_name(session, kind))
        return response
