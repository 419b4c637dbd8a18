"""Whether a surface misses its tests by more than their scatter, whatever its model and whatever is held."""

from dataclasses import dataclass

import numpy as np

from viz.fitting.estimators import StrengthSolution
from viz.fitting.sample_effects import SampleEffects
from viz.fitting.warnings.shape_of_tests import flexible_columns
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.parameters import significant
from viz.soil.tests import Tests

# The part of the misfit that is not scatter, as a share of the mean strength: enough for a warning, and for a doubt.
_NOTICEABLE, _GRAVE = 0.025, 0.12
_SIGNIFICANCE = 0.002
_LEAST_FREEDOM = 2
_COMPARE = Remedy(model="all").in_python("viz.compare(tests)")
MEAN_MISFITS = Message(
    "The mean misfits the tests, so this cautious line may lie over their true strength in places. Base it on a model "
    "that fits",
    _COMPARE,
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


def misfit_of(tests: Tests, optimum: StrengthSolution, is_held: bool) -> Misfit | None:
    """A lack-of-fit F test: how much of the residuals a flexible surface explains. It must hold whether the scatter is
    equal or grows with strength."""
    from scipy.special import fdtrc

    problem, point = optimum.problem, optimum.problem.point(optimum.model)
    if not tests.strength_kind.has_friction or len(problem.observed) != len(tests):
        return None
    residuals = problem.misfit(point)
    jacobian = problem.gradient(problem.predict, point) if problem.free else np.zeros((len(tests), 0))
    flexible = np.column_stack([jacobian, *flexible_columns(tests)])
    if not np.isfinite(flexible).all() or not np.isfinite(residuals).all():
        return None
    mean = float(np.abs(tests.measured).mean())
    strength = np.maximum(problem.observed + residuals, problem.observed / 2)
    for size in (strength / mean, np.ones(len(tests))):
        design, observed = flexible / size[:, None], residuals / size
        effects = SampleEffects(tests.samples, design, observed)
        design, observed = effects.independent(design), effects.independent(observed)
        (before, fitted), (after, rank) = (
            _squares_left(each, observed) for each in (design[:, : jacobian.shape[1]], design)
        )
        added, freedom = rank - fitted, len(tests) - rank
        if added < 1 or freedom < _LEAST_FREEDOM:
            return None
        if fdtrc(added, freedom, max(before - after, 0) / added / max(after / freedom, 1e-300)) > _SIGNIFICANCE:
            return None
    share = np.sqrt((before - after) / len(tests)) / mean
    if share < _NOTICEABLE:
        return None
    missed = significant(float(np.sqrt(np.mean(residuals**2))))
    scatter = np.sqrt(_squares_left(flexible, residuals)[0] / freedom)
    message = Message(
        f"The surface misses the tests by {missed} kPa (RMS) at best, where their own scatter is {scatter:.1f} kPa. ",
        "Check the values that are held or set, or compare the models" if is_held else "Compare the models",
        _COMPARE,
        ".",
    )
    return Misfit(message, bool(share >= _GRAVE))
