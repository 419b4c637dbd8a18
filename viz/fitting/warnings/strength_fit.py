"""Warnings about how a strength model suits its tests."""

from collections.abc import Iterator, Sequence

import numpy as np

from viz.errors import InputError
from viz.fitting.estimators import ESTIMATORS, StrengthSolution
from viz.fitting.levels import Level
from viz.fitting.regression import REGRESSION_TERMS, Regression
from viz.fitting.sample_effects import SampleEffects
from viz.fitting.warnings.friction import regressions_differ, regressions_far_apart
from viz.fitting.warnings.misfit import COMPARE_MODELS
from viz.fitting.warnings.parameters import parameter_warnings
from viz.fitting.warnings.shape_of_tests import MATERIAL_SHARE, SIGNIFICANCE, chance, unexplained
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import Array, cos, ratio, sin, tan
from viz.soil.parameters import series_place
from viz.soil.paths import invariants
from viz.soil.strength import StrengthModel
from viz.soil.terms import KF
from viz.soil.tests import BY_FILE, Tests, group_levels, is_scattered

# Differences smaller than these are within the scatter of good tests, however significant they are.
_REGRESSION_GAP = 1.0
_PHI_DRIFT = 3.0
_CHI_SLACK = 0.02
_UNDRAINED_SPREAD = 1.25
_PATH_OVERSHOOT = 0.08
_FEW_SAMPLES = 4
_MOST_SOILS_NAMED = 6


def review(
    tests: Tests,
    model: StrengthModel,
    regression: str,
    solution: StrengthSolution,
    levels: Sequence[Level],
    misfit: Message | None = None,
) -> list[str]:
    """`misfit` is told unless a warning here says in what way the surface misfits."""
    against_suction = [*_curvature(tests, model), *_trend(tests, solution)]
    return [
        *_several_soils(tests),
        *_few_samples(tests),
        # One specimen is the usual test of undrained strength.
        *(
            ()
            if tests.undrained and len(tests) == 1
            else map(tests.strength_kind.worded, parameter_warnings(solution, tests.suction))
        ),
        *(_too_much_from_suction(tests, model) if model.has_one_phi else ()),
        *(_phi_drift(levels) if model.has_one_phi else ()),
        *(against_suction or filter(None, [misfit])),
        *_regressions_differ(tests, model, regression, solution),
        *_outlier(tests, solution),
        *_untested_saturation(tests, solution),
        *_sloping_undrained(tests),
        *_paths_past_the_line(tests, model),
    ]


def extrapolation(tests: Tests, suction: float) -> Message | None:
    axis, tested = tests.strength_kind.third_axis, tests.suction[tests.used]
    if suction > tested.max() * 1.001:
        limit = f"reach only {axis.show(tested.max())}"
    elif suction < tested.min() * 0.999 and not axis.starts_at_zero:
        limit = f"start at {axis.show(tested.min())}"
    else:
        return None
    level = "" if axis.starts_at_zero else " It is given the nearest level's strength, and wetter soil is weaker."
    text = f"A {axis.name} of {axis.show(suction)} is an extrapolation: the tests {limit}."
    return Message(text, level, kind="warning")


def _several_soils(tests: Tests) -> Iterator[str]:
    if tests.soils:
        column, soils = tests.soils
        named = ", ".join(soils[:_MOST_SOILS_NAMED])
        if len(soils) > _MOST_SOILS_NAMED:
            named += ", and others"
        if column == BY_FILE:
            yield Message(
                f"The files' names fall into {len(soils)} series, {named}, which are fitted as one. If they are "
                "different soils, split them",
                Remedy(by=column),
                ".",
            )
        else:
            yield Message(
                f"These tests are of {len(soils)} soils, {named}, and are fitted as one. Split them",
                Remedy(by=column),
                ".",
            )


def _few_samples(tests: Tests) -> Iterator[str]:
    if tests.sample_count == 1:
        yield "Only one sample of the pool is in use, so the intervals say nothing of the scatter between samples."
    elif 1 < tests.sample_count < _FEW_SAMPLES:
        yield f"The pool has only {tests.sample_count} samples. Its intervals allow for that, and so are wide."


def _too_much_from_suction(tests: Tests, model: StrengthModel) -> Iterator[str]:
    suction, index = group_levels(tests.suction)
    cohesion, counts = tests.total_cohesion(model.phi), np.bincount(index)
    added = np.bincount(index, cohesion) / counts - model.cohesion
    full = np.maximum(suction, 0) * tan(model.phi)
    # At low suction a little scatter moves χ a long way, which is no cause for alarm.
    scatter = np.std(cohesion - model.at_tests(tests.saturation).total_cohesion(tests.suction))
    slack = _CHI_SLACK * full + 2 * scatter / np.sqrt(counts)
    chi, outside = ratio(added, full), (full > 0) & ((added < -slack) | (added > full + slack))
    typed = [value for name, value in model.values.items() if name.startswith("chi") and not -0.001 <= value <= 1.001]
    if typed and not outside.any():
        yield f"χ is {typed[0]:.2f}, outside 0 to 1. Check c′ and the tests."
    if outside.any():
        cases = [f"{c:.2f} at {s:g} kPa" for c, s in zip(chi[outside], suction[outside], strict=True)]
        more = f" and at {len(cases) - 3} more suctions" if len(cases) > 3 else ""
        yield f"The tests give χ outside 0 to 1: {', '.join(cases[:3])}{more}. Check c′ and those tests."


