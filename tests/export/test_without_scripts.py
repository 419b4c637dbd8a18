"""An exported page says so where its scripts cannot run, and nowhere else."""

import functools
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from samples import example

import viz

SOIL = viz.Linear(10, 32, 15)
PAGES = {
    "surface": lambda: viz.save(viz.failure_surface(SOIL), "page.html"),
    "circles": lambda: viz.save(viz.mohr_circles(example("triaxial")), "page.html"),
    "plotly": lambda: viz.save(viz.mohr_circles(example("triaxial")), "page.html", engine="plotly"),
    "sweep": lambda: viz.save(viz.sweep(viz.suction_envelope(SOIL), phi_b=(5, 20, 2)), "page.html"),
    "report": lambda: viz.report(viz.fit(example("triaxial")), "page.html"),
}
POLICY = """<head><meta http-equiv="Content-Security-Policy" content="script-src 'none'">"""
WAYS = {
    "allowed": str,
    "switched off": str,
    "stripped": functools.partial(re.sub, r"(?s)<script.*?</script>", ""),
    "blocked by policy": lambda text: text.replace("<head>", POLICY, 1),
}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_says_when_its_scripts_cannot_run(browser, name, pictures):
    PAGES[name]()
    text = Path("page.html").read_text("utf-8")
    for way, change in WAYS.items():
        Path("changed.html").write_text(change(text), "utf-8")
        size = {"width": 900, "height": 600}
        with browser.new_context(offline=True, java_script_enabled=way != "switched off", viewport=size) as context:
            page = context.new_page()
            page.goto(Path("changed.html").resolve().as_uri())
            notice = page.locator("p", has_text="Scripts cannot run here")
            if way == "allowed":
                expect(notice).to_have_count(0)
                continue
            expect(notice.first).to_be_visible()
            if name != "report":
                assert notice.bounding_box()["y"] + notice.bounding_box()["height"] <= size["height"]
            if pictures and way == "stripped":
                notice.first.scroll_into_view_if_needed()
                page.screenshot(path=pictures / f"no-scripts-{name}.png")
