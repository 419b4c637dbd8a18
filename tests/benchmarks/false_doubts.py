"""How often each doubt is raised on sound synthetic tests and on the public data, and how often a true fault is found.

python tests/benchmarks/false_doubts.py [TRIALS]
"""

import contextlib
import os
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import viz

DOUBTS = {"curve": "curve against", "one test": "alone moves", "regression": "depends on the regression"}
DOUBTS |= {"falls": "strength with suction", "unsaturated": "as if saturated", "misfit": "misses the tests"}
PLANE = viz.Linear(10, 32, 14)
LEVELLING = viz.Equation("c + sigma*tan(phi) + a*psi/(b + psi)", c=10, phi=32, a=90, b=150)
STEEPENING = viz.PerLevel(cohesion=(10, 35, 50), phi=(28, 32, 34), suctions=(0, 100, 300))
CURVED = viz.Equation("c + a*sigma^b + k*psi", c=5, a=2.5, b=0.75, k=0.25)
WIDE = (25, 50, 100, 200, 400)
# The soil, the confining stresses, the suctions and the scatter.
CASES = {
    "3 saturated, 5%": (PLANE, (50, 100, 200), (0,), 0.05),
    "6 saturated, 5%": (PLANE, (*WIDE, 300), (0,), 0.05),
    "3 x 3, 5%": (PLANE, (50, 100, 200), (0, 100, 300), 0.05),
    "3 x 3, 10%": (PLANE, (50, 100, 200), (0, 100, 300), 0.10),
    "5 x 3, 10%": (PLANE, WIDE, (0, 100, 300), 0.10),
    "3 x 4, levelling with suction, 5%": (LEVELLING, (50, 100, 200), (0, 50, 150, 400), 0.05),
    "5 x 3, phi' rises with suction, 5%": (STEEPENING, WIDE, (0, 100, 300), 0.05),
    "not sound: 5 x 3, curved, 3%": (CURVED, WIDE, (0, 100, 300), 0.03),
    "not sound: 4 x 4, stress 20 to 34, 10%": (PLANE, (20, 24, 28, 34), (25, 60, 90, 130), 0.10),
}


def raised(tests):
    with contextlib.suppress(viz.InputError):
        fit = viz.fit(tests)
        # A misfit is counted even where it is only a warning.
        doubts = [*fit.doubts, *(warning for warning in fit.cautions if DOUBTS["misfit"] in warning)]
        return ["fitted", *(name for name, words in DOUBTS.items() if any(words in doubt for doubt in doubts))]
    return []


def synthetic(trials):
    for name, (soil, stresses, suctions, scatter) in CASES.items():
        rng = np.random.default_rng(0)
        stress, suction = (grid.ravel() * 1.0 for grid in np.meshgrid(stresses, suctions))
        deviator, shear = soil.sigma1_at_failure(stress, suction) - stress, soil.shear_strength(stress, suction)
        counts = Counter()
        for trial in range(trials):
            noise = 1 + scatter * rng.standard_normal(len(stress))
            box = {"net_stress": stress, "shear_stress": shear * noise}
            stresses_of = box if trial % 2 else {"sigma3": stress, "deviator": deviator * noise}
            counts.update(raised(viz.Tests(suction=suction, **stresses_of)))
        print(f"{name}: {dict(counts)}")


def synthetic_pools(trials):
    """Five triaxial samples of three stages. Strength scatters by 8% between samples, and by 2% more in each stage."""
    rng, stress, counts = np.random.default_rng(0), np.array([50.0, 100, 200]), Counter()
    deviator = PLANE.sigma1_at_failure(stress) - stress
    for _ in range(trials):
        noise = 1 + 0.08 * rng.standard_normal((5, 1)) + 0.02 * rng.standard_normal((5, 3))
        counts.update(raised(viz.pool(viz.Tests(sigma3=stress, deviator=deviator * each) for each in noise)))
    print(f"pools of 5 samples: {dict(counts)}")


def public_sets(folder):
    for path in sorted(folder.glob("ags/*.ags")):
        sets = viz.read_sets(path)
        yield from (("AGS sets", tests) for tests in sets)
        for kind in dict.fromkeys(tests.strength for tests in sets):
            alike = [tests for tests in sets if tests.strength == kind]
            groups = [alike] + [
                [tests for tests in alike if tests.origin.stratum_name == stratum]
                for stratum in sorted({tests.origin.stratum_name for tests in alike} - {""})
            ]
            yield from (
                ("AGS pools", viz.pool(group, name=f"{path.stem} {kind}")) for group in groups if len(group) > 1
            )
    soils = viz.read_sets(folder / "residual-soil.csv", by="soil_type", columns={"deviator": "sigma_a_peak_kPa"})
    yield from (("residual soils", tests) for tests in soils)
    for pattern in ("logs/TMD*", "logs/drained-*"):
        yield "logs", viz.read(sorted(folder.glob(pattern)))


def public(folder):
    counts = {}
    for group, tests in public_sets(folder):
        names = raised(tests)
        counts.setdefault(group, Counter()).update(names)
        if names[1:]:
            print(f"  {tests.name}, {len(tests)} tests: {[doubt.text for doubt in viz.fit(tests).doubts]}")
    for group, count in counts.items():
        print(f"{group}: {dict(count)}")


if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 1000
    synthetic(trials)
    synthetic_pools(trials)
    if folder := os.environ.get("UNSATVIZ_REAL_DATA"):
        public(Path(folder))
