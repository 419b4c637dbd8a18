"""Fitting time, and a retention fit beside unsatfit's. Run: python tests/benchmarks/fit_speed.py"""

import statistics
import sys
import timeit
from pathlib import Path

import numpy as np
import unsatfit

import viz

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from samples import CURVE, MODELS, REAL, synthetic


def milliseconds(function):
    return 1000 * statistics.median(timeit.repeat(function, number=1, repeat=15))


def theirs(data):
    fit = unsatfit.Fit()
    fit.swrc = (data.suction, data.water)
    theta_s, theta_r, alpha, m, _ = fit.get_wrf_vg()
    return viz.VanGenuchten(alpha, 1 / (1 - m), theta_s, theta_r)


def their_rmse(data, model):
    fit = unsatfit.Fit()
    fit.swrc = (data.suction, data.water)
    start = getattr(fit, f"get_wrf_{model}")()
    fit.set_model(model, const=["q=1"] if model == "vg2" else [])
    fit.ini, fit.b_qs, fit.b_qr = start[:-1] if model == "vg2" else start, (0, 1), (0, 1)
    fit.optimize()
    return fit.se_ht


def rmse(curve, data):
    return np.sqrt(np.mean((curve.water_content(data.suction) - data.water) ** 2))


def main():
    print("| retention data | unsatfit, ms | unsatviz, ms | unsatfit RMSE | unsatviz RMSE |\n|---|---|---|---|---|")
    sets = [viz.read_retention(path, unit="cm") for path in sorted(REAL.glob("retention/*.csv"))]
    suction = np.geomspace(1, 1e4, 20)
    water = CURVE.water_content(suction) + np.random.default_rng(0).normal(0, 0.004, 20)
    for data in [*sets, viz.RetentionData(suction, water, name="synthetic")]:
        ways = (lambda data=data: theirs(data), lambda data=data: viz.fit_retention(data).curve)
        cells = [f"{milliseconds(way):.1f}" for way in ways] + [f"{rmse(way(), data):.7f}" for way in ways]
        print(f"| {data.name} | {' | '.join(cells)} |")
    print("\n| retention data | curve | unsatfit RMSE | unsatviz RMSE |\n|---|---|---|---|")
    for data in sets:
        for curve, model in (("kosugi", "ln"), ("durner", "vg2")):
            print(
                f"| {data.name} | {curve} | {their_rmse(data, model):.6f} | {viz.fit_retention(data, curve).rmse:.6f} |"
            )
    print("\n| model, 100 tests | fit, ms | with intervals, levels and warnings, ms |\n|---|---|---|")
    for name, model in MODELS.items():
        noise = np.random.default_rng(0).normal(0, 5, 100)
        tests = synthetic(model, np.linspace(0, 450, 10), np.linspace(25, 250, 10), triaxial=True, noise=noise)

        def fit(name=name, tests=tests):
            return viz.fit(tests, name, retention=CURVE if name == "vanapalli" else None)

        print(f"| {name} | {milliseconds(fit):.0f} | {milliseconds(lambda fit=fit: fit().to_dict()):.0f} |")


if __name__ == "__main__":
    main()