def _phi_drift(levels: Sequence[Level]) -> Iterator[str]:
    own = sorted((level for level in levels if level.own_phi), key=lambda level: level.phi)
    scattered = is_scattered(np.array([level.suction for level in levels]), np.array([level.n for level in levels]))
    if len(own) > 1 and own[-1].phi - own[0].phi > _PHI_DRIFT and not scattered:
        yield Message(
            f"φ′ changes between suction levels, from {own[0].phi:.1f}° at {own[0].suction:g} kPa to "
            f"{own[-1].phi:.1f}° at {own[-1].suction:g} kPa. The model takes one φ′ for all. With few tests at "
            "a level, scatter alone can do this. If the change is real, give each level its own φ′",
            Remedy(model="per-level"),
            ".",
        )


def _is_plane(tests: Tests, model: StrengthModel) -> bool:
    """Whether it is the linear model, or an equation that says the same."""
    if model.estimator != "search":
        return model.key == "linear"
    stress, suction = np.meshgrid(*(np.linspace(0, each.max(), 4) for each in (tests.confining, tests.suction)))
    strength = model.shear_strength(stress, suction)
    return bool(np.ptp(strength[:, 0]) and all(np.allclose(np.diff(strength, 2, axis), 0) for axis in (0, 1)))


def _curvature(tests: Tests, model: StrengthModel) -> Iterator[str]:
    if not _is_plane(tests, model) or len(np.unique(tests.suction)) < 3 or not tests.has_suction:
        return
    observed, suction = tests.measured, np.maximum(tests.suction, 0)
    plane = (np.ones(len(tests)), Regression(tests, "deviator").stress, suction)
    trials = [unexplained(tests, observed, plane, bend) for bend in (suction**2, np.sqrt(suction))]
    flat, curved, freedom = min(trials, key=lambda trial: trial[1] / (trial[0] or 1))
    if freedom < 0 or np.sqrt(max(flat - curved, 0) / len(tests)) < MATERIAL_SHARE * observed.mean():
        return
    if freedom == 0 or chance(flat, curved, freedom) < SIGNIFICANCE:
        yield Message(
            f"The envelope {'may be' if freedom == 0 else 'is'} curved against suction, and a plane misfits it. "
            "Compare the curved models",
            COMPARE_MODELS,
            ".",
        )


def _trend(tests: Tests, solution: StrengthSolution) -> Iterator[str]:
    """Where a held value or a retention curve fixes what suction adds, the tests may plainly disagree."""
    problem, model = solution.problem, solution.model
    if not tests.has_suction or not model.knows_suction or set(problem.free) - {"cohesion", "phi"} or not problem.free:
        return
    misfit, level = problem.misfit(problem.point(model)), (np.ones(len(tests)), Regression(tests, "deviator").stress)
    flat, sloping, freedom = unexplained(tests, misfit, level, tests.suction)
    is_material = np.sqrt(max(flat - sloping, 0) / len(tests)) > 2 * MATERIAL_SHARE * tests.measured.mean()
    if is_material and freedom > 0 and chance(flat, sloping, freedom) < SIGNIFICANCE:
        yield Message(
            "The residuals run with suction, so the model misfits what suction adds. Check the held values and any "
            "retention curve, or compare the models",
            COMPARE_MODELS,
            ".",
        )


def _regressions_differ(
    tests: Tests, model: StrengthModel, regression: str, solution: StrengthSolution
) -> Iterator[str]:
    if not tests.is_triaxial or any(regressions_far_apart(tests, regression, solution)):
        return
    if model.estimator == "search":
        yield from regressions_differ(tests, solution, _REGRESSION_GAP) if regression == "pq" else ()
        return
    fitted = [name for name in solution.problem.free if series_place(name)[0] == "phi"]
    if not fitted:
        return
    other = "deviator" if regression == "pq" else "pq"
    used_term, other_term = REGRESSION_TERMS[regression], REGRESSION_TERMS[other]
    try:
        second = ESTIMATORS[model.estimator](tests, other, model, solution.problem.free).model
    except InputError:
        yield Message(
            "The ",
            other_term,
            " regression gives no answer for these tests. They may be too scattered to fix ",
            tests.strength_kind.texts["phi"],
            ".",
        )
        return
    # Of several angles, the one that the regressions differ on most speaks for all.
    phi = max(fitted, key=lambda name: abs(model.values[name] - second.values[name]))
    shown = [name for name in (phi.replace("phi", "cohesion"), phi, "phi_b") if name in model.values]
    if max(abs(model.values[name] - second.values[name]) for name in shown[1:]) > _REGRESSION_GAP:
        ours, theirs = (tests.strength_kind.worded(_values_of(each, shown)) for each in (model, second))
        on_p, on_sigma3 = (model, second) if regression == "pq" else (second, model)
        overstates = Message(
            " On scattered tests ", REGRESSION_TERMS["pq"], f" tends to overstate {tests.strength_kind.texts['phi']}."
        )
        why = overstates if on_p.values[phi] > on_sigma3.values[phi] else ""
        both = Message(used_term, " gives ", ours, "; ", other_term, " gives ", theirs)
        yield Message("The two regressions disagree: ", both, ".", why)


