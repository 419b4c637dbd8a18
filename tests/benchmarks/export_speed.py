"""Whole-process time to save PDFs, beside a plain Plotly script. Run: python tests/benchmarks/export_speed.py"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Plotly at its best: every figure through one browser, and no MathJax, for which it would wait on the network.
PLAIN = """
import sys, kaleido, numpy as np, plotly.graph_objects as go
figures = []
for number in range(int(sys.argv[1])):
    stress, suction = np.linspace(0, 160, 50), np.linspace(0, 70, 50)
    strength = 13.6 + number + 0.367 * stress + 0.239 * suction[:, None]
    figure = go.Figure(go.Surface(x=stress, y=suction, z=strength, opacity=0.5))
    angle = np.linspace(0, np.pi, 61)
    for level, minor, major in ((0, 10, 60), (0, 30, 100), (60, 10, 100), (60, 30, 142)):
        radius = (major - minor) / 2
        x, z = minor + radius * (1 + np.cos(angle)), radius * np.sin(angle)
        figure.add_scatter3d(x=x, y=[level] * 61, z=z, mode="lines")
    figures.append({"fig": figure, "path": f"plain-{number}.pdf"})
kaleido.write_fig_from_object_sync(figures, kopts={"mathjax": False}, cancel_on_error=True)
"""
OURS = """
import sys, viz
tests = viz.read("example:triaxial")
model = viz.fit(tests).model
figures = {
    f"ours-{number}.pdf": viz.failure_surface(model.with_values({"cohesion": model.cohesion + number}), tests)
    for number in range(int(sys.argv[1]))
}
viz.save_all(figures, engine=sys.argv[2], progress=False)
"""


def seconds(folder, script, *arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", script, *arguments], cwd=folder, check=True)
    return time.perf_counter() - start


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package is compiled, as Plotly is.
    with tempfile.TemporaryDirectory() as folder:
        seconds(folder, OURS, "1", "matplotlib")  # The first run builds caches.
        seconds(folder, PLAIN, "1")
        print("| figures | engine | plain Plotly, s | unsatviz, s | times faster | target |\n|---|---|---|---|---|---|")
        for count, engine, target, rounds in ((1, "auto", 4, 5), (20, "auto", 10, 3)):
            pairs = [
                (seconds(folder, PLAIN, str(count)), seconds(folder, OURS, str(count), engine)) for _ in range(rounds)
            ]
            plain, ours = map(statistics.median, zip(*pairs, strict=True))
            print(f"| {count} | {engine} | {plain:.2f} | {ours:.2f} | {plain / ours:.1f} | {target} |", flush=True)
        print(f"The default surface PDF is {Path(folder, 'ours-0.pdf').stat().st_size / 1000:.0f} kB.")


if __name__ == "__main__":
    main()
