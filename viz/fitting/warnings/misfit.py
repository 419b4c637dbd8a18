"""Whether a surface misses its tests by more than their scatter, whatever its model and whatever is held."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from viz.fitting.estimators import StrengthSolution
from viz.fitting.sample_effects import SampleEffects
from viz.fitting.warnings.shape_of_tests import flexible_columns, plane_columns
from viz.messages import Message, Remedy
from viz.significance import chance_of_gain
from viz.soil.arrays import Array
from viz.soil.parameters import significant
from viz.soil.tests import Tests


@dataclass(frozen=True)
class _Rival:
    """A surface that may explain the residuals. `least_share` is of the weakest test's strength, since a misfit
    matters most at low stress.
    """

    columns: Callable[[Tests], list[Array]]
    significance: float
    least_freedom: int
    least_share: float


# A flexible surface finds a wrong shape. A plane needs fewer tests, and finds a wrong value that is held or typed.
_RIVALS = (_Rival(flexible_columns, 0.002, 2, 0.03), _Rival(plane_columns, 0.04, 1, 0.15))
# A misfit of this share of the mean strength is a doubt.
_GRAVE = 0.12
COMPARE_MODELS = Remedy(model="all").in_python("viz.compare(tests)")
MEAN_MISFITS = Message(
    "The mean misfits the tests, so this cautious line may lie over their true strength in places. Base it on a model "
    "that fits",
    COMPARE_MODELS,
    ".",
    kind="doubt",
)


@dataclass(frozen=True)
class Misfit:
    message: Message
    is_grave: bool


def _squares_left(design: Array, observed: Array) -> tuple[float, int]:
    """After least squares, with the design's rank."""
    lengths = np.linalg.norm(design, axis=0)
    design = design[:, lengths > 0] / lengths[lengths > 0]
    if not design.size:
        return float(observed @ observed), 0
    coefficients, _, rank, _ = np.linalg.lstsq(design, observed, rcond=1e-6)
    return float(np.sum((observed - design @ coefficients) ** 2)), int(rank)


def _explained(tests: Tests, jacobian: Array, residuals: Array, rival: _Rival) -> tuple[float, float] | None:
    """The RMS of the residuals that a rival surface explains, and the scatter that is left, if that is not by chance.

    It is an F test, and must hold whether the scatter is equal or grows with strength.
    """
    whole = np.column_stack([jacobian, *rival.columns(tests)])
    strength = np.maximum(tests.measured + residuals, tests.measured / 2)
    for size in (strength / strength.mean(), np.ones(len(tests))):
        design, observed = whole / size[:, None], residuals / size
        effects = SampleEffects(tests.samples, design, observed)
        design, observed = effects.independent(design), effects.independent(observed)
        before, fitted = _squares_left(design[:, : jacobian.shape[1]], observed)
        after, rank = _squares_left(design, observed)
        added, freedom = rank - fitted, len(tests) - rank
        if added < 1 or freedom < rival.least_freedom:
            return None
        if chance_of_gain(before, after, added, freedom) > rival.significance:
            return None
    return np.sqrt((before - after) / len(tests)), np.sqrt(_squares_left(whole, residuals)[0] / freedom)


def _advice(tests: Tests, is_held: bool) -> Message:
    if tests.against:  # There is no other model.
        return Message("Check the values that are held or set" if is_held else "Check the tests")
    words = "Check the values that are held or set, or compare the models" if is_held else "Compare the models"
    return Message(words, COMPARE_MODELS)


def misfit_of(tests: Tests, optimum: StrengthSolution, is_held: bool) -> Misfit | None:
    problem, point = optimum.problem, optimum.problem.point(optimum.model)
    if not tests.strength_kind.has_friction or len(problem.observed) != len(tests):
        return None
    residuals = problem.misfit(point)
    jacobian = problem.gradient(problem.predict, point) if problem.free else np.zeros((len(tests), 0))
    if not np.isfinite(jacobian).all() or not np.isfinite(residuals).all() or tests.measured.min() <= 0:
        return None
    for rival in _RIVALS:
        explained, scatter = _explained(tests, jacobian, residuals, rival) or (0, 0)
        if explained >= rival.least_share * tests.measured.min():
            missed = significant(float(np.sqrt(np.mean(residuals**2))))
            message = Message(
                f"The surface misses the tests by {missed} kPa (RMS), where their own scatter is {scatter:.1f} kPa. ",
                _advice(tests, is_held),
                ".",
            )
            return Misfit(message, bool(explained >= _GRAVE * tests.measured.mean()))
    return None
