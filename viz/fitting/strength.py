"""Fit a strength model to tests."""

import contextlib
import dataclasses
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from viz.display import Displayed
from viz.errors import InputError, choose, notices
from viz.fitting import inference, measured_saturation
from viz.fitting.characteristic import Bound, bound_of, characteristic_model, held_as_exact, remarks
from viz.fitting.critical_state import CriticalStateLine, critical_state_line
from viz.fitting.estimators import ESTIMATORS, StrengthSolution, joint
from viz.fitting.intervals import Estimate
from viz.fitting.json_values import json_ready
from viz.fitting.level_support import check_levels
from viz.fitting.levels import Level, fit_levels
from viz.fitting.measured_saturation import CURVE, MEASURED, SATURATIONS
from viz.fitting.outline import outline_model
from viz.fitting.per_test import results_per_test
from viz.fitting.regression import REGRESSIONS, Regression
from viz.fitting.retention import RetentionFit, as_curve
from viz.fitting.sample_effects import SampleEffects
from viz.fitting.solver import Problem, aicc, goodness
from viz.fitting.support import check_support, stress_levels
from viz.fitting.warnings import inferred_suction, strength_fit
from viz.fitting.warnings.doubts import doubted_sample, find_doubts, is_far_from_laboratory
from viz.fitting.warnings.friction import friction_doubts, regressions_far_apart
from viz.fitting.warnings.misfit import MEAN_MISFITS, Misfit, misfit_of
from viz.fitting.warnings.parameters import COHESION_FROM_LABORATORY, air_entry_from_curve, taken_as_default
from viz.fitting.warnings.samples import sample_doubts
from viz.fitting.warnings.surface import surface_doubts
from viz.messages import Message, Remedy, of_kind
from viz.soil import strength
from viz.soil.arrays import Array, Values
from viz.soil.by_wetness import model_against
from viz.soil.models import Linear, chosen_kind
from viz.soil.origin import Origin
from viz.soil.per_level import PerLevel
from viz.soil.retention import RetentionCurve
from viz.soil.soundness import Reach
from viz.soil.strength import StrengthModel
from viz.soil.strength_kinds import UNDRAINED
from viz.soil.tests import Tests

UNDRAINED_STRENGTH = UNDRAINED.names["cohesion"]
P = ParamSpec("P")
T = TypeVar("T")


