"""Whether tests can give a c and a φ′ at each of a model's suction levels."""

from collections.abc import Sequence

import numpy as np

from viz.errors import InputError
from viz.fitting.regression import Regression
from viz.fitting.support import check_slope, stress_levels, too_steep
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.models import Linear
from viz.soil.per_level import PerLevel
from viz.soil.tests import Tests, group_levels

# A test with less than this share in a level says next to nothing about it.
_LEAST_SHARE = 0.05


def _or_one_phi(tests: Tests) -> Message:
    """Against water content there is no other model."""
    if not tests.strength_kind.is_against_suction:
        return Message(".")
    return Message(", or choose a model with one φ′", Remedy(model="piecewise"), ".")


def _shares(tests: Tests, model: PerLevel) -> Array:
    """The share of each level (a row) in the strength of each test. Wander about a target suction counts for none."""
    suctions, index = group_levels(tests.suction)
    shares = np.array([np.interp(suctions[index], model.suctions, row) for row in np.eye(len(model.suctions))])
    return np.where(shares < _LEAST_SHARE, 0, shares)


def _check_level(members: Tests, suction: float, place: int, free: Sequence[str], regression: str) -> None:
    cohesion, phi = f"cohesion_{place}", f"phi_{place}"
    stress = Regression(members, "deviator").stress
    confining = "confining stress" if members.is_triaxial else "normal stress"
    axis, angle = members.strength_kind.third_axis, members.strength_kind.texts["phi"]
    if phi in free and stress_levels(members) == 1 and (cohesion in free or not stress.any()):
        raise InputError(
            f"The {axis.name} level of {axis.show(suction)} has only one {confining}, {stress[0]:g} kPa, which cannot "
            f"give its own c and {angle}. Add a test there at another {confining}, or hold its {angle}",
            # Unconfined tests give c_u, which is c at an angle of zero.
            Remedy(hold={phi: 30} if stress.any() or not members.against else {"phi": 0}),
            _or_one_phi(members),
        )
    if regression == "pq" and cohesion in free and phi in free and len(group_levels(members.suction)[0]) == 1:
        try:
            check_slope(members.at_one_level())
        except InputError:
            raise InputError(f"At {axis.at(suction)}: ", too_steep(angle)) from None


def check_levels(tests: Tests, model: PerLevel, free: Sequence[str], regression: str) -> None:
    if not tests.strength_kind.has_friction:
        raise InputError(
            "Undrained tests give no φ′, so ",
            model.term(),
            " does not suit them. Choose ",
            Linear.term(),
            Remedy(model="linear"),
            ".",
        )
    stress, columns, kind = Regression(tests, "deviator").stress, [], tests.strength_kind
    axis = kind.third_axis
    for place, (suction, share) in enumerate(zip(model.suctions, _shares(tests, model), strict=True), 1):
        own = {f"cohesion_{place}": share, f"phi_{place}": share * stress}
        fitted = [column for name, column in own.items() if name in free]
        if not fitted:
            continue
        if not share.any():
            raise InputError(
                f"No test bears on the {axis.name} level of {axis.show(suction)}. Add tests there, or leave that level "
                "out."
            )
        _check_level(tests.subset(share > 0), suction, place, free, regression)
        columns += fitted
    if not columns:
        return
    design = np.column_stack(columns)
    if np.linalg.matrix_rank(design / np.linalg.norm(design, axis=0), tol=1e-4) < len(columns):
        raise InputError(
            f"These tests cannot give c and {kind.texts['phi']} at each of {len(model.suctions)} levels of "
            f"{axis.name}. Name fewer levels, with tests at two stresses near each",
            _or_one_phi(tests),
        )
