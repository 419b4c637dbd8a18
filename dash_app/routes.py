"""Plain routes, for what must not wait its turn behind the page: the frames of a figure in motion, and downloads."""

import contextlib
import dataclasses
import functools
import json
from collections.abc import Callable, Sequence
from importlib import resources
from typing import Any

import flask

from dash_app import words
from dash_app.actions import apply_all
from dash_app.pictures import for_plotly, main_spec, pictures
from dash_app.session import Session
from dash_app.sheets import sheets
from dash_app.texts import MissingTextError, Texts, texts_of
from dash_app.views.widgets import number_text
from viz import InputError, RetentionFit, Study, to_bytes
from viz.export.browser import shared
from viz.files import file_stem
from viz.reporting import document_of, report_bytes, tables
from viz.reporting.markup import without_flags
from viz.study.results import Result
from viz.study.script import script

_PREVIEW_PIXELS = 1300
_for_the_process = contextlib.ExitStack()


@functools.cache
def _keep_browser() -> None:
    """Once an export has started the browser, later ones find it running."""
    _for_the_process.enter_context(shared.kept())


def _on_screen(session: Session) -> Study:
    """The study, with the set and figure that the page shows."""
    several = session.tests and len(session.study.sets) > 1
    return session.study.replace(figure=session.figure, set=session.tests.name if several and session.tests else None)


def _stem(session: Session) -> str:
    return "panels" if session.study.compose else session.figure


def _figure(session: Session, file_format: str, **changes: Any) -> bytes:
    _keep_browser()
    return to_bytes(main_spec(session), file_format, **dataclasses.asdict(session.study.export) | changes)


def _preview(session: Session) -> bytes:
    export = session.study.export
    engine = "kaleido" if export.view == "webgl" else "matplotlib"
    return _figure(session, "png", engine=engine, dpi=max(_PREVIEW_PIXELS * 25.4 / export.page().width_mm, 30))


def _listed(heading: str, messages: Sequence[str]) -> list[tables.Table]:
    return [tables.Table("", [heading], [[without_flags(message)] for message in messages])] if messages else []


def _results(session: Session) -> bytes:
    if not session.subject:
        raise InputError(session.obstacle)
    if (fit := session.subject.fit) is None:
        return tables.to_csv([tables.typed_table(session.subject.model)])
    result = Result(fit.tests.name, fit.tests, fit, by_hand=session.study.by_hand is not None)
    found = [tables.summary_table([result]), tables.parameter_table(fit, by_hand=result.by_hand)]
    found += [tables.retention_table(fit.retention)] if isinstance(fit.retention, RetentionFit) else []
    found += [*tables.level_tables(fit), tables.tests_table(result)]
    return tables.to_csv([*_listed("Doubts", fit.doubts), *found, *_listed("Warnings", fit.cautions)])


def _report(session: Session, file_format: str) -> bytes:
    # Values set by hand belong to the set on screen, and say nothing of the others.
    study = _on_screen(session) if session.study.by_hand else session.study.replace(set=None)
    return report_bytes(document_of(study), file_format)


# Each download: its bytes, and the end of its file's name.
DOWNLOADS: dict[str, tuple[Callable[[Session], bytes], str]] = {
    "figure": (lambda session: _figure(session, session.file_format), "-{figure}.{format}"),
    "preview": (_preview, ".png"),
    "results": (_results, "-results.csv"),
    "script": (lambda s: script(_on_screen(s), f"{_stem(s)}.{s.file_format}").encode(), "-{figure}.py"),
    "study": (lambda session: _on_screen(session).to_json(), ".unsatviz.json"),
    "style": (lambda session: session.study.style.to_json(), "-style.json"),
    "report-pdf": (lambda session: _report(session, "pdf"), "-report.pdf"),
    "report-html": (lambda session: _report(session, "html"), "-report.html"),
}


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
    return flask.Response(json.dumps(answer), mimetype="application/json")


def register(app: Any) -> None:
    server, root = app.server, app.config.routes_pathname_prefix

    @server.errorhandler(InputError)
    def refuse(error: InputError) -> flask.Response:
        # The page asks for its own words. A script gets the names that it would use.
        is_page = flask.request.headers.get("X-Wording") == "page"
        text = words.plain(words.in_words(str(error))) if is_page else without_flags(str(error))
        return flask.Response(text, 422, mimetype="text/plain")

    @server.errorhandler(MissingTextError)
    def ask_for_texts(_: MissingTextError) -> flask.Response:
        return flask.Response("Send the request again with its texts.", 409, mimetype="text/plain")

    @server.get(f"{root}alive")
    def alive() -> flask.Response:
        return flask.Response("yes", mimetype="text/plain")

    @server.get(f"{root}plotly.min.js")
    def plotly_library() -> flask.Response:
        return flask.send_file(str(resources.files("plotly") / "package_data" / "plotly.min.js"), "text/javascript")

    @server.post(f"{root}frame")
    def frame() -> flask.Response:
        session = requested_session()
        painted = sheets(session, pictures(session), flask.request.get_json().get("screen", {}))
        return _with_values(session, {"sheets": painted.panels})

    @server.post(f"{root}live")
    def live() -> flask.Response:
        session = requested_session()
        return _with_values(session, for_plotly(session, pictures(session)))

    @server.post(f"{root}download/<kind>")
    def download(kind: str) -> flask.Response:
        if kind not in DOWNLOADS:
            flask.abort(404)
        session, (make, ending) = requested_session(), DOWNLOADS[kind]
        stem = file_stem(session.tests.name if session.tests else session.study.model, 60)
        name = (stem or "soil") + ending.format(figure=_stem(session), format=session.file_format)
        return flask.Response(
            make(session), mimetype="application/octet-stream", headers={"X-File-Name": json.dumps(name)}
        )
