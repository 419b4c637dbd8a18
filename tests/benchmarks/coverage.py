"""How often the 95% intervals hold the truth, and their width. Run: python tests/benchmarks/coverage.py [TRIALS]"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from samples import REAL, residual_soil
from trials import GRID, SCATTERED, WIDE_GRID, run_trials


def main(trials):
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


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
