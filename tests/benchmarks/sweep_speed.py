"""How long a sweep takes to make, its size, and its repaint. Run: python tests/benchmarks/sweep_speed.py"""

import logging
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import viz

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from explorer import launch
from samples import REAL, residual_soil

# From a slider's move to the start of the frame after the one that paints it.
REPAINTS = """async () => {
  const input = document.querySelector("input"), times = [], frame = () => new Promise(requestAnimationFrame);
  for (let step = 0; step < 60; step++) {
    await frame();
    const start = performance.now();
    input.value = step % (Number(input.max) + 1);
    input.dispatchEvent(new Event("input"));
    await frame();
    times.push(performance.now() - start);
  }
  return times;
}"""


def main():
    logging.getLogger("viz").setLevel(logging.ERROR)
    fit = viz.fit(viz.read("example:triaxial"))
    sweeps = {
        "Surface: φb": viz.sweep(fit, "phi_b"),
        "Surface: c′, φ′, φb": viz.sweep(fit, "cohesion", "phi", "phi_b"),
        "Wetting: suction, φb, turn": viz.sweep(fit, "suction", "phi_b", "turn", figure="wetting"),
    }
    if (REAL / "residual-soil.csv").exists():
        sweeps["MH surface, 32 tests: φ′, φb, turn"] = viz.sweep(viz.fit(residual_soil()), "phi", "phi_b", "turn")
    print("| sweep | frames | made in | size | repaint: median, worst |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright, launch(playwright) as browser:
        for name, sweep in sweeps.items():
            start = time.perf_counter()
            path = viz.save(sweep, Path(folder, "sweep.html"))
            seconds, page = time.perf_counter() - start, browser.new_page()
            page.goto(path.as_uri())
            page.wait_for_selector("body[data-ready]")
            frames = page.eval_on_selector_all("input:not(#turn)", "all => all.reduce((n, e) => n * (+e.max + 1), 1)")
            times = page.evaluate(REPAINTS)
            size, repaint = path.stat().st_size / 1e6, f"{statistics.median(times):.0f}, {max(times):.0f} ms"
            print(f"| {name} | {frames} | {seconds:.0f} s | {size:.1f} MB | {repaint} |", flush=True)


if __name__ == "__main__":
    main()
