"""Doubts about how strength rises with stress. Each asks the tests and the fitted surface, and never which model."""

from collections.abc import Callable, Iterator

import numpy as np

from viz.errors import InputError
from viz.fitting.estimators import StrengthSolution
from viz.fitting.regression import REGRESSION_TERMS, Regression
from viz.fitting.warnings.shape_of_tests import bend_down_with_stress, pulling_test
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import Array, atan
from viz.soil.power import POWER_SUFFIX, with_power_envelope
from viz.soil.strength import REFERENCE_STRESS, StrengthModel
from viz.soil.tests import Tests, group_levels

# No soil's effective friction angle lies outside these, the residual angles of plastic clays included.
_LOWEST_PHI, _HIGHEST_PHI = 5.0, 65.0
# In degrees. docs/reference/validation.md gives the false alarms at these limits.
_REGRESSION_GAP = 3.0
_PULL_GAP = 3.0
# A surface is straight if it leaves its chord by less than this share of its strength.
_STRAIGHT = 1e-3
_ON_A_CURVE = (
    "The tests lie on a curve against stress, so this straight envelope overstates the strength at low stress, where "
    "shallow slides happen."
)

Refit = Callable[[Tests], StrengthModel]


def friction_doubts(tests: Tests, regression: str, solution: StrengthSolution, refit: Refit) -> Iterator[str]:
    """`refit` fits other tests with the same model and held values."""
    if not tests.strength_kind.has_friction:
        return
    used, model = tests.subset(tests.used), solution.model
    yield from _unlikely_friction(used, model)
    yield from _curved_in_stress(used, solution)
    if solution.problem.free:
        yield from _one_test_pulls(tests, regression, model, refit)
        yield from regressions_far_apart(used, regression, solution)


def _suctions(tests: Tests, model: StrengthModel) -> Array:
    """Where φ′ is looked at: at each tested suction, if it may change with suction."""
    if model.has_one_phi:
        return np.zeros(1)
    return np.array(model.kinks) if model.is_straight else np.unique(np.maximum(group_levels(tests.suction)[0], 0))


def _angles(model: StrengthModel, suctions: Array) -> Array:
    """φ′ as the surface has it, whatever its parameters are called. On a curve it is the secant angle to 100 kPa."""
    rise = model.shear_strength(REFERENCE_STRESS, suctions) - model.shear_strength(0, suctions)
    return np.asarray(atan(rise / REFERENCE_STRESS)).round(9)


def _phi(tests: Tests) -> str:
    return tests.strength_kind.texts["phi"]


def _where(tests: Tests, angles: Array, suctions: Array, place: int) -> str:
    return f" at {tests.strength_kind.third_axis.at(suctions[place])}" if np.ptp(angles) > 1e-6 else ""


def _widest_gap(tests: Tests, model: StrengthModel, other: StrengthModel) -> tuple[float, float, str]:
    """The two surfaces' φ′ where they differ most, and words that say where that is."""
    suctions = _suctions(tests, model)
    ours, theirs = _angles(model, suctions), _angles(other, suctions)
    place = int(np.argmax(np.abs(ours - theirs)))
    return float(ours[place]), float(theirs[place]), _where(tests, ours, suctions, place)


def _unlikely_friction(tests: Tests, model: StrengthModel) -> Iterator[str]:
    suctions = _suctions(tests, model)
    angles = _angles(model, suctions)
    lowest, highest = int(np.argmin(angles)), int(np.argmax(angles))
    if angles[lowest] < _LOWEST_PHI and tests.strength_kind.knows_pore_pressures:
        yield Message(
            f"φ′ is {angles[lowest]:.1f}°{_where(tests, angles, suctions, lowest)}, too near zero for an effective "
            "friction angle. Check the stresses and pore pressures, and whether the tests were undrained, in total "
            "stress",
            Remedy(undrained=True),
            ".",
        )
    if angles[highest] > _HIGHEST_PHI:
        yield (
            f"{_phi(tests)} is {angles[highest]:.1f}°{_where(tests, angles, suctions, highest)}, too steep for a soil. "
            "Check the columns and their units."
        )


def unlikely_typed_friction(model: StrengthModel) -> Iterator[str]:
    """With no tests, an angle of exactly zero is meant: it is an undrained strength."""
    angle = float(_angles(model, np.zeros(1))[0])
    if 0 < angle < _LOWEST_PHI or angle > _HIGHEST_PHI:
        yield f"φ′ is {angle:.2g}°, which no soil has in effective stress. Check the value: angles are in degrees."


