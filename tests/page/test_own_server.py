"""The explorer inside a user's Flask server."""

import dash
import flask
import pytest

import viz
from dash_app import create_app
from dash_app.examples import first_study
from dash_app.session import Session

OPEN = {"number": 1, "actions": []}


@pytest.fixture
def site():
    server = flask.Flask("site")
    server.config["MAX_CONTENT_LENGTH"] = 100
    server.add_url_rule("/upload", "upload", lambda: str(len(flask.request.get_data())), methods=["POST"])
    server.add_url_rule("/bad", "bad", lambda: viz.Linear(-1, 30))
    server.register_error_handler(ValueError, lambda _: ("their handler", 400))
    server.register_error_handler(404, lambda _: ("their 404", 404))
    return server


def test_their_routes_keep_their_limit_and_handlers_and_ours_keep_ours(site):
    settings = dict(site.config)
    create_app(server=site, url_prefix="soil")
    assert (dict(site.config), site.before_request_funcs, site.after_request_funcs) == (settings, {}, {})
    client = site.test_client()
    assert client.post("/upload", data="x" * 101).status_code == 413
    assert (client.get("/bad").text, client.get("/absent").text) == ("their handler", "their 404")
    assert client.get("/soil").location.endswith("/soil/")
    state = Session(first_study()).to_state()
    saved = client.post("/soil/download/study", json={"state": state}).data
    assert viz.Study.from_json(saved).data == first_study().data
    assert client.post("/soil/live", json={}).status_code == 422


def test_their_login_guards_it_even_if_it_reads_the_request(site):
    @site.before_request
    def log_in():
        flask.request.get_data()
        return None if flask.request.headers.get("X-User") else ("Log in", 401)

    create_app(server=site, url_prefix="/soil/")
    client = site.test_client()
    assert client.post("/soil/act", json=OPEN).status_code == 401
    assert client.post("/soil/act", json=OPEN, headers={"X-User": "Ana"}).json["number"] == 1


@pytest.mark.parametrize("is_explorer_first", [True, False])
def test_their_dash_app_keeps_its_callbacks_and_addresses(site, is_explorer_first):
    if is_explorer_first:
        create_app(server=site, url_prefix="/soil/")
    theirs = dash.Dash("theirs", server=site)
    theirs.layout = dash.html.Div(id="theirs")
    dash.callback(dash.Output("theirs", "title"), dash.Input("theirs", "id"))(str.upper)
    dash.clientside_callback("id => 'their script'", dash.Output("theirs", "lang"), dash.Input("theirs", "id"))
    if not is_explorer_first:
        create_app(server=site, url_prefix="/soil/")
    assert dash.get_asset_url("logo.png") == "/assets/logo.png"
    client = site.test_client()
    ours = client.get("/soil/").text + client.get("/soil/_dash-dependencies").text
    assert "plots.js" in ours
    assert "their" not in ours
    assert "their script" in client.get("/").text
    assert "plots.js" not in client.get("/").text
    assert "theirs.title" in client.get("/_dash-dependencies").text
    assert client.get("/soil").location.endswith("/soil/")


def test_two_explorers_open_their_own_studies(site):
    for name, phi in (("clay", 22), ("sand", 36)):
        create_app(viz.Study(by_hand={"cohesion": 5, "phi": phi}), server=site, url_prefix=name)
    pages = [site.test_client().post(f"/{name}/act", json=OPEN).json for name in ("clay", "sand")]
    assert [Session.from_state(page["state"]).model.phi for page in pages] == [22, 36]


def test_a_place_that_will_not_do_is_refused(site):
    create_app(server=site, url_prefix="/soil/")
    for prefix, reason in ((None, "of its own"), ("/", "of its own"), ("soil", "already"), ("/upload/", "already")):
        with pytest.raises(viz.InputError, match=reason):
            create_app(server=site, url_prefix=prefix)
    with pytest.raises(viz.InputError, match=r"app\.server"):
        create_app(server=dash.Dash("theirs"), url_prefix="/soil/")
