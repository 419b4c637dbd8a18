"""Whether the tests determine a user's own surface. What its parameters do is known only once it is fitted."""

import math
from collections.abc import Sequence

import numpy as np

from viz.errors import InputError
from viz.fitting.solver import Problem
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import Array
from viz.soil.slips import slips_in
from viz.soil.soundness import Reach, fault_of
from viz.soil.strength import StrengthModel
from viz.soil.terms import C_U
from viz.soil.tests import Tests

# Two surfaces are the same if they differ by less than this share of the highest strength.
_SAME = 0.02


def _surface(model: StrengthModel, reach: Reach) -> Array:
    """Strengths across `reach`. One that is infinite or undefined has its own doubt, and is zero here."""
    stress, suction = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 1, 9) ** 2))
    strength = model.shear_strength(stress * reach.stress, suction * reach.suction)
    return np.where(np.abs(strength) < 1e7, strength, 0)


def _differing(model: StrengthModel, equals: Sequence[StrengthModel], reach: Reach) -> list[str]:
    """The parameters that differ in an equally good fit with another surface, which a soil could have."""
    surface = _surface(model, reach)
    rivals = [each for each in equals if np.abs(_surface(each, reach) - surface).max() > _SAME * np.abs(surface).max()]
    rivals = [each for each in rivals if fault_of(each, reach) is None]
    return [
        name
        for name, value in model.values.items()
        if any(not math.isclose(each.values[name], value, rel_tol=0.01, abs_tol=1e-6) for each in rivals)
    ]


def _free_to_move_the_surface(problem: Problem[StrengthModel], model: StrengthModel, reach: Reach) -> list[str]:
    """The parameters that can change the strength within `reach`, alone or together, while no test's misfit changes."""
    point = problem.point(model)
    at_tests = problem.gradient(problem.predict, point)
    on_surface = problem.gradient(lambda each: _surface(each, reach), point)
    norms = np.linalg.norm(np.vstack([at_tests, on_surface]), axis=0)
    norms[norms * np.maximum(np.abs(point), 1) < 1e-4 * np.abs(problem.observed).max()] = np.inf
    _, sizes, directions = np.linalg.svd(at_tests / norms, full_matrices=False)
    unfelt = directions[sizes < 1e-7]
    moving = unfelt[np.linalg.norm(on_surface / norms @ unfelt.T, axis=0) > 1e-3]
    return [name for name, share in zip(problem.free, np.linalg.norm(moving, axis=0), strict=True) if share > 0.01]


def check_determined(
    tests: Tests, problem: Problem[StrengthModel], model: StrengthModel, equals: Sequence[StrengthModel]
) -> None:
    """Refuse a surface that the search's start would decide, as `check_support` does for the other models."""
    is_level = model.is_straight and ("phi" in model.values or abs(model.phi) < 1e-6)
    if tests.undrained and not is_level:
        raise InputError(
            "Undrained tests give one strength, ",
            C_U,
            ", and this equation changes with the stress. Fit them with no equation.",
        )
    if not problem.free:
        return
    reach = Reach.of(tests)
    # An equation in psi is drawn and tabulated against suction, even if no test has any.
    reach = Reach(reach.stress, reach.suction or Reach().suction)
    moving = {*_free_to_move_the_surface(problem, model, reach), *_differing(model, equals, reach)}
    if loose := [name for name in problem.free if name in moving]:
        terms = tests.strength_kind.worded(model.terms_of(loose, " and "))
        raise InputError(
            "These tests cannot determine " if tests.has_suction else "These tests, with no suction, cannot determine ",
            terms,
            ": other values fit them as well, and give other strengths. Add tests at other suctions or stresses, "
            "simplify the equation, or hold a value",
            Remedy(hold={loose[-1]: Blank("VALUE")}),
            ".",
            *(Message(" ", slip) for slip in slips_in(model)),
        )