def regressions_differ(tests: Tests, solution: StrengthSolution, least_gap: float) -> Iterator[Message]:
    """For a `pq` fit of any surface, whatever its parameters are called."""
    on_p, on_sigma3, where = _widest_gap(tests, solution.model, solution.least_squares.model)
    if abs(on_p - on_sigma3) > least_gap:
        pq, deviator = REGRESSION_TERMS["pq"], REGRESSION_TERMS["deviator"]
        yield Message(
            "The two regressions disagree: ",
            pq,
            f" gives {_phi(tests)} {on_p:.1f}°{where}; ",
            deviator,
            f" gives {on_sigma3:.1f}°.",
        )


def _is_straight_over(tests: Tests, model: StrengthModel) -> bool:
    highest = (tests.p if tests.is_triaxial else tests.confining).max()
    suctions = np.maximum(group_levels(tests.suction)[0], 0) * model.knows_suction
    strength = model.shear_strength(np.linspace(0, highest, 5)[:, None], suctions)
    return bool(np.abs(strength - np.linspace(strength[0], strength[-1], 5)).max() <= _STRAIGHT * strength.max())


def _free_model(tests: Tests) -> str:
    """The model that assumes least of what suction adds."""
    return "piecewise" if tests.has_suction else "linear"


def _curved_envelope(tests: Tests, solution: StrengthSolution) -> Remedy:
    model = solution.model
    another = Remedy(model=_free_model(tests), envelope="power")
    if model.envelope == "power":
        return another if "exponent" in solution.problem.free else Remedy(hold={"exponent": None})
    try:
        with_power_envelope(type(model))
    except InputError:
        return another
    return Remedy(envelope="power")


def _curved_in_stress(tests: Tests, solution: StrengthSolution) -> Iterator[Message]:
    model = solution.model
    is_best_curve = model.key == f"{_free_model(tests)}{POWER_SUFFIX}" and "exponent" in solution.problem.free
    if not is_best_curve and _is_straight_over(tests, model) and bend_down_with_stress(tests):
        if not tests.strength_kind.is_against_suction:  # Each level has a straight line, and there is no other model.
            yield Message(_ON_A_CURVE, " Use it only within the tested stresses.")
            return
        remedy = _curved_envelope(tests, solution)
        yield Message(
            _ON_A_CURVE,
            " Fit a curved one",
            " in place of this model or equation" if "model" in remedy.options else "",
            remedy,
            ".",
        )


def _one_test_pulls(tests: Tests, regression: str, model: StrengthModel, refit: Refit) -> Iterator[Message]:
    used = tests.subset(tests.used)
    if (among_used := pulling_test(used, regression)) is None:
        return
    place = int(np.flatnonzero(tests.used)[among_used])
    try:
        with_it, without, where = _widest_gap(used, model, refit(tests.without(place)))
    except InputError:
        return
    if not abs(with_it - without) > _PULL_GAP:
        return
    name = tests.names[place]
    called = f"Test {name}" if name.isdecimal() else name
    if name.strip() and tests.places_of(name) == [place]:
        remedy = Message(Remedy(leave_out=name).in_python(f"tests.without({name!r})"))
    else:  # Its name would leave out other tests too.
        called += f" (row {tests.rows[place]})" if tests.rows else f" (number {place + 1})"
        remedy = Message(", under a name of its own")
    yield Message(
        f"{called} alone moves {_phi(tests)}{where} from {without:.1f}° to {with_it:.1f}°. Check it, or leave it out",
        remedy,
        ".",
    )


def regressions_far_apart(tests: Tests, regression: str, solution: StrengthSolution) -> Iterator[Message]:
    """Only `pq` is doubted, since it is the one that scatter biases."""
    if not Regression(tests, regression).is_pq:
        return
    on_p, on_sigma3, where = _widest_gap(tests, solution.model, solution.least_squares.model)
    if not abs(on_p - on_sigma3) > _REGRESSION_GAP:
        return
    hold = Message(f", or hold {_phi(tests)} at a value from other tests", Remedy(hold={"phi": Blank("DEGREES")}))
    yield Message(
        f"{_phi(tests)}{where} depends on the regression: ",
        REGRESSION_TERMS["pq"],
        f" gives {on_p:.1f}° and ",
        REGRESSION_TERMS["deviator"],
        f" gives {on_sigma3:.1f}°. The scatter is large beside the range of confining stress, which biases the first. "
        "Use the second",
        Remedy(regression="deviator"),
        hold if solution.model.accepts("phi") else "",
        ".",
    )
