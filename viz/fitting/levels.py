"""Each suction level's own envelope and K_f line."""

from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.fitting.estimators import joint
from viz.fitting.support import stress_levels
from viz.soil.arrays import atan, tan
from viz.soil.models import Linear
from viz.soil.paths import kf_coefficients
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels


@dataclass(frozen=True)
class Level:
    """The tests at one suction. Where they cannot give their own φ′, `own_phi` is false and it is the model's.

    `cohesion` is their total cohesion, and `model_cohesion` is the model's at the same suction.
    Of triaxial tests, the same line in Cambridge's axes is q = `q_intercept` + `M` p, in compression.
    """

    suction: float
    n: int
    cohesion: float
    phi: float
    kf_intercept: float
    kf_angle: float
    own_phi: bool
    model_cohesion: float
    M: float | None = None
    q_intercept: float | None = None


def fit_levels(tests: Tests, model: StrengthModel, regression: str) -> tuple[Level, ...]:
    suctions, index = group_levels(tests.suction)
    found = []
    for number, suction in enumerate(suctions):
        members = tests.subset(index == number)
        own = _own_envelope(members, regression)
        phi = own.phi if own else float(np.mean(members.angles_on(model)))
        cohesion = own.cohesion if own else float(np.mean(members.total_cohesion(phi)))
        kf_intercept, kf_slope = kf_coefficients(cohesion, phi, "lambe")
        q_intercept, slope_m = kf_coefficients(cohesion, phi, "cambridge")
        level = Level(
            suction=float(suction),
            n=len(members),
            cohesion=cohesion,
            phi=phi,
            kf_intercept=float(kf_intercept),
            kf_angle=float(atan(kf_slope)),
            own_phi=own is not None,
            model_cohesion=_model_cohesion(model, members, float(suction), phi),
            M=float(slope_m) if tests.is_triaxial else None,
            q_intercept=float(q_intercept) if tests.is_triaxial else None,
        )
        found.append(level)
    return tuple(found)


def _model_cohesion(model: StrengthModel, members: Tests, suction: float, phi: float) -> float:
    at_tests, suctions = model.at_tests(members.saturation), np.full(len(members), suction)
    if model.is_straight:
        return float(np.mean(at_tests.total_cohesion(suctions)))
    # The tests' c is the intercept of a straight line, so the curve's is taken at their stresses and at their angle.
    normal, _ = members.failure_plane_stresses(members.angles_on(model))
    return float(np.mean(at_tests.shear_strength(normal, suctions) - normal * tan(phi)))


def _own_envelope(members: Tests, regression: str) -> StrengthModel | None:
    if members.undrained or stress_levels(members) < 2:
        return None
    try:
        own = joint(members.at_one_level(), regression, Linear(10, 30), ["cohesion", "phi"]).model
    except InputError:
        return None
    # On its bound, the angle says only that scatter outweighs the difference in stress.
    return own if own.phi > 0 else None
