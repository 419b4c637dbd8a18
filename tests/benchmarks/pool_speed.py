"""How a pool's time grows with its samples, on synthetic tests. Run: python tests/benchmarks/pool_speed.py"""

import tempfile
import time
from pathlib import Path

import numpy as np

import viz


def table(samples):
    random, rows = np.random.default_rng(1), ["sample,sigma3 (kPa),deviator (kPa)"]
    for sample, error in enumerate(random.normal(0, 0.08, samples)):
        for stress in (50, 100, 200):
            rows.append(f"S{sample},{stress},{(2 * stress + 35) * (1 + error + random.normal(0, 0.03)):.1f}")
    return "\n".join(rows)


def seconds(path):
    start = time.process_time()
    viz.fit(viz.pool(viz.read_sets(path, by="sample")), characteristic=True).to_dict()
    fitted = time.process_time()
    viz.to_bytes(viz.mohr_circles(viz.read(path)), "pptx")
    return fitted - start, time.process_time() - fitted


def main():
    print("| samples | characteristic pool, s | slide of circles, s |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pool.csv")
        for place, samples in enumerate((16, 160, 1600)):
            path.write_text(table(samples))
            pool, slide = seconds(path)
            if place:  # The first run only imports the libraries.
                print(f"| {samples} | {pool:.2f} | {slide:.2f} |")


if __name__ == "__main__":
    main()