def _values_of(model: StrengthModel, names: Sequence[str]) -> Message:
    each = (Message(model.term_of(name), " ", model.specs[name].show(model.values[name])) for name in names)
    return Message.joined(each, ", ")


def _studentised(jacobian: Array, misfit: Array, freedom: int) -> Array:
    """Each test's misfit over the scatter of the others, in the regression that `jacobian` linearises."""
    inverse = np.linalg.pinv(jacobian)
    misfit, spare = misfit - jacobian @ (inverse @ misfit), 1 - np.einsum("ij,ji->i", jacobian, inverse)
    removed = np.where(spare > 1e-6, misfit**2 / np.maximum(spare, 1e-6), 0)
    return np.sqrt(removed / np.maximum((np.sum(misfit**2) - removed) / freedom, 1e-30))


def _outlier(tests: Tests, solution: StrengthSolution) -> Iterator[str]:
    """A test past a Bonferroni limit, whether the scatter is equal or grows with strength."""
    problem, freedom = solution.problem, solution.freedom - 1
    if freedom < 2 or solution.model.estimator not in ("joint", "search") or not np.isfinite(solution.influence).all():
        return
    from scipy.special import stdtrit

    point = problem.point(solution.model)
    misfit, jacobian = problem.misfit(point), problem.gradient(problem.predict, point)
    strength = np.maximum(problem.observed + misfit, 0.05 * problem.observed.max())
    by_law = []
    for size in (np.ones(len(tests)), strength):
        design, own = jacobian / size[:, None], misfit / size
        effects = SampleEffects(tests.samples, design, own)
        by_law.append(_studentised(effects.independent(design), effects.independent(own), freedom))
    scores = np.min(by_law, axis=0)
    worst = int(np.argmax(scores))
    material = abs(misfit[worst]) > 3 * MATERIAL_SHARE * problem.observed[worst]
    if material and scores[worst] > stdtrit(freedom, 1 - SIGNIFICANCE / len(tests)):
        side = "weaker" if misfit[worst] > 0 else "stronger"
        yield f"{tests.names[worst]} is an outlier, much {side} than the others predict. Check it, or leave it out."


def _untested_saturation(tests: Tests, solution: StrengthSolution) -> Iterator[str]:
    free = solution.problem.free
    # A model with no level at zero suction says so itself.
    is_fitted = "cohesion" in free or ("cohesion_1" in free and 0 in solution.model.kinks)
    if free and solution.model.estimator == "search":  # An equation's intercept may have any name.
        problem = solution.problem
        moves = problem.gradient(lambda model: np.atleast_1d(model.shear_strength(0, 0)), problem.point(solution.model))
        is_fitted = bool(np.nan_to_num(moves).any())
    if is_fitted and tests.strength_kind.is_against_suction and (lowest := tests.suction.min()) > 0:
        yield f"No test is saturated, so c′ is an extrapolation from suctions of {lowest:g} kPa and more."


def _sloping_undrained(tests: Tests) -> Iterator[str]:
    least, most = tests.greatest_shear.min(), tests.greatest_shear.max()
    if tests.undrained and most > _UNDRAINED_SPREAD * least:
        yield (
            f"The undrained strength runs from {least:.3g} to {most:.3g} kPa, so one level envelope "
            "fits poorly. The specimens may differ, or may not be saturated."
        )


def _paths_past_the_line(tests: Tests, model: StrengthModel) -> Iterator[str]:
    """The stress ratio can peak well before the deviator stress does, or long after."""
    if tests.is_critical:  # A dense soil passes over its critical state line on the way to its peak.
        return
    angles = np.broadcast_to(tests.angles_on(model), len(tests))
    for path, phi, cohesion in zip(tests.paths, angles, tests.total_cohesion(angles), strict=False):
        p, q = invariants(path.radial, path.deviator)
        beyond = np.abs(q) - p * sin(phi) - max(cohesion, model.cohesion) * cos(phi)
        if tests.strength_kind.has_friction and beyond.max() > _PATH_OVERSHOOT * abs(q[path.failure]):
            yield Message(
                f"The stress path of {path.name} passes well over the ",
                KF,
                " line: the envelope is too low for part of that test. Another rule for failure "
                f"may move {' and '.join(tests.strength_kind.texts.values())} either way",
                Remedy(failure=Blank("RULE")),
                ".",
            )
            return