def _warns_of_its_order(method: Callable[P, T]) -> Callable[P, T]:
    """These take the suction first, and `shear_strength` takes it second. Both orders are released."""

    @wraps(method)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
        if len(arguments) > 2:
            warnings.warn(
                f"{method.__name__} takes (suction, net_stress), the opposite order to shear_strength. Name them: "
                f"fit.{method.__name__}(suction=..., net_stress=...).",
                stacklevel=2,
            )
        return method(*arguments, **keywords)

    return checked


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displayed):
    """A fitted model, with how far to trust it. RMSE, R² and residuals are on the measured quantity.

    `doubts` make its numbers unsafe, and come first among the `warnings`.

    Attributes
    ----------
    model : StrengthModel
        The result.
    tests : Tests
        What it was fitted to.
    regression : {"pq", "deviator"}
        Which misfit of a triaxial test was made least.
    solution : Solution
        What the intervals and bands are worked out from.
    retention : RetentionFit or RetentionCurve or None
        The curve that the model stands on.
    assumptions, notes : tuple of str
        What had to be assumed, and routine facts about the fit.
    sources : dict
        For each parameter that was held without being asked, where its value came from.
    mean : Fit or None
        For a characteristic or typed design envelope, the fit of the mean that it is set against.
    hold : dict
        The values that it was asked to hold.
    bound : Bound or None
        For a characteristic or typed design envelope, the bound on the mean over the range in which it holds.
    """

    model: StrengthModel
    tests: Tests
    regression: str
    solution: StrengthSolution
    retention: RetentionFit | RetentionCurve | None = None
    assumptions: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()
    sources: Mapping[str, str] = dataclasses.field(default_factory=dict)
    mean: "Fit | None" = None
    hold: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    bound: Bound | None = None

    def __repr__(self) -> str:
        return f"<Fit of {self.model!r} to {self.n} {self.tests.kind} tests>"

    @cached_property
    def used(self) -> Tests:
        return self.tests.subset(self.tests.used)

    @property
    def n(self) -> int:
        return len(self.used)

    @property
    def saturation(self) -> str:
        """Where each test's S comes from: "measured" if it is the test's own, or else "curve"."""
        return MEASURED if (self.derived_from or self).model.takes_measured_saturation else CURVE

    def refitted(self, tests: Tests, kind: type[StrengthModel], hold: Mapping[str, Any]) -> "Fit":
        """Another fit, with this one's regression and source of S."""
        saturation = self.saturation if measured_saturation.takes_saturation(kind, hold) else CURVE
        return fit(tests, kind, hold=hold, regression=self.regression, retention=self.retention, saturation=saturation)

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        """Each parameter's `Estimate`, by its name."""
        unknown = {} if self.model.knows_suction else {"phi_b": Estimate(None)}
        return self.solution.estimates() | unknown

    @cached_property
    def levels(self) -> tuple[Level, ...]:
        """The total cohesion and φ′ at each tested suction, from the tests at that suction."""
        return fit_levels(self.used, (self.derived_from or self).model, self.regression)

    @cached_property
    def critical_state_line(self) -> CriticalStateLine | None:
        """Γ and λ in Bishop's stress with the model's χ, for tests at the critical state that have void ratios."""
        return critical_state_line((self.derived_from or self).model, self.used)

    @cached_property
    def residuals(self) -> Array:
        """Measured less predicted deviator or shear stress, in kPa, for every test, used or not.

        A characteristic envelope is not meant to fit the tests, so it has its mean's, and its mean's RMSE and R².
        """
        if self.derived_from:
            return self.derived_from.residuals
        known = self.model.knows_suction | (self.tests.suction <= 0)
        residuals = np.full(len(self.tests), np.nan)
        tests = self.tests.subset(known)
        residuals[known] = tests.measured - Regression(tests, "deviator").predict(self.model)
        return residuals

    @property
    def rmse(self) -> float:
        """The root mean square of the residuals of the tests in use, in kPa."""
        return goodness(self.used.measured, self.residuals[self.tests.used])[0]

    @property
    def r_squared(self) -> float | None:
        """The coefficient of determination, R², of the tests in use."""
        return goodness(self.used.measured, self.residuals[self.tests.used])[1]

    @property
    def aicc(self) -> float | None:
        """Akaike's corrected criterion; lower is better.

        It is taken at the model's least-squares optimum, whichever way it was fitted. A pool's allows for its samples.
        """
        problem, best = self.optimum.problem, self.optimum.model
        point = problem.point(best)
        residuals, jacobian = -problem.misfit(point), problem.gradient(problem.predict, point)
        effects = SampleEffects(self.used.samples, jacobian, residuals)
        if effects.is_pool:
            residuals = effects.residuals(jacobian, residuals)
        return aicc(self.used.measured, residuals, len(problem.free) + effects.is_pool)

    @cached_property
    def optimum(self) -> StrengthSolution:
        """The same model with the least squares of the measured quantity, on which models are ranked."""
        if self.mean:
            return self.mean.optimum
        if self.model.estimator in ("joint", "search"):
            found = self.solution.least_squares
            if found is not self.solution or not Regression(self.used, self.regression).is_pq:
                return found
        try:
            return joint(self.used, "deviator", self.model, self.solution.problem.free)
        except InputError:
            return self.solution

    @property
    def reach(self) -> Reach:
        """How far the surface is meant to hold: as far as the tests go, or a design line's own range."""
        if self.bound:
            return Reach(float(self.bound.stress.max()), float(self.bound.suction.max()))
        return Reach.of(self.used)

    @cached_property
    def doubts(self) -> tuple[Message, ...]:
        """Reasons not to use this fit's numbers. Each is a string."""
        surface = surface_doubts(self.model, self.reach)
        if self.mean:
            is_unsafe = self.mean._misfit and not self.mean.doubts
            return tuple(dict.fromkeys([*self.mean.doubts, *surface, *[MEAN_MISFITS] * bool(is_unsafe)]))

        def refit(tests: Tests) -> StrengthModel:
            return fit(tests, regression=self.regression).model

        def refit_alike(tests: Tests) -> StrengthModel:
            return self.refitted(tests, type(self.model), self.hold).model

        found = find_doubts(self.tests, self.model, self.r_squared, refit)
        unsaturated = inferred_suction.doubts(self.used, self.retention)
        friction = friction_doubts(self.tests, self.regression, self.solution, refit_alike)
        samples = [*_doubted_samples(self.tests, self.regression), *sample_doubts(self.tests, self.model)]
        doubts = [*self.tests.misreadings, *surface, *unsaturated, *found, *friction, *samples]
        # Any other doubt says more of the cause, but for that on the regressions, which takes a misfit for scatter.
        of_regressions = list(regressions_far_apart(self.used, self.regression, self.solution))
        if doubts in ([], of_regressions) and self._misfit and self._misfit.is_grave:
            doubts.insert(0, self._misfit.message)
        return of_kind("doubt", doubts)

    @cached_property
    def _misfit(self) -> Misfit | None:
        if self.model.estimator == "lower bound":  # It is meant to lie under the tests.
            return None
        return misfit_of(self.used, self.optimum, any(value is not None for value in self.hold.values()))

    @cached_property
    def cautions(self) -> tuple[Message, ...]:
        """The warnings that are not doubts."""
        if self.mean:
            return of_kind("warning", [*self.assumptions, *self.mean.cautions])
        misfit = self._misfit.message if self._misfit and not self.doubts else None
        found = strength_fit.review(self.used, self.model, self.regression, self.solution, self.levels, misfit)
        inferred = inferred_suction.cautions(self.tests, self.retention)
        return of_kind("warning", [*inferred, *self.assumptions, *self.model.caveats, *found])

    @property
    def warnings(self) -> tuple[Message, ...]:
        """The doubts, and then the milder cautions. Each is a string."""
        return (*self.doubts, *self.cautions)

    @_warns_of_its_order
    def band(
        self, suction: ArrayLike, net_stress: ArrayLike = 0.0, *, confidence: float = 0.95
    ) -> tuple[Array, Array] | None:
        """The confidence band on the mean strength, or None where there is no interval.

        It is drawn round the fit's own line. `lower_bound` gives the one-sided bound. Both take the suction first,
        where `shear_strength` takes it second, so name them: `fit.band(suction=100, net_stress=50)`.
        """
        if not 0 < confidence < 1:
            raise InputError(f"A confidence is between 0 and 1, such as 0.95, not {confidence!r}.")
        return self.solution.band(lambda model: model.shear_strength(net_stress, suction), confidence)

    @_warns_of_its_order
    def lower_bound(self, suction: ArrayLike, net_stress: ArrayLike = 0.0) -> Array | None:
        """The one-sided 95% bound on the mean strength, in kPa. For a pool it counts samples, and not specimens."""
        band = self.solution.band(lambda model: model.shear_strength(net_stress, suction), 0.9, centred=False)
        return band and band[0]

    @property
    def is_typed(self) -> bool:
        """Whether every value was given, so that nothing is fitted."""
        return not self.solution.problem.free

    @property
    def derived_from(self) -> "Fit | None":
        """The mean fit, if this is its characteristic envelope. A typed design line has a `mean`, but not this."""
        return None if self.is_typed else self.mean

    def of_sample(self, sample: Tests) -> "Fit":
        """One sample's own mean fit, with this fit's model and held values. Values that were all typed are let go.

        A sample that is wholly left out is fitted whole, so that a reader can see why it is.
        """
        mean = self.mean or self
        if sample is self.tests and not mean.is_typed:
            return mean
        tests = sample if sample.used.any() else sample.replace(used=~sample.used)
        hold = {} if mean.is_typed else mean.hold
        return self.refitted(tests, type(mean.model), hold)

    def shear_strength(self, net_stress: ArrayLike, suction: ArrayLike = 0.0) -> Values:
        """The model's strength, with a notice if that is past the tested suctions."""
        highest, lowest = (strength_fit.extrapolation(self.used, float(end(suction))) for end in (np.max, np.min))
        if message := highest or lowest:
            notices.warning(message)
        return self.model.shear_strength(net_stress, suction)

    @cached_property
    def test_results(self) -> list[dict[str, Any]]:
        """Each test's own strength as suction stress, effective stress, χ and φ^b, given the fitted c′ and φ′.

        They are worked back from that strength, and not measured. So strength against `effective_stress` is a perfect
        line for any tests, and is no check of the model.

        Where φ′ changes with suction those terms have no meaning, and are None. A characteristic envelope has its
        mean's, since a cautious φ′ would credit suction with the strength that it gives away.
        """
        if self.derived_from:
            return self.derived_from.test_results
        return results_per_test(self.tests, self.model, self.residuals)

    @property
    def tests_note(self) -> str:
        """What must be said beside `test_results`, if they hold a suction stress, an effective stress and χ."""
        has_them = self.tests.suction.any() and (self.derived_from or self).model.has_one_phi
        return strength.WORKED_BACK_NOTE if has_them else ""

    def to_dict(self) -> dict[str, Any]:
        """One entry of `unsatviz fit --json`."""
        model = self.model
        breaks = {name: getattr(model, name) for name in ("knots", "suctions") if hasattr(model, name)}
        levels = json_ready(self.levels)
        if self.tests.against:  # A level's wetness must not pass for a suction. It is a fraction, as each test's is.
            key, breaks = self.tests.strength_kind.third_axis.key, {}
            levels = [level | {"suction": None, key: round(level["suction"] / 100, 11)} for level in levels]
        return json_ready(
            {
                "name": self.tests.name,
                "kind": self.tests.kind,
                "model": model.name,
                "envelope": model.envelope,
                "equation": model.optional("text"),
                "characteristic": self.derived_from is not None,
                "mean": self.mean and self.mean.parameters,
                "regression": self.regression,
                "saturation": self.saturation,
                "n": self.n,
                "samples": list(dict.fromkeys(self.used.samples)),
                **origin_of(self.tests.origin),
                "parameters": self.parameters,
                **breaks,
                "rmse": self.rmse,
                "r_squared": self.r_squared,
                "aicc": self.aicc,
                "peak_suction": (peak := model.peak_suction()),
                "peak_cohesion": model.shear_strength(0, peak) if peak else None,
                "levels": levels,
                "critical_state_line": self.critical_state_line and self.critical_state_line.to_dict(),
                "tests": self.test_results,
                "tests_note": self.tests_note or None,
                "reported": self.tests.reported,
                "retention": self.retention.to_dict() if isinstance(self.retention, RetentionFit) else None,
                "input": self.tests.notes,
                "undrained": self.tests.undrained,
                "against": self.tests.against or None,
                "suction_inferred": self.tests.is_suction_inferred,
                "notes": self.notes,
                "doubts": self.doubts,
                "warnings": self.warnings,
            }
        )


