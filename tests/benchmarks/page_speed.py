"""Slider to repaint beside a plain Dash app, and 20 users at once. Run: python tests/benchmarks/page_speed.py"""

import contextlib
import io
import json
import statistics
import sys
import tempfile
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pypdf
from playwright.sync_api import sync_playwright

import viz
from dash_app.session import Session

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from explorer import explorer, launch, served

# From the key press to the end of the first frame after the figure has been drawn.
TIMER = """() => {
  const plot = document.querySelector("#main-plot, .js-plotly-plot");
  let pressed;
  window.addEventListener("keydown", event => { pressed = event.timeStamp; }, true);
  const onceDrawn = action => plot.once
    ? plot.once("plotly_afterplot", action) : plot.addEventListener("painted", action, {once: true});
  window.repaint = new Promise(done => onceDrawn(() => requestAnimationFrame(() => setTimeout(() => {
    plot._fullLayout?.scene._scene.glplot.gl.finish();
    done(performance.now() - pressed);
  }))));
}"""
# Ticks of the screen in a second that have a new picture, while the slider moves at every tick. It goes to and
# fro, or else one way, which never comes to a place whose frame the page has kept.
DRAG = """async isOneWay => {
  const slider = document.querySelector("#slide-phi input"), start = performance.now();
  let frames = 0, isNew = false;
  document.getElementById("main-plot").addEventListener("painted", () => { isNew = true; });
  while (performance.now() - start < 4000) {
    const time = performance.now() - start;
    slider.value = isOneWay ? 15 + time / 140 : 22 + 4 * Math.sin(time / 500);
    slider.dispatchEvent(new Event("input", {bubbles: true}));
    await new Promise(requestAnimationFrame);
    frames += isNew;
    isNew = false;
  }
  return frames / 4;
}"""


def long_log(rows):
    lines = ["specimen,axial strain (%),deviator stress (kPa),cell pressure (kPa),pore pressure (kPa)"]
    for cell in (100, 200, 400):
        for strain in np.linspace(0, 15, rows // 3):
            share = 1 - np.exp(-strain / 2)
            lines.append(f"CU{cell},{strain:.5f},{(cell + 20) * share:.3f},{cell + 200},{200 + 0.4 * cell * share:.3f}")
    return "\n".join(lines)


def twelve_circles():
    suction, minor = [level for level in (0, 60, 120, 200) for _ in range(3)], [20, 60, 100] * 4
    major = viz.Linear(14, 20, 13.5).sigma1_at_failure(minor, suction)
    rows = (f"{s},{a},{b:.1f}\n" for s, a, b in zip(suction, minor, major, strict=True))
    return "suction (kPa),sigma3 (kPa),sigma1 (kPa)\n" + "".join(rows)


def opened(browser, url):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(url)
    page.wait_for_selector(".gl-container canvas, #main-plot svg")
    page.wait_for_timeout(2000)
    return page


def repaint_ms(browser, url, slider):
    page = opened(browser, url)
    page.locator(slider).focus()
    page.wait_for_timeout(900)
    times = []
    for _ in range(25):
        page.evaluate(TIMER)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.repaint"))
        page.wait_for_timeout(900)
    page.close()
    return statistics.median(times[3:])


def post(url, study, phi, plan=None):
    body = {"state": Session(study).to_state(), "actions": [{"do": "slide", "key": "phi", "value": phi}]}
    body["screen"] = {"main": {"plan": plan, "in_parts": True}}
    request = urllib.request.Request(url, json.dumps(body).encode(), {"Content-Type": "application/json"})
    with urllib.request.urlopen(request) as response:
        return response.read()


def user(url, study, number):
    """Whether ten frames, and for every third user an export, all came back with this user's own angle."""
    phi = 15 + number
    answers, plan = [], None
    for _ in range(10):
        sheet = json.loads(post(f"{url}frame", study, phi, plan))["sheets"]["main"]
        answers.append(sheet["svg"] + "".join(markup for markup, _ in sheet.get("words", ())))
        plan = sheet["plan"]
    if number % 3 == 0:
        answers.append(pypdf.PdfReader(io.BytesIO(post(f"{url}download/figure", study, phi))).pages[0].extract_text())
    return all(f"{phi}.0°" in answer for answer in answers)


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        data = Path(folder, "tests.csv")
        data.write_text(twelve_circles())
        study, browser = viz.Study((viz.Source("tests.csv", twelve_circles()),)), launch(playwright)
        with served(str(Path(__file__).with_name("plain_dash.py"))) as url:
            plain = repaint_ms(browser, url, "[role=slider]")
        with explorer(str(data)) as url:
            ours = repaint_ms(browser, url, "#slide-phi input")
            print(f"Slider to repaint: plain {plain:.0f} ms, ours {ours:.0f} ms, ratio {ours / plain:.2f} (target 0.1)")
            for way, is_one_way in (("to and fro", False), ("one way", True)):
                with contextlib.closing(opened(browser, url)) as page:
                    print(f"Dragged {way}: {page.evaluate(DRAG, is_one_way):.0f} frames a second (goal 45)")
            start = time.perf_counter()
            with ThreadPoolExecutor(20) as pool:
                served_well = sum(pool.map(lambda number: user(url, study, number), range(20)))
            print(f"{served_well} of 20 users at once got their own figures, in {time.perf_counter() - start:.1f} s")
        for rows in (3000, 300_000):
            data.write_text(long_log(rows))
            with explorer(str(data)) as url:
                print(f"With a log of {rows:,} rows: {repaint_ms(browser, url, '#slide-phi input'):.0f} ms")


if __name__ == "__main__":
    main()
