"""Warnings about single parameters, of a strength model or a retention curve."""

import math
from collections.abc import Iterator

from viz.fitting.intervals import Solution
from viz.messages import Message, Remedy
from viz.soil.arrays import Array
from viz.soil.parameters import Parameter
from viz.soil.retention import AIR_ENTRY

# A parameter is weakly determined where the ends of its interval differ by this factor, or by this many degrees.
_WEAK_FACTOR, _WEAK_DEGREES = 4, 30

COHESION_FROM_LABORATORY = Message(
    "One stress cannot give both c′ and φ′. The laboratory took c′ as 0, and so does this fit.", kind="warning"
)


def taken_as_default(name: str, default: float) -> Message:
    """`name` is best given as the model's term for it."""
    return Message("No test has suction, so ", name, f" is not determined. It is taken as {default:g}.", kind="warning")


def air_entry_from_curve(air_entry: float) -> Message:
    return Message(
        AIR_ENTRY.term("air_entry"),
        f" is held at the retention curve's value, {air_entry:.3g} kPa. Release it to fit it to the strengths",
        Remedy(hold={"air_entry": None}),
        ".",
        kind="note",
    )


def parameter_warnings(solution: Solution, suction: Array) -> Iterator[str]:
    """What limits trust in the parameters themselves: no freedom, a bound that holds, a wide interval."""
    problem, freedom = solution.problem, solution.freedom
    if freedom <= 0 and problem.free:
        yield (
            "There are no spare degrees of freedom, so there are no intervals and the fit cannot be checked. "
            "Add a test, or hold a parameter."
        )
    estimates, sides = solution.estimates(), problem.on_bound(problem.point(solution.model))
    is_own = getattr(solution.model, "estimator", "") == "search"
    unbounded = problem.solve(suction, bounded=False).values if (sides < 0).any() and not is_own else {}
    for name, spec, side in zip(problem.free, problem.specs, sides, strict=True):
        value, low, high = estimates[name].value or 0.0, estimates[name].low, estimates[name].high
        term = spec.term(name)
        if name in solution.undetermined:
            yield Message(
                term, " is not determined by the data, so it is given no value. Hold it, or simplify the equation."
            )
        elif side < 0 and spec.scale != "log":
            if is_own:
                yield Message(term, f" is on its bound of {spec.low:g}.")
            elif unbounded[name] < spec.low - 0.005:  # Any less would be written as the bound itself.
                free_value = f"{unbounded[name]:.2f} {spec.unit}".replace(" °", "°").strip()
                yield Message(term, f" is on its bound of {spec.low:g}; unbounded, it would be {free_value}.")
        elif side and name == "exponent":
            yield Message(term, " ran to 1: the tests show no curve, and a straight envelope fits as well.")
        elif side:
            yield Message(term, f" ran to its bound, {spec.show(value)}: the data do not determine it. Hold it.")
        elif freedom > 0 and low is None and solution.rests_on_one_sample(name):
            yield Message(term, " rests on one sample of the pool, so it has no interval. Add samples like it.")
        elif freedom > 0 and (low is None or high is None):
            yield Message(term, " is not determined by the data. Hold it, or test a wider range of suction.")
        elif low is not None and high is not None and _is_weak(spec, low, high, freedom):
            yield Message(term, f" is weakly determined: from {spec.show(low)} to {spec.show(high)} (95%).")


def _is_weak(spec: Parameter, low: float, high: float, freedom: int) -> bool:
    if spec.scale == "log":
        return high - spec.low > _WEAK_FACTOR * (low - spec.low)
    if spec.low == -math.inf and freedom > 1:  # One of a user's own, which has no scale but its value.
        return low < 0 < high
    # With one test to spare, as in the usual set of three, a wide interval is routine and speaks for itself.
    return spec.scale == "tangent" and high - low > _WEAK_DEGREES and freedom > 1
