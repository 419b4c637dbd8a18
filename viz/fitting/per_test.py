"""A row for each test: what was measured, and what is worked back from it with the fitted model."""

from typing import Any

import numpy as np

from viz.fitting.json_values import json_ready
from viz.soil import strength
from viz.soil.arrays import Array
from viz.soil.strength import StrengthModel
from viz.soil.tests import PROPERTIES, Tests


def results_per_test(tests: Tests, model: StrengthModel, residuals: Array) -> list[dict[str, Any]]:
    stresses = ("sigma3", "sigma1", "deviator") if tests.is_triaxial else ("net_stress", "shear_stress")
    columns = {
        "name": tests.names,
        **({"sample": tests.samples} if tests.samples else {}),
        "used": tests.used,
        "suction": [None] * len(tests) if tests.against else tests.suction,
        **{name: values for name in PROPERTIES if np.isfinite(values := getattr(tests, name)).any()},
        **{name: getattr(tests, name) for name in stresses},
        "total_cohesion": tests.moved_to(model),
        **_suction_columns(tests, model),
        "residual": residuals,
        **_saturated_columns(tests),
    }
    return [json_ready(dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]


def _suction_columns(tests: Tests, model: StrengthModel) -> dict[str, Any]:
    unknown = [None] * len(tests)
    if not model.has_one_phi:
        return dict.fromkeys(("suction_stress", "effective_stress", "chi", "phi_b_secant", "phi_b_tangent"), unknown)
    added = np.where(tests.suction == 0, 0, tests.total_cohesion(model.phi) - model.cohesion)
    stress = np.where(tests.suction == 0, 0, strength.suction_stress(added, model.phi))
    return {
        "suction_stress": stress,
        "effective_stress": tests.failure_plane_stresses(model.phi)[0] - stress,
        "chi": strength.chi(added, tests.suction, model.phi),
        "phi_b_secant": strength.secant_phi_b(added, tests.suction),
        "phi_b_tangent": model.phi_b_tangent(tests.suction) if model.knows_suction else unknown,
    }


def _saturated_columns(tests: Tests) -> dict[str, Any]:
    if tests.undrained:
        return {"undrained_strength": tests.greatest_shear}
    if not np.isfinite(tests.excess_pore_pressure).any():
        return {}
    a_bar, b = tests.skempton_a_bar, np.full(len(tests), np.nan)
    for index, path in enumerate(tests.paths):
        if path.pore_pressure is not None:
            a_bar[index], b[index] = path.skempton_a_bar()[path.failure], path.skempton_b or np.nan
    return {"skempton_a_bar": a_bar, "skempton_a": a_bar / np.nan_to_num(b, nan=1), "skempton_b": b}
