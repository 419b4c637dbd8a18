"""Doubts, warnings and notes about tests that give a water content or degree of saturation, and no suction."""

from collections.abc import Iterator

import numpy as np

from viz.fitting.inference import (
    WATER_ERROR,
    Retention,
    Wetness,
    curve_of,
    dry_end,
    is_of_saturation,
    lacks_suction,
    mismatch,
    needs_no_suction,
    on_the_curve,
    water_bases,
    wetness_of,
)
from viz.fitting.retention import RetentionFit
from viz.messages import Blank, Message, Remedy
from viz.soil.names import first_few
from viz.soil.retention import GIVE_A_CURVE
from viz.soil.terms import C_U
from viz.soil.tests import Tests, group_levels

_OR_AS_SATURATED = Message(", or say that the tests were saturated", Remedy(columns={"suction": "none"}), ".")


def _span(wetness: Wetness) -> str:
    ends = dict.fromkeys(f"{100 * end(wetness.values):.3g}%" for end in (np.nanmin, np.nanmax))
    return f"a {wetness.name} of {' to '.join(ends)}"


def _is_taken_as_saturated(tests: Tests) -> bool:
    return lacks_suction(tests) and not tests.is_suction_inferred and not needs_no_suction(tests)


def doubts(tests: Tests, retention: Retention | None) -> Iterator[str]:
    if _is_taken_as_saturated(tests):
        yield _fitted_as_saturated(tests, retention)
    elif not tests.is_suction_inferred:  # One sample's pore pressures or saturation say nothing of another's.
        names = [sample.name for sample in tests.by_sample() if _is_taken_as_saturated(sample)]
        if names:
            leave_out = Remedy(leave_out=names[0]).in_python(f"tests.without({names[0]!r})")
            yield Message(
                f"The pool holds unsaturated tests with no suction, in {first_few(names, 5)}. They are fitted as if "
                "saturated, so c′ may hold strength that suction gave. Leave them out",
                leave_out,
                ".",
            )


def _fitted_as_saturated(tests: Tests, retention: Retention | None) -> Message:
    wetness = wetness_of(tests)
    assert wetness is not None
    doubt = (
        f"The tests have {_span(wetness)} and no suction, and are fitted as if saturated, so c′ may hold strength "
        "that suction gave."
    )
    why = mismatch(tests, wetness, retention) if retention else ""
    # Tests at one suction cannot tell c′ from what that suction adds.
    is_one_level = len(group_levels(wetness.values[np.isfinite(wetness.values)])[0]) == 1
    hold = Message(" and hold c′", Remedy(hold={"cohesion": Blank("KPA")})) if is_one_level else ""
    against = Remedy(against="saturation" if wetness.is_saturation else "water-content")
    in_total_stress = "" if is_one_level else Message(f", or fit each {wetness.name} in total stress", against)
    remedy = Message(
        "Give a retention curve of the same kind to read their suctions off",
        GIVE_A_CURVE,
        hold,
        in_total_stress,
        _OR_AS_SATURATED,
    )
    return Message.joined(filter(None, [doubt, why, remedy]))


def notes(tests: Tests) -> Iterator[str]:
    wetness = wetness_of(tests)
    if wetness and needs_no_suction(tests) and not (tests.undrained and wetness.is_saturation):
        how = "in total stress" if tests.undrained else "as saturated, with their measured pore pressures"
        yield f"The {wetness.name} is not used: the tests are fitted {how}."


def cautions(tests: Tests, retention: Retention | None) -> Iterator[str]:
    wetness = wetness_of(tests)
    if wetness and tests.undrained and wetness.is_saturation:
        yield Message(
            f"The tests have {_span(wetness)}. Unsaturated soil gains undrained strength with confining stress, so "
            "use ",
            C_U,
            " only near the tested stresses",
            _OR_AS_SATURATED,
        )
    if not (wetness and tests.is_suction_inferred):
        return
    branch = retention.data.branch if isinstance(retention, RetentionFit) else None
    yield (
        f"The suctions were not measured: they are inferred from each test's {wetness.name} and the "
        f"{branch or 'retention'} curve. The intervals leave out the curve's own error."
    )
    if retention is not None:
        yield from _reading_cautions(tests, wetness, retention)


def _reading_cautions(tests: Tests, wetness: Wetness, retention: Retention) -> Iterator[str]:
    if not wetness.is_saturation and not all(water_bases(tests, retention)):
        yield (
            "The water contents of the tests and of the retention curve must be of one kind, and their headers do not "
            "both say which. Check that both are gravimetric, or both volumetric."
        )
    if wetness.is_saturation and not is_of_saturation(retention):
        yield "The degree of saturation is taken as the curve's θ/θ_s, which holds for a soil that does not shrink."
    curve, water, end = curve_of(retention), on_the_curve(wetness, retention), dry_end(retention)
    wettest = curve.water_content(0)
    is_wet, is_off = water >= wettest, ~(water >= curve.water_content(end))
    wetter, drier = (curve.suction_at(water + side * WATER_ERROR * wettest) for side in (1, -1))
    measured = retention.data.suction.max() if isinstance(retention, RetentionFit) else np.inf
    findings = (
        (water > wettest * (1 + 1e-6), "Wetter than the retention curve at zero suction, and so taken as saturated"),
        (is_off, "Left out, and drawn at an end of the retention curve for want of a suction"),
        (~is_off & (tests.suction > measured), "Past the retention curve's last point, and so extrapolated"),
        (
            ~is_wet & ~is_off & (drier > 4 * wetter),
            "On a level part of the retention curve, where a small error in wetness moves the suction by a factor of "
            "two or more",
        ),
    )
    for found, what in findings:
        if names := [tests.names[index] for index in np.flatnonzero(found)]:
            yield f"{what}: {first_few(names, 5)}."
