"""Tests with a water content or degree of saturation and no suction: what a retention curve makes of them."""

from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.fitting.retention import RetentionFit, as_curve, fit_retention
from viz.messages import Message, Remedy
from viz.soil.arrays import MAX_SUCTION, Array
from viz.soil.retention import GIVE_A_CURVE, RetentionCurve, RetentionData
from viz.soil.tests import Tests

Retention = RetentionFit | RetentionCurve

OWN_SATURATION = "The tests' own saturation"
_SATURATED = 0.95
# A curve is trusted to this many times its highest measured suction.
_REACH = 2.0
# A specimen may be this much wetter than the curve's saturated soil, and still be of that soil.
_WETTER = 1.15
# A usual error of measurement, as a share of the saturated value.
WATER_ERROR = 0.01


@dataclass(frozen=True)
class Wetness:
    """What the tests give in place of suction."""

    values: Array
    is_saturation: bool

    @property
    def name(self) -> str:
        return "degree of saturation" if self.is_saturation else "water content"


def wetness_of(tests: Tests) -> Wetness | None:
    """None where the suction was measured, or nothing suggests that there was any."""
    if tests.against or (tests.has_suction and not tests.is_suction_inferred):
        return None
    saturations, waters = np.isfinite(tests.saturation), np.isfinite(tests.water_content)
    if saturations.any() and (tests.saturation[saturations] >= _SATURATED).all():
        return None
    # A degree of saturation suits every curve, so it is preferred.
    if saturations.any() and saturations.sum() >= waters.sum():
        return Wetness(tests.saturation, True)
    return Wetness(tests.water_content, False) if waters.any() else None


def lacks_suction(tests: Tests) -> bool:
    return wetness_of(tests) is not None


def needs_no_suction(tests: Tests) -> bool:
    """Total stresses need none, and a measured pore pressure already gives the effective ones."""
    return tests.undrained or bool(np.isfinite([tests.pore_pressure, tests.excess_pore_pressure]).any())


def water_bases(tests: Tests, retention: Retention) -> tuple[str, str]:
    """Whether the tests' water content, and the curve's, is gravimetric or volumetric; "" where that is not known."""
    return tests.water_basis, retention.data.basis if isinstance(retention, RetentionFit) else ""


def is_of_saturation(retention: Retention) -> bool:
    return retention.data.is_saturation if isinstance(retention, RetentionFit) else retention.water_content(0) == 1


def mismatch(tests: Tests, wetness: Wetness, retention: Retention) -> str:
    """Why the curve cannot be used, if it cannot."""
    if wetness.is_saturation:
        return ""
    if is_of_saturation(retention):
        return "The retention curve is of degree of saturation, which a water content cannot be read on."
    ours, theirs = water_bases(tests, retention)
    return f"It is {ours} and the retention curve's is {theirs}." if ours and theirs and ours != theirs else ""


def curve_of(retention: Retention) -> RetentionCurve:
    return retention.curve if isinstance(retention, RetentionFit) else retention


def on_the_curve(wetness: Wetness, retention: Retention) -> Array:
    """The values in the curve's own measure. A degree of saturation is θ/θ_s on a curve of water content."""
    is_scaled = wetness.is_saturation and not is_of_saturation(retention)
    return wetness.values * (curve_of(retention).water_content(0) if is_scaled else 1)


def dry_end(retention: Retention) -> float:
    """The highest suction that can be read off a curve."""
    if isinstance(retention, RetentionFit):
        return min(_REACH * float(retention.data.suction.max()), MAX_SUCTION)
    wet, dry = retention.water_content([0, MAX_SUCTION])
    return float(retention.suction_at(dry + WATER_ERROR * (wet - dry)))


def with_inferred_suction(tests: Tests, retention: Retention | None) -> Tests:
    """The tests with their suctions read off the curve, if they lack them and it is of their kind; else as they are."""
    curve, wetness = as_curve(retention), wetness_of(tests)
    if retention is None or curve is None or wetness is None:
        return tests
    if needs_no_suction(tests) or mismatch(tests, wetness, retention):
        return tests
    water, end = on_the_curve(wetness, retention), dry_end(retention)
    wettest, driest = curve.water_content([0, end])
    remedy = Message("Leave the test out, or give a curve of this soil that reaches it", GIVE_A_CURVE, ".")
    faults = (
        (np.isnan(water), "is missing, so its suction cannot be inferred. Fill it in, or leave the test out."),
        (water < driest, f"is drier than the retention curve can be read, which is to {end:.3g} kPa. " + remedy),
        (water > _WETTER * wettest, "is far wetter than the retention curve's saturated soil. " + remedy),
    )
    for bad, message in faults:
        for index in np.flatnonzero(bad & tests.used):
            value = f", {wetness.values[index]:.3g}," if np.isfinite(water[index]) else ""
            raise InputError(f"The {wetness.name} of {tests.names[index]}{value} ", message)
    suction = np.minimum(curve.suction_at(np.nan_to_num(water, nan=wettest)), end)
    if tests.is_suction_inferred and np.array_equal(suction, tests.suction):
        return tests
    return tests.replace(suction=suction, is_suction_inferred=True)


def measured_points(tests: Tests) -> RetentionData:
    known = np.isfinite(tests.saturation) & (tests.suction >= 0)
    return RetentionData(tests.suction[known], tests.saturation[known], True, OWN_SATURATION)


def measured_curve(tests: Tests) -> RetentionFit | None:
    """The retention curve through the tests' own suctions and degrees of saturation, if they measured both."""
    known = np.isfinite(tests.saturation) & (tests.suction >= 0)
    if not tests.has_suction or tests.is_suction_inferred or len(np.unique(tests.suction[known])) < 3:
        return None
    try:
        return fit_retention(measured_points(tests), hold={"theta_s": 1.0, "theta_r": 0.0})
    except InputError:
        return None


def measured_curve_in_words(found: RetentionFit) -> Message:
    return Message(
        f"The degree of saturation comes from a curve through the tests' own values, which miss it by {found.rmse:.2g} "
        "(RMSE). A retention test would take its place",
        GIVE_A_CURVE,
        ", or each test can be fitted with its own value",
        Remedy(saturation="measured"),
        ".",
        kind="warning",
    )
