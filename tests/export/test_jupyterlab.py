"""A notebook that was run elsewhere, opened in a real JupyterLab before and after it is trusted."""

import base64
import io

import numpy as np
import pytest
from notebooks import executed, jupyterlab, save, trust
from PIL import Image
from playwright.sync_api import expect

NAME = "Pit $1 to $2 <i>"
CELLS = [
    "import viz\nsoil = viz.Linear(10, 32, 15)\nviz.failure_surface(soil)",
    f"tests = viz.Tests(sigma3=[50, 100, 200], deviator=[150, 260, 470], name={NAME!r})\nviz.fit(tests)",
    "viz.mohr_circles(tests, title='</script><!--<script>')",
    "viz.sweep(viz.retention_curve(viz.VanGenuchten(alpha=0.05, n=2)), n=(1.5, 3, 2))",
]


@pytest.fixture(scope="module")
def address_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    notebook = executed(CELLS, folder)
    for name in ("untrusted", "trusted"):
        notebook.metadata["title"] = name  # Trust goes by a notebook's contents.
        save(notebook, folder / f"{name}.ipynb")
    trust(folder / "trusted.ipynb")
    with jupyterlab(folder) as address:
        yield address


@pytest.fixture
def outputs(browser, address_of, pictures, trusted):
    with browser.new_context(viewport={"width": 1200, "height": 2700}) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.goto(address_of(f"{trusted}.ipynb"))
        found = page.locator(".jp-OutputArea-output:visible")
        found.nth(len(CELLS) - 1).wait_for()
        page.wait_for_selector("#jupyterlab-splash", state="detached")
        yield found.all()
        if pictures:
            page.screenshot(path=pictures / f"jupyterlab-{trusted}.png")


def check_table(output):
    expect(output).to_contain_text(NAME)
    # The least-squares line through the circles' tops has a slope of 0.5158, whose arcsine is the friction angle.
    expect(output.locator("table")).to_contain_text("31.0")


@pytest.mark.parametrize("trusted", ["untrusted"])
def test_an_untrusted_notebook_shows_pictures_and_tables(outputs):
    surface, table, circles, sweep = outputs
    expect(surface).to_have_text("This is a still picture. To turn it, trust the notebook or run it.")
    expect(circles).to_have_text("")
    expect(sweep).to_have_text("This is a still picture. To get its sliders, trust the notebook or run it.")
    for output in (surface, circles, sweep):
        picture = output.locator("img")
        assert picture.evaluate("each => each.naturalWidth") > 400 and picture.bounding_box()["width"] > 400
        png = base64.b64decode(picture.get_attribute("src").partition(",")[2])
        assert (np.asarray(Image.open(io.BytesIO(png)).convert("L")) < 128).mean() > 0.005
    check_table(table)


@pytest.mark.parametrize("trusted", ["trusted"])
def test_a_trusted_notebook_turns_and_slides(outputs):
    surface, table, circles, sweep = outputs
    page = surface.page
    expect(page.locator(".unsatviz[data-ready]")).to_have_count(2)
    expect(page.locator(".jp-OutputArea-output img")).to_have_count(0)
    expect(circles.locator("svg")).to_contain_text("</script><!--<script>")
    box = surface.locator("svg").bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 220, steps=3)
    page.mouse.up()
    expect(surface.locator(".turned")).to_be_visible()
    player = sweep.frame_locator("iframe")
    expect(player.locator("[data-ready]")).to_be_attached()
    player.locator("input").press("End")
    expect(player.locator("output")).to_contain_text("3")
    check_table(table)
