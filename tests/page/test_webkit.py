"""The explorer and exported pages in WebKit."""

import base64
import re
import time
from pathlib import Path

import pytest
import webkit
from explorer import SETTLED
from pdfs import pages
from webkit import drag, find, wait_for

import viz

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not webkit.IS_INSTALLED, reason="needs WebKitGTK's driver and Xvfb, which Debian has"),
]
# These lie on a line of 10 kPa and 30°.
LAB = "normal stress (kPa),shear stress (kPa)\n50,38.87\n100,67.74\n200,125.47\n"
WORDS = "document.querySelector('#main-plot svg').textContent"
EYE = "unsatviz.projection.basis(unsatviz.plots.viewer(document.getElementById('main-plot')).rest[0])[2]"
# In the last "Net normal stress, σ", as a share of the type size. A space is 0.28.
GAP_AFTER_COMMA = """const texts = [...document.querySelectorAll("text")];
const words = texts.findLast(each => each.textContent.startsWith("Net"));
const end = words.getEndPositionOfChar(words.textContent.length - 1).x;
return (words.nextSibling.getStartPositionOfChar(0).x - end) / words.getAttribute("font-size")"""
# The driver cannot answer the browser's own Save dialog, so the file is taken from the link that would open it.
CATCH_DOWNLOAD = """HTMLAnchorElement.prototype.click = async function () {
  const reader = new FileReader();
  reader.onload = () => { window.downloaded = [this.download, reader.result.split(",")[1]]; };
  reader.readAsDataURL(await (await fetch(this.href)).blob());
}"""


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    with webkit.launch(tmp_path_factory.mktemp("webkit")) as running:
        yield running


@pytest.fixture
def shot(driver, pictures):
    def save(name):
        if pictures:
            time.sleep(1)  # The driver's picture lags behind the page.
            driver.save_screenshot(pictures / f"webkit-{name}.png")

    return save


def test_the_explorer_turns_slides_reads_keeps_and_exports(driver, url, shot):
    driver.get(url)
    first = wait_for(driver, f"{SETTLED} && {EYE}")
    driver.execute_script("window.faults = []; onerror = onunhandledrejection = fault => faults.push(String(fault))")
    shot("first")
    drag(driver, "#main-plot svg", -100, 32)
    wait_for(driver, f"{SETTLED} && Math.abs({EYE}[0] - {first[0]}) > 0.05")
    drag(driver, "#slide-phi input", 40)
    wait_for(driver, f"{SETTLED} && document.getElementById('status').textContent.includes('Set by hand')")
    phi = float(find(driver, "#parameter-phi").get_property("value"))
    assert phi > 30 and f"{phi:.1f}°" in wait_for(driver, WORDS)
    shot("turned")

    Path("lab.csv").write_text(LAB)
    find(driver, "#upload-data input").send_keys(str(Path("lab.csv").resolve()))
    wait_for(driver, f"{SETTLED} && {WORDS}.includes('30.0°')")
    shot("loaded")
    find(driver, "#export-open").click()
    wait_for(driver, "document.getElementById('preview')?.naturalWidth")
    find(driver, "#export-width_mm").send_keys("120", webkit.ENTER)
    wait_for(driver, SETTLED)
    shot("export")
    driver.execute_script(CATCH_DOWNLOAD)
    find(driver, "#download-figure").click()
    name, content = wait_for(driver, "window.downloaded")
    Path(name).write_bytes(base64.b64decode(content))
    [printed] = pages(Path(name))
    assert "30.0°" in printed.text and printed.width_mm == pytest.approx(120, abs=0.3)
    assert driver.execute_script("return faults") == []

    driver.refresh()
    wait_for(driver, f"{SETTLED} && {WORDS}.includes('30.0°')")


def test_an_exported_figure_turns_and_a_sweep_slides(driver, shot):
    figure = viz.failure_surface(viz.Linear(10, 32, 15))
    driver.get(viz.save(figure, "figure.html").resolve().as_uri())
    find(driver, "[data-ready]")
    shot("viewer")
    assert driver.execute_script(GAP_AFTER_COMMA) > 0.15
    drag(driver, "svg", 100, 20)
    wait_for(driver, "document.querySelector('.turned')?.getBoundingClientRect().width > 300")
    assert driver.execute_script(GAP_AFTER_COMMA) > 0.15
    shot("viewer-turned")

    driver.get(viz.save(viz.sweep(figure, phi_b=(5, 25, 3)), "sweep.html").resolve().as_uri())
    find(driver, "[data-ready]")
    drag(driver, "#phi_b", 120)
    assert re.match(r"25\b", find(driver, "output").text)
    assert "25.0°" in find(driver, "svg").get_property("textContent")
    shot("sweep")