def origin_of(origin: Origin) -> dict[str, Any]:
    return {"hole": origin.hole or None, "depth": origin.depth, "stratum": origin.stratum or None}


# The page asks again with each change to a pool, and its samples stay the same objects.
@lru_cache(maxsize=512)
def _is_far_from_laboratory(sample: Tests, regression: str) -> bool:
    try:
        return is_far_from_laboratory(sample, fit(sample, regression=regression).model)
    except InputError:
        return False


def _doubted_samples(tests: Tests, regression: str) -> Iterator[Message]:
    for sample in tests.by_sample() if tests.members else ():
        if sample.reported and _is_far_from_laboratory(sample, regression):
            yield doubted_sample(sample.name)


def _undrained_hold(hold: Mapping[str, Any]) -> dict[str, Any]:
    """c_u is the model's cohesion. A cohesion of zero can only have been meant for c′."""
    own = dict(hold)
    if own.get("cohesion") == 0 and not own.get("phi"):
        del own["cohesion"]
    if UNDRAINED_STRENGTH in own:
        own["cohesion"] = own.pop(UNDRAINED_STRENGTH)
    return own


def _follows_laboratory(tests: Tests, free: list[str]) -> bool:
    """Whether tests at one stress, which cannot give both c′ and φ′, come from a laboratory that took c′ as zero."""
    return {"cohesion", "phi"} <= set(free) and tests.reported.get("cohesion") == 0 and stress_levels(tests) == 1


