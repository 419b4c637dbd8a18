"""The explorer inside a user's own Flask server.

It keeps a Flask app of its own, with its upload limit and error handlers. The user's server gains only a view that
passes requests on to that, so their hooks, such as a login, guard the explorer as they do any other route.
"""

import contextlib
import io
from collections.abc import Iterator

import flask
from dash import Dash, _callback, _get_app, _get_paths, _pages

from viz import InputError

# Dash gives these to the app that was made last, or to the first that serves a page. It has no public way to opt out.
_OF_LAST_APP = ((_get_app, "APP"), (_get_paths, "CONFIG"), (_pages, "CONFIG"))
_FOR_FIRST_APP = ("GLOBAL_CALLBACK_LIST", "GLOBAL_CALLBACK_MAP", "GLOBAL_INLINE_SCRIPTS")


def check_place(server: flask.Flask, prefix: str | None) -> None:
    if not isinstance(server, flask.Flask):
        raise InputError(f"server takes a Flask app, not a {type(server).__name__}. For a Dash app, give app.server.")
    if prefix in (None, "/"):
        raise InputError('In your own server the explorer needs a path of its own. Give one, as url_prefix="/soil/".')
    if any(rule.rule.rstrip("/") + "/" == prefix for rule in server.url_map.iter_rules()):
        raise InputError(f"The server has a page at {prefix} already. Give the explorer another url_prefix.")


@contextlib.contextmanager
def apart_from_other_apps() -> Iterator[None]:
    """An app that is made in here leaves `dash.callback`, `dash.get_app` and Dash's pages to the user's own app."""
    kept = [(module, name, getattr(module, name)) for module, name in _OF_LAST_APP]
    for name in _FOR_FIRST_APP:
        waiting = getattr(_callback, name)
        kept.append((_callback, name, waiting))
        setattr(_callback, name, type(waiting)())
    try:
        yield
    finally:
        for module, name, value in kept:
            setattr(module, name, value)


def mount(app: Dash, server: flask.Flask) -> None:
    """Call it `apart_from_other_apps`: what Dash would gather at the app's first request is gathered now."""
    explorer, prefix = app.server, app.config.routes_pathname_prefix
    app._setup_server()
    scripts = app._generate_scripts_html()
    app._generate_scripts_html = lambda: scripts  # type: ignore[method-assign]

    def pass_on(path: str = "") -> flask.Response:
        request = flask.request
        request.max_content_length = explorer.config["MAX_CONTENT_LENGTH"]
        body = request.get_data()  # One of the user's hooks may have read the stream already.
        environ = request.environ | {"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": str(len(body))}
        return flask.Response.from_app(explorer, environ)  # type: ignore[return-value]

    for rule in (prefix, f"{prefix}<path:path>"):
        server.add_url_rule(rule, f"unsatviz{prefix}", pass_on, methods=["GET", "POST"])
    app.server = app.backend.server = server
