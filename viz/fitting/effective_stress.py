"""Whether tests can try a model's χ: where it comes from, and what it must do better than."""

from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.fitting.estimators import joint
from viz.fitting.strength import Fit
from viz.fitting.support import stress_levels
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.models import Linear
from viz.soil.parameters import series_place
from viz.soil.strength import REFERENCE_STRESS, StrengthModel
from viz.soil.tests import Tests, group_levels


def require_effective_stress(model: StrengthModel, tests: Tests) -> None:
    if not tests.strength_kind.knows_pore_pressures:
        raise InputError("These tests are in total stress and measured no suction, so they have no effective stress.")
    if not tests.subset(tests.used | ~tests.used.any()).has_suction or not model.knows_suction:
        raise InputError(
            "No test in use has suction, so there is no χ to try. Draw the saturated line", Remedy(figure="kf"), "."
        )
    if model.envelope == "power":
        raise InputError("χ has no meaning on a curved envelope. Keep it straight", Remedy(envelope="straight"), ".")
    if not model.has_one_phi:
        raise InputError(
            "This model has no χ: its φ′ changes with suction or stress. Choose a model that has one",
            Remedy(model="bishop"),
            Remedy(model="khalili"),
            ".",
        )


def _parameters_of_chi(model: StrengthModel) -> list[str]:
    """Those that leave the saturated line where it is, whatever they are called."""

    def saturated(trial: StrengthModel) -> Array:
        return np.asarray(trial.shear_strength([0, REFERENCE_STRESS], 0))

    nudged = {name: model.with_values({name: 1.01 * value + 0.01}, check=False) for name, value in model.values.items()}
    return [name for name, trial in nudged.items() if np.allclose(saturated(trial), saturated(model), rtol=1e-9)]


@dataclass(frozen=True)
class ChiSource:
    """Of χ's `parameters`, some were `fitted` to the tests. `no_test` says why those cannot disagree, if so."""

    parameters: tuple[str, ...]
    fitted: tuple[str, ...]
    no_test: str = ""


def chi_source(model: StrengthModel, used: Tests, fit: Fit | None) -> ChiSource:
    free, of_chi = list(fit.solution.problem.free) if fit else [], tuple(_parameters_of_chi(model))
    fitted = tuple(name for name in of_chi if name in free)
    levels = group_levels(used.suction)[0]
    # With no saturated test, a fitted c′ takes up one of the suctions.
    is_intercept_free = levels.min() > 0 and len(set(free) - set(of_chi)) > 1
    to_explain = int((levels > 0).sum()) - is_intercept_free
    if to_explain < 1:
        return ChiSource(of_chi, fitted, "the tests have one suction")
    if len(fitted) >= to_explain:
        return ChiSource(of_chi, fitted, "χ is fitted to each suction")
    if sum(name in fitted or series_place(name)[1] > 0 for name in of_chi) >= to_explain:
        return ChiSource(of_chi, fitted, "χ is set for each suction")
    return ChiSource(of_chi, fitted)


def no_test_in_words(source: ChiSource, name: str = "") -> Message:
    return Message(
        f"{name}: this" if name else "This",
        f" is no test of χ, since {source.no_test}: the suctions can be brought onto one line whatever the soil does. "
        "For a test, add suctions, or take χ from the degree of saturation",
        Remedy(model="bishop", saturation="measured"),
        " or from a retention curve.",
        kind="warning",
    )


def line_without_suction(used: Tests, regression: str) -> StrengthModel | None:
    """The best envelope if suction did nothing: what a χ must do better than."""
    if stress_levels(used) < 2:
        return None
    try:
        return joint(used.replace(suction=0.0), regression, Linear(10, 30), ["cohesion", "phi"]).model
    except InputError:
        return None