def _design(
    tests: Tests, kind: type[StrengthModel], hold: Mapping[str, Any], *reach: float | None, **options: Any
) -> Fit:
    """A characteristic envelope, or a typed one, set against the mean."""
    given = fit(tests, kind, hold=hold, **options)
    mean = fit(tests, kind, **options) if given.is_typed else given
    bound = bound_of(mean, *reach)
    if not given.is_typed:
        model = characteristic_model(mean, bound)
        equation = Regression(mean.used, "deviator")
        free = [name for name in model.values if name not in hold and name not in tests.strength_kind.held]
        problem: Problem[StrengthModel] = Problem(model, free, equation.predict, equation.observed)
        # With no freedom it has no intervals, which belong to the mean.
        solution = dataclasses.replace(mean.solution, problem=problem, model=model, freedom=0)
        given = dataclasses.replace(mean, model=model, solution=solution)
    notes, warnings = remarks(mean, bound, given.model, given.is_typed)
    if mean.hold:
        free_bound = None
        with contextlib.suppress(InputError):  # The tests may give no fit or no bound unless something is held.
            free_bound = bound_of(fit(tests, kind, **options), *reach)
        warnings += held_as_exact(mean, given.model, free_bound)
    return dataclasses.replace(given, mean=mean, bound=bound, notes=(*notes, *mean.notes), assumptions=tuple(warnings))


