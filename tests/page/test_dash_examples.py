"""The apps of the manual's page on Dash, each run as its own process and used in a browser."""

import contextlib
import json
import math
import re
from pathlib import Path

import pytest
from browsing import User
from explorer import served, settle
from playwright.sync_api import expect
from samples import ROOT

from dash_app import FigureAIO

ids = FigureAIO.ids
MANUAL = (ROOT / "docs" / "how-to" / "dash.md").read_text("utf-8")
EXAMPLES = dict(re.findall(r"`(\w+\.py)`:\n\n```python\n(.*?)```", MANUAL, re.S))
# The example's own last line would take a fixed port.
SERVE = """if True:
    import runpy, sys, waitress
    names = runpy.run_path(sys.argv[1])
    runner = waitress.create_server(names.get("server") or names["app"].server, host="127.0.0.1", port=0)
    print(f"http://127.0.0.1:{runner.effective_port}/", flush=True)
    runner.run()
"""
EYE = "graph => graph.querySelector('.js-plotly-plot')._fullLayout.scene._scene.getCamera().eye"


@contextlib.contextmanager
def visiting(name, browser, pictures, more=""):
    Path(name).write_text(EXAMPLES[name] + more, "utf-8")
    with served("-c", SERVE, name) as url, User(browser, url, pictures, (1280, 800)) as user:
        yield user


def part(page, part_id):
    return page.locator(f"[id='{json.dumps(part_id, sort_keys=True, separators=(',', ':'))}']")


def drag_to_end(user, slider):
    thumb, track = slider.get_by_role("slider").bounding_box(), slider.bounding_box()
    height = thumb["y"] + thumb["height"] / 2
    user.drag((thumb["x"] + thumb["width"] / 2, height), (track["x"] + track["width"] + 5, height))


def type_in(box, text):
    box.fill(text)
    box.press("Enter")


def turned(user, graph):
    graph.locator("canvas").first.wait_for()
    before, box = graph.evaluate(EYE), graph.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    for step in range(1, 7):  # Plotly does not turn for moves that come all at once.
        user.page.mouse.move(x + 2 * step, y + step)
        user.page.wait_for_timeout(60)
    user.page.mouse.up()
    user.page.wait_for_timeout(500)
    assert graph.evaluate(EYE) != pytest.approx(before, abs=0.05)
    return graph.evaluate(EYE)


def strength(cohesion, phi, phi_b):
    return f"is {cohesion + 100 * math.tan(math.radians(phi)) + 50 * math.tan(math.radians(phi_b)):.1f} kPa"


def test_the_plain_graph_follows_its_slider(browser, pictures):
    with visiting("graph_app.py", browser, pictures) as user:
        line, graph = user.page.locator("#strength"), user.page.locator("#surface")
        expect(line).to_contain_text(strength(14, 20, 13.5))
        user.shot("dash-graph")
        eye = turned(user, graph)
        drag_to_end(user, user.page.locator("#phi-b"))
        expect(line).to_contain_text(strength(14, 20, 20))
        expect(graph).not_to_contain_text("13.5°")
        assert graph.evaluate(EYE) == pytest.approx(eye, abs=0.02)


def test_two_components_share_an_app(browser, pictures):
    with visiting("sliders_app.py", browser, pictures) as user:
        page = user.page
        line, message = page.locator("#strength"), part(page, ids.message("fitted"))
        surface, circles = part(page, ids.graph("fitted")), part(page, ids.graph("typed"))
        expect(line).to_contain_text(strength(13.611, 20.148, 13.419))
        expect(circles).to_contain_text("14.0°")
        user.shot("dash-sliders")
        eye = turned(user, surface)

        drag_to_end(user, part(page, ids.slider("fitted", "phi_b")))
        expect(line).to_contain_text(strength(13.611, 20.148, 20))
        expect(part(page, ids.box("fitted", "phi_b"))).to_have_value("20")
        expect(message).to_contain_text("no longer the fit")
        expect(surface).to_contain_text("Not fitted to these tests")
        expect(circles).to_contain_text("14.0°")
        assert surface.evaluate(EYE) == pytest.approx(eye, abs=0.02)
        part(page, ids.slider("fitted", "phi")).get_by_role("slider").hover()
        user.shot("dash-sliders-moved")

        type_in(part(page, ids.box("fitted", "cohesion")), "-5")
        expect(message).to_contain_text("must be at least 0")
        expect(surface).not_to_contain_text("kPa")
        expect(line).to_be_empty()
        user.shot("dash-sliders-impossible")

        part(page, ids.reset("fitted")).click()
        expect(line).to_contain_text(strength(13.611, 20.148, 13.419))
        expect(surface).to_contain_text("13.4°")
        expect(message).to_be_empty()
        assert surface.evaluate(EYE) == pytest.approx(eye, abs=0.02)

        page.get_by_text("Silt").click()
        expect(circles).to_contain_text("18.0°")
        drag_to_end(user, part(page, ids.slider("typed", "phi_b")))
        expect(circles).to_contain_text("22.0°")
        expect(circles).to_contain_text("30.0°")
        user.shot("dash-sliders-silt")


def test_a_callback_can_move_a_slider(browser, pictures):
    more = """
app.layout.children.append(html.Button("Steep", id="steep"))
box = Output(FigureAIO.ids.box("fitted", "phi"), "value", allow_duplicate=True)
app.callback(box, Input("steep", "n_clicks"), prevent_initial_call=True)(lambda _: "27")
"""
    with visiting("sliders_app.py", browser, pictures, more) as user:
        user.page.click("#steep")
        expect(user.page.locator("#strength")).to_contain_text(strength(13.611, 27, 13.419))


def test_the_explorer_lives_beside_their_pages_and_a_second_explorer(browser, pictures):
    more = 'create_app(viz.Study(by_hand={"cohesion": 5, "phi": 36}), server=server, url_prefix="/sand/")'
    more += '\nserver.add_url_rule("/favicon.ico", "icon", lambda: "")'
    with visiting("flask_app.py", browser, pictures, more) as user:
        page, home = user.page, user.page.url
        page.click("text=Charts")
        type_in(page.get_by_label("φb"), "17")
        expect(page.locator(".js-plotly-plot")).to_contain_text("17.0°")
        user.shot("dash-flask-charts")
        page.goto(home)
        user.click("text=Explorer")
        assert "13.4°" in user.key
        user.type("#parameter-phi_b", "10")
        assert "10.0°" in user.key
        user.shot("dash-flask-explorer")
        page.goto(f"{home}sand/")
        settle(page)
        assert "36.0°" in user.key
        page.goto(f"{home}soil/")
        settle(page)
        assert "10.0°" in user.key
