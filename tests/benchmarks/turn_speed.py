"""Frames a second while a surface is dragged, and the size of its HTML, beside Plotly's WebGL scene.

Run: python tests/benchmarks/turn_speed.py
"""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import viz

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from explorer import explorer, launch, settle

# A move of the pointer in each frame for three seconds. The real pointer is down, so that it can be captured.
DRAG = """async () => {
  const target = document.elementFromPoint(800, 360).closest("svg, canvas") || document.querySelector("canvas");
  let frames = 0;
  for (const began = performance.now(); performance.now() - began < 3000; frames++) {
    const at = {clientX: 810 + 150 * Math.sin(frames / 20), clientY: 360, buttons: 1, bubbles: true, isPrimary: true};
    target.dispatchEvent(new PointerEvent("pointermove", at));
    target.dispatchEvent(new MouseEvent("mousemove", at));
    await new Promise(requestAnimationFrame);
  }
  return frames / 3;
}"""


def dragged(page):
    sent = []
    page.mouse.move(800, 360)
    page.mouse.down()
    page.on("request", lambda request: request.url.endswith("alive") or sent.append(request))
    return f"{page.evaluate(DRAG):.0f} | {len(sent)}"


def main():
    figure = viz.failure_surface(viz.fit(viz.read("example:nonlinear"), "vilar"))
    print("| where | frames a second | requests during the drag | size, kB |\n|---|---|---|---|")
    with sync_playwright() as playwright, launch(playwright) as browser, tempfile.TemporaryDirectory() as folder:
        for name, engine, ready in (("HTML", "auto", "[data-ready]"), ("Plotly's HTML", "plotly", "[data-fitted]")):
            path, page = viz.save(figure, Path(folder, f"{engine}.html"), engine=engine), browser.new_page()
            page.goto(path.as_uri())
            page.wait_for_selector(ready)
            print(f"| {name} | {dragged(page)} | {path.stat().st_size / 1000:.0f} |")
            page.close()
        with explorer("example:nonlinear", "--model", "vilar") as url:
            page = browser.new_page()
            page.goto(url)
            settle(page)
            print(f"| The explorer | {dragged(page)} | |")


if __name__ == "__main__":
    main()