def fit(
    tests: Tests,
    model: str | type[StrengthModel] | Callable[..., Any] = "linear",
    *,
    hold: Mapping[str, Any] | None = None,
    regression: str = "pq",
    retention: RetentionFit | RetentionCurve | None = None,
    envelope: str = "straight",
    equation: str | None = None,
    characteristic: bool = False,
    max_stress: float | None = None,
    max_suction: float | None = None,
    saturation: str = "curve",
) -> Fit:
    """Fit a model to triaxial or direct shear tests. `hold` fixes parameters, in kPa and degrees.

    A retention curve fixes the air-entry value; `hold={"air_entry": None}` fits it instead. It also gives the
    suctions of tests that have only a water content or degree of saturation.

    Parameters
    ----------
    tests : Tests
        Triaxial or direct shear tests.
    model : str, class or function
        A name in `viz.MODELS`, a subclass of `StrengthModel`, or a function(sigma, psi, a=START, ...) that gives τ_f.
    hold : dict, optional
        Parameters to fix, in kPa and degrees.
    regression : {"pq", "deviator"}
        For triaxial tests: least squares of q on p, or of the deviator stress on σ3.
    retention : RetentionFit or RetentionCurve, optional
        For the models that stand on one.
    envelope : {"straight", "power"}
        A power envelope is curved in net stress. Its parameter is `exponent`.
    equation : str, optional
        τ_f as typed arithmetic, in place of a model; see `viz.Equation`.
    characteristic : bool
        Give the cautious straight envelope in place of the mean, which is then the fit's `mean`. If every parameter
        is held, they are a design line, which is checked against the bound on the mean.
    max_stress, max_suction : float, optional
        In kPa: how far a characteristic envelope must hold. By default, as far as the tests go.
    saturation : {"curve", "measured"}
        For a model with S in it: whether a test's S is read off the retention curve, or is the test's own. Between
        the tests, the surface takes S from the retention curve, or with none from a curve through the tests' values.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import viz
    >>> round(viz.fit(viz.read("example:triaxial")).model.phi_b, 3)
    13.419
    """
    if not isinstance(tests, Tests):
        raise InputError("fit takes tests: make them with viz.read(...) or viz.Tests(...).")
    choose(regression, REGRESSIONS, "regression")
    is_measured = choose(saturation, SATURATIONS, "source of saturation") == MEASURED
    if not tests.used.any():
        raise InputError("Every test is left out of the fit. Put some back in.")
    tests = inference.with_inferred_suction(tests, retention)
    used = tests.subset(tests.used)
    hold = _undrained_hold(hold or {}) if tests.undrained else hold or {}
    kind = model_against(tests.against, chosen_kind(model, envelope, equation))
    if tests.against and (retention or characteristic or is_measured):
        raise InputError(
            "Tests in total stress have a straight envelope at each level, with no retention curve, measured "
            "saturation or characteristic envelope. Leave that out."
        )
    if isinstance(model, StrengthModel) and not hold:
        notices.warning(
            Message("The model's own values are not used: each is fitted afresh. To keep some", Remedy(hold=...), ".")
        )
    if isinstance(model, StrengthModel) and retention is None:
        retention = model.optional("retention")
    if is_measured:
        measured_saturation.check_saturations(used)
        measured_saturation.check_model(kind, hold)
        retention = retention or measured_saturation.curve_between(used)
    own_curve = (
        inference.measured_curve(used)
        if retention is None and kind.accepts("retention") and "chi" not in hold and not kind.accepts("alpha")
        else None
    )
    retention = retention or own_curve
    if tests.undrained and kind.envelope == "power":
        raise InputError("Undrained tests have a level envelope. Keep it straight", Remedy(envelope="straight"), ".")
    if characteristic:
        options = {"regression": regression, "retention": retention, "saturation": saturation}
        return _design(tests, kind, hold, max_stress, max_suction, **options)
    if max_stress is not None or max_suction is not None:
        raise InputError("A range is for a characteristic envelope. Ask for one", Remedy(characteristic=True), ".")
    curve = as_curve(retention)
    start, free = outline_model(used, kind, hold, curve and curve.between_tests(is_measured))
    assumptions, notes, sources = [], list(of_kind("note", inferred_suction.notes(used))), {}
    if own_curve:
        assumptions.append(inference.measured_curve_in_words(own_curve))
    if is_measured and retention:
        assumptions.append(measured_saturation.surface_in_words(used, retention))
    if not used.has_suction:
        for name in sorted(set(free) & start.defaults().keys()):
            default = start.defaults()[name]
            if default is None and not isinstance(start, Linear):
                continue
            start = start.with_values({name: default})
            free.remove(name)
            if default is not None and not used.undrained:
                assumptions.append(taken_as_default(start.term_of(name), default))
    if "cohesion" not in hold and _follows_laboratory(used, free):
        start = start.with_values({"cohesion": 0.0})
        free.remove("cohesion")
        sources["cohesion"] = "the laboratory"
        assumptions.append(COHESION_FROM_LABORATORY)
    if "air_entry" in start.values and "air_entry" not in {*free, *hold}:
        sources["air_entry"] = "the retention curve"
        notes.append(air_entry_from_curve(start.values["air_entry"]))
    if isinstance(start, PerLevel):
        check_levels(used, start, free, regression)
    else:
        check_support(used, start, free)
    solution = ESTIMATORS[start.estimator](used, regression, start, free)
    found = solution.model.with_values({})
    return Fit(
        model=found,
        tests=tests,
        regression=regression,
        solution=solution,
        retention=retention,
        assumptions=tuple(assumptions),
        notes=tuple(notes),
        sources=sources,
        hold=hold,
    )
