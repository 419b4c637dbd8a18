"""How often the 95% intervals hold the truth, and their width. Run: python tests/benchmarks/coverage.py [TRIALS]"""

import sys
from pathlib import Path

import numpy as np

import viz

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from samples import CURVE, MODELS, REAL, residual_soil, synthetic
from trials import (
    GRID,
    SCATTERED,
    WIDE_GRID,
    characteristic_coverage,
    noisy_tests,
    pool_coverage,
    run_trials,
)


def plane(trials):
    designs = {"3 × 3": (GRID, None), "3 × 3, wide": (WIDE_GRID, None), "32 synthetic": (SCATTERED, None)}
    if (REAL / "residual-soil.csv").exists():
        soil = residual_soil()
        states = (soil.sigma3, soil.suction)
        designs |= {"MH, 32": (states, None), "MH, any 16": (states, 16), "MH, any 9": (states, 9)}
    print("| states | noise | fit | c′, φ′, φb, band: % held | width |\n|---|---|---|---|---|")
    for name, (states, size) in designs.items():
        for noise in ("proportional", "equal"):
            for way in ("pq", "deviator", "direct shear"):
                held, width = run_trials(states, noise, way, size=size, trials=trials)
                cells = ", ".join(f"{100 * share:.0f}" for share in [*held[:3], held[3:].min()])
                print(f"| {name} | {noise} | {way} | {cells} | {width.min():.2f} to {width.max():.2f} |", flush=True)


def every_model(trials):
    """By pq, with proportional noise. A trial that gives no interval for a quantity is not counted for it."""
    print("\n| model | % held |\n|---|---|")
    for name, truth in MODELS.items():
        is_tabled = name in ("piecewise", "bishop", "per-level")
        suctions = (0, 50, 200, 400) if is_tabled else (0, 25, 50, 100, 200, 400)
        rng, exact = np.random.default_rng(0), synthetic(truth, suctions, triaxial=True)
        wanted = truth.values | {"band": truth.shear_strength(100, 150)}
        held = {key: [] for key in wanted}
        for _ in range(trials):
            tests = noisy_tests(rng, exact.sigma3, exact.suction, exact.deviator, 0.12 * exact.deviator, triaxial=True)
            fit = viz.fit(tests, name, retention=CURVE if name == "vanapalli" else None)
            ends = {key: (estimate.low, estimate.high) for key, estimate in fit.parameters.items()}
            ends["band"] = fit.band(150, net_stress=100) or (None, None)
            for key, (low, high) in ends.items():
                if low is not None:
                    held[key].append(low <= wanted[key] <= high)
        print(f"| {name} | {', '.join(f'{key} {100 * np.mean(found):.0f}' for key, found in held.items())} |")


def pools(trials):
    print("\n| samples | tests | as a pool: c′, φ′, strength | as independent tests |\n|---|---|---|---|")
    for name, sizes in {"15": [3] * 15, "5": [3] * 5, "3": [3] * 3, "9, uneven": [1, 3, 9] * 3}.items():
        for triaxial in (True, False):
            found = pool_coverage(sizes, triaxial, trials)
            cells = " | ".join(", ".join(f"{100 * share:.0f}" for share in way.values()) for way in found)
            print(f"| {name} | {'triaxial' if triaxial else 'direct shear'} | {cells} |", flush=True)


def cautious_lines(trials):
    print("\n| samples | % under the true mean: at 50, 100 and 200 kPa; at all three |\n|---|---|")
    for samples in (3, 5, 15):
        print(
            f"| {samples} | {', '.join(f'{100 * share:.1f}' for share in characteristic_coverage(samples, trials))} |"
        )


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    plane(count)
    every_model(count // 2)
    pools(count)
    cautious_lines(count)
