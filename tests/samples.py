"""Data that several test files use."""

import functools
import os
from pathlib import Path

import numpy as np
import pytest

import viz

ROOT = Path(__file__).parents[1]
# Public measurements, which are not part of the project. docs/validation.md lists them.
REAL = Path(os.environ.get("UNSATVIZ_REAL_DATA", ROOT.parent / "shared" / "data" / "real"))
CURVE = viz.VanGenuchten(alpha=0.02, n=1.6, theta_s=0.4, theta_r=0.05)
MODELS = {
    "linear": viz.Linear(12, 28, 16),
    "conservative": viz.Conservative(12, 28, 16),
    "bilinear": viz.Bilinear(12, 28, 10, 70),
    "piecewise": viz.Piecewise(12, 28, (26, 14, -4), (50, 200)),
    "bishop": viz.Bishop(12, 28, (0.9, 0.6, 0.3), (50, 200, 400)),
    "vanapalli": viz.Vanapalli(12, 28, 1.6, CURVE),
    "suction-stress": viz.SuctionStress(12, 28, 0.012, 1.8),
    "khalili": viz.Khalili(12, 28, 70),
    "vilar": viz.Vilar(12, 28, 90),
    "per-level": viz.PerLevel((12, 35, 70, 80), (28, 30, 33, 34), (0, 50, 200, 400)),
}
ONE_PHI = {name: model for name, model in MODELS.items() if model.has_one_phi}


def real(name):
    if not (REAL / name).exists():
        pytest.skip(f"the public data file {name} is not here; set UNSATVIZ_REAL_DATA to its folder")
    return REAL / name


def residual_soil(soil="MH"):
    return viz.read(real("residual-soil.csv"), columns={"deviator": "sigma_a_peak_kPa"}, by="soil_type", set=soil)


@functools.cache
def example(name):
    return viz.read(f"example:{name}")


@functools.cache
def peak_fit():
    curve = viz.fit_retention(viz.read_retention("example:peak-swcc"), "fredlund-xing")
    return viz.fit(example("peak"), "vanapalli", hold={"cohesion": 25, "phi": 20}, retention=curve)


def synthetic(model, suctions=(0, 25, 50, 100, 200, 400), stresses=(50, 150, 300), *, triaxial=False, noise=0.0):
    """Tests that fail on a model's surface, with `noise` added to the measured quantity."""
    suction, stress = (grid.ravel() for grid in np.meshgrid(suctions, stresses, indexing="ij"))
    if triaxial:
        return viz.Tests(suction=suction, sigma3=stress, sigma1=model.sigma1_at_failure(stress, suction) + noise)
    return viz.Tests(suction=suction, net_stress=stress, shear_stress=model.shear_strength(stress, suction) + noise)


def values(fit, *names):
    return [fit.parameters[name].value for name in names or fit.parameters]
