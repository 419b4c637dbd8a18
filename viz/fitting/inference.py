"""Tests with a water content or degree of saturation and no suction: what a retention curve makes of them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.fitting.retention import RetentionFit, as_curve
from viz.soil.arrays import MAX_SUCTION, Array
from viz.soil.names import first_few
from viz.soil.retention import RetentionCurve
from viz.soil.tests import Tests

Retention = RetentionFit | RetentionCurve

_SATURATED = 0.95
# A curve is trusted to this many times its highest measured suction.
_REACH = 2.0
# A specimen may be this much wetter than the curve's saturated soil, and still be of that soil.
_WETTER = 1.15
# A usual error of measurement, as a share of the saturated value.
_SCATTER = 0.01
_AS_SATURATED = "say that the tests were saturated (--column suction=none)"


@dataclass(frozen=True)
class _Wetness:
    """What the tests give in place of suction."""

    values: Array
    is_saturation: bool

    @property
    def name(self) -> str:
        return "degree of saturation" if self.is_saturation else "water content"


def _wetness(tests: Tests) -> _Wetness | None:
    """None where the suction was measured, or nothing suggests that there was any."""
    if tests.has_suction and not tests.is_suction_inferred:
        return None
    saturations, waters = np.isfinite(tests.saturation), np.isfinite(tests.water_content)
    if saturations.any() and (tests.saturation[saturations] >= _SATURATED).all():
        return None
    # A degree of saturation suits every curve, so it is preferred.
    if saturations.any() and saturations.sum() >= waters.sum():
        return _Wetness(tests.saturation, True)
    return _Wetness(tests.water_content, False) if waters.any() else None


def lacks_suction(tests: Tests) -> bool:
    return _wetness(tests) is not None


def _needs_no_suction(tests: Tests) -> bool:
    """Total stresses need none, and a measured pore pressure already gives the effective ones."""
    return tests.undrained or bool(np.isfinite([tests.pore_pressure, tests.excess_pore_pressure]).any())


def _bases(tests: Tests, retention: Retention) -> tuple[str, str]:
    """Whether the tests' water content, and the curve's, is gravimetric or volumetric; "" where that is not known."""
    return tests.water_basis, retention.data.basis if isinstance(retention, RetentionFit) else ""


def _is_of_saturation(retention: Retention) -> bool:
    return retention.data.is_saturation if isinstance(retention, RetentionFit) else retention.water_content(0) == 1


def _mismatch(tests: Tests, wetness: _Wetness, retention: Retention) -> str:
    """Why the curve cannot be used, if it cannot."""
    if wetness.is_saturation:
        return ""
    if _is_of_saturation(retention):
        return "The retention curve is of degree of saturation, which a water content cannot be read on."
    ours, theirs = _bases(tests, retention)
    return f"It is {ours} and the retention curve's is {theirs}." if ours and theirs and ours != theirs else ""


def _curve_of(retention: Retention) -> RetentionCurve:
    curve = as_curve(retention)
    assert curve is not None
    return curve


def _on_the_curve(wetness: _Wetness, retention: Retention) -> Array:
    """The values in the curve's own measure. A degree of saturation is θ/θ_s on a curve of water content."""
    is_scaled = wetness.is_saturation and not _is_of_saturation(retention)
    return wetness.values * (_curve_of(retention).water_content(0) if is_scaled else 1)


def _dry_end(retention: Retention) -> float:
    """The highest suction that can be read off a curve."""
    if isinstance(retention, RetentionFit):
        return min(_REACH * float(retention.data.suction.max()), MAX_SUCTION)
    wet, dry = retention.water_content([0, MAX_SUCTION])
    return float(retention.suction_at(dry + _SCATTER * (wet - dry)))


def with_inferred_suction(tests: Tests, retention: Retention | None) -> Tests:
    """The tests with their suctions read off the curve, if they lack them and it is of their kind; else as they are."""
    curve, wetness = as_curve(retention), _wetness(tests)
    if retention is None or curve is None or wetness is None:
        return tests
    if _needs_no_suction(tests) or _mismatch(tests, wetness, retention):
        return tests
    water, end = _on_the_curve(wetness, retention), _dry_end(retention)
    wettest, driest = curve.water_content([0, end])
    remedy = "Leave the test out, or give a curve of this soil that reaches it (--swcc FILE)."
    faults = (
        (np.isnan(water), "is missing, so its suction cannot be inferred. Fill it in, or leave the test out."),
        (water < driest, f"is drier than the retention curve can be read, which is to {end:.3g} kPa. {remedy}"),
        (water > _WETTER * wettest, f"is far wetter than the retention curve's saturated soil. {remedy}"),
    )
    for bad, message in faults:
        for index in np.flatnonzero(bad & tests.used):
            value = f", {wetness.values[index]:.3g}," if np.isfinite(water[index]) else ""
            raise InputError(f"The {wetness.name} of {tests.names[index]}{value} {message}")
    suction = np.minimum(curve.suction_at(np.nan_to_num(water, nan=wettest)), end)
    if tests.is_suction_inferred and np.array_equal(suction, tests.suction):
        return tests
    return tests.replace(suction=suction, is_suction_inferred=True)


def _span(wetness: _Wetness) -> str:
    ends = dict.fromkeys(f"{100 * end(wetness.values):.3g}%" for end in (np.nanmin, np.nanmax))
    return f"a {wetness.name} of {' to '.join(ends)}"


def doubts(tests: Tests, retention: Retention | None) -> Iterator[str]:
    wetness = _wetness(tests)
    if wetness is None or tests.is_suction_inferred or _needs_no_suction(tests):
        return
    doubt = (
        f"The tests have {_span(wetness)} and no suction, and are fitted as if saturated, so c′ may hold strength "
        "that suction gave."
    )
    why = _mismatch(tests, wetness, retention) if retention else ""
    remedy = f"Give a retention curve of the same kind to read their suctions off (--swcc FILE), or {_AS_SATURATED}."
    yield " ".join(filter(None, [doubt, why, remedy]))


def notes(tests: Tests) -> Iterator[str]:
    wetness = _wetness(tests)
    if wetness and _needs_no_suction(tests) and not (tests.undrained and wetness.is_saturation):
        how = "in total stress" if tests.undrained else "as saturated, with their measured pore pressures"
        yield f"The {wetness.name} is not used: the tests are fitted {how}."


def cautions(tests: Tests, retention: Retention | None) -> Iterator[str]:
    wetness = _wetness(tests)
    if wetness and tests.undrained and wetness.is_saturation:
        yield (
            f"The tests have {_span(wetness)}. Unsaturated soil gains undrained strength with confining stress, so "
            f"use c_u only near the tested stresses, or {_AS_SATURATED}."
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


def _reading_cautions(tests: Tests, wetness: _Wetness, retention: Retention) -> Iterator[str]:
    if not wetness.is_saturation and not all(_bases(tests, retention)):
        yield (
            "The water contents of the tests and of the retention curve must be of one kind, and their headers do not "
            "both say which. Check that both are gravimetric, or both volumetric."
        )
    if wetness.is_saturation and not _is_of_saturation(retention):
        yield "The degree of saturation is taken as the curve's θ/θ_s, which holds for a soil that does not shrink."
    curve, water, end = _curve_of(retention), _on_the_curve(wetness, retention), _dry_end(retention)
    wettest = curve.water_content(0)
    is_wet, is_off = water >= wettest, ~(water >= curve.water_content(end))
    wetter, drier = (curve.suction_at(water + side * _SCATTER * wettest) for side in (1, -1))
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
