"""Data that several test files use."""

import functools
import os
from pathlib import Path

import numpy as np
import pytest

import viz

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
# Public measurements, which are not part of the project. docs/reference/validation.md lists them.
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
# Each synthetic soil's surface, its number of tests, and the scatter of their deviators.
SCATTERED = {"Silt": (viz.Linear(6, 33, 13), 32, 0.12), "Sand": (viz.Linear(14, 31, 18), 8, 0.04)}
HAS_RESIDUAL_SOIL = (REAL / "residual-soil.csv").exists()


def real(name):
    if not (REAL / name).exists():
        pytest.skip(f"the public data file {name} is not here; set UNSATVIZ_REAL_DATA to its folder")
    return REAL / name


def residual_soil(soil="MH"):
    return viz.read(real("residual-soil.csv"), columns={"deviator": "sigma_a_peak_kPa"}, by="soil_type", set=soil)


def scattered_soil(name="Silt"):
    """Synthetic triaxial tests like those of a research programme: scattered suctions, none zero, and much scatter."""
    soil, count, scatter = SCATTERED[name]
    rng = np.random.default_rng(count)
    suction, sigma3 = rng.uniform(8, 150, count).round(1), np.resize([25, 60, 110, 45], count)
    deviator = (soil.sigma1_at_failure(sigma3, suction) - sigma3) * rng.normal(1, scatter, count)
    return viz.Tests(name=name, suction=suction, sigma3=sigma3, deviator=deviator.round(1))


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


def site_ags(samples, layers=()):
    """A synthetic AGS file. A sample is (hole, depth, c′, φ′): three drained stages that fail exactly on that line.

    A layer is (hole, top, base, description, legend, code). One undrained test and one shear box set come with them.
    """

    def group(name, headings, units, rows):
        lines = [["GROUP", name], ["HEADING", *headings.split()], ["UNIT", *units], *(["DATA", *row] for row in rows)]
        return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines) + "\n"

    stages = []
    for hole, depth, cohesion, phi in samples:
        flow = np.tan(np.radians(45 + phi / 2))
        for number, cell in enumerate((50, 100, 200), 1):
            stages.append([hole, depth, number, cell, round(cell * (flow**2 - 1) + 2 * cohesion * flow, 3)])
    kpa, hole = ["", "m", "", "kPa", "kPa"], samples[0][0]
    text = group("GEOL", "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC GEOL_LEG GEOL_GEOL", ["", "m", "m", "", "", ""], layers)
    text += group("TREG", "LOCA_ID SAMP_TOP TREG_TYPE", ["", "m", ""], [[*sample[:2], "CD"] for sample in samples])
    text += group("TRET", "LOCA_ID SAMP_TOP TRET_TESN TRET_CONP TRET_DEVF", kpa, stages)
    text += group("TRIT", "LOCA_ID SAMP_TOP TRIT_TESN TRIT_CELL TRIT_DEVF", kpa, [[hole, 9, 1, 100, 120]])
    box = [[hole, 8, stress, stress, 5 + 0.6 * stress, 0.4 * stress] for stress in (50, 100, 200)]
    return text + group("SHBT", "LOCA_ID SAMP_TOP SHBT_TESN SHBT_NORM SHBT_PEAK SHBT_RES", [*kpa, "kPa"], box)


SITE = site_ags(
    [("BH1", 2, 10, 30), ("BH1", 5, 20, 24), ("BH2", 3, 14, 30), ("BH2", 6, 0, 38), ("BH3", 2.5, 12, 30)],
    [
        ("BH1", 0, 5, "Stiff brown CLAY.", 203, ""),
        ("BH1", 5, 10, "Firm grey CLAY.", 201, "LC"),
        ("BH2", 0, 4, "Stiff sandy CLAY.", 203, ""),
        ("BH2", 4, 6, "Dense SAND with bands of clay.", 401, ""),
    ],
)
SOILS = "soil type,suction (kPa),sigma3 (kPa),sigma1 (kPa)\n" + "".join(
    f"{soil},{suction},{stress},{3 * stress + gain * suction + 20}\n"
    for soil, gain in (("Silt", 1.0), ("Clay", 0.5))
    for suction in (0, 50, 200)
    for stress in (50, 100)
)
