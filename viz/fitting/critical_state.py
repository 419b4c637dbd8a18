"""Each test in Bishop's stress, and the critical state line of their volumes."""

from dataclasses import dataclass

import numpy as np

from viz.soil import strength
from viz.soil.arrays import Array
from viz.soil.paths import invariants
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels

# Γ is the specific volume at this p′, in kPa, in whatever unit a figure is drawn.
GAMMA_STRESS = 1.0
# Two tests lie on a line whatever χ is.
_FEWEST_VOLUMES = 3


def chi_times_suction(model: StrengthModel, tests: Tests) -> Array:
    """What Bishop's stress adds to each test's net stress, in kPa. χ is the model's, and not worked back."""
    added = model.at_tests(tests.saturation).total_cohesion(tests.suction) - model.cohesion
    return -np.asarray(strength.suction_stress(added, model.phi))


def net_mean_stress(tests: Tests) -> Array:
    """Cambridge's p, in which Γ and λ are defined. A shear box knows only its normal stress."""
    if not tests.is_triaxial:
        return tests.net_stress
    radial = np.where(tests.extension, tests.sigma1, tests.sigma3)
    return np.asarray(invariants(radial, np.where(tests.extension, -1, 1) * tests.deviator, "cambridge")[0])


@dataclass(frozen=True)
class CriticalStateLine:
    """v = Γ − λ ln(p′ / 1 kPa), with the RMS of the tests' v about it."""

    gamma: float
    lambda_: float
    scatter: float

    def volume_at(self, stress: Array) -> Array:
        return self.gamma - self.lambda_ * np.log(stress / GAMMA_STRESS)

    def to_dict(self) -> dict[str, float]:
        return {"gamma": self.gamma, "lambda": self.lambda_, "scatter": self.scatter}


def critical_state_line(model: StrengthModel, used: Tests) -> CriticalStateLine | None:
    """By least squares of v on ln p′, with the model's χ. It is None if the tests are too few, or all at one p′.

    A peak comes before the volume has settled, so peaks have none.
    """
    if not used.is_critical or not used.strength_kind.knows_pore_pressures or not model.has_one_phi:
        return None
    stress, volume = net_mean_stress(used) + chi_times_suction(model, used), 1 + used.void_ratio
    known = np.isfinite(volume) & (stress > 0)
    if known.sum() < _FEWEST_VOLUMES or len(group_levels(stress[known])[0]) < 2:
        return None
    logarithm = np.log(stress[known] / GAMMA_STRESS)
    rise, gamma = np.polyfit(logarithm, volume[known], 1)
    scatter = np.sqrt(np.mean((volume[known] - gamma - rise * logarithm) ** 2))
    return CriticalStateLine(float(gamma), float(-rise), float(scatter))
