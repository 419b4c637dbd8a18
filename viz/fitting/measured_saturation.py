"""A fit with each test's own degree of saturation. S is known only at the tests, so a curve stands between them."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.fitting.inference import OWN_SATURATION, Retention, curve_of, measured_curve, measured_points
from viz.fitting.retention import RetentionFit, fit_retention
from viz.messages import Blank, Message, Remedy
from viz.soil.arrays import MAX_SUCTION
from viz.soil.models import Bishop
from viz.soil.names import listed
from viz.soil.parameters import series_place
from viz.soil.retention import GIVE_A_CURVE, VanGenuchten
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels

CURVE, MEASURED = SATURATIONS = ("curve", "measured")
# Tests at one suction fix one point of a curve. It is then given this n, which is usual for a silt.
_USUAL_N = 1.5
# A specimen this full of water has not begun to drain.
_FULL = 0.995
_LEVEL = VanGenuchten(alpha=1 / MAX_SUCTION, n=2)


def _is_given(value: Any) -> bool:
    return value is not None and np.size(value) > 0


def has_saturations(tests: Tests) -> bool:
    """Whether any test with suction has its own degree of saturation."""
    return tests.strength_kind.knows_pore_pressures and bool(np.isfinite(tests.saturation[tests.suction > 0]).any())


def stands_in_for_saturation(kind: type[StrengthModel], name: str) -> bool:
    """Whether a value of this name takes the place of S: Bishop's own χ, or a curve's parameter."""
    return name in kind.from_curve or (issubclass(kind, Bishop) and series_place(name)[0] in ("chi", "suctions"))


def takes_saturation(kind: type[StrengthModel], hold: Mapping[str, Any]) -> bool:
    """Whether a model's strength depends on S, with these values held."""
    is_replaced = any(stands_in_for_saturation(kind, name) for name, value in hold.items() if _is_given(value))
    return kind.accepts("retention") and not is_replaced


def check_saturations(used: Tests) -> None:
    if not used.has_suction or not used.strength_kind.knows_pore_pressures:
        raise InputError(
            "A degree of saturation acts only through suction, and these tests have none. Fit them without it",
            Remedy(saturation=CURVE),
            ".",
        )
    if not has_saturations(used):
        raise InputError(
            "These tests have no measured degree of saturation. Name its column",
            Remedy(columns={"saturation": Blank("HEADER")}),
            ", or take it from a retention curve",
            Remedy(saturation=CURVE),
            ".",
        )
    if missing := [used.names[place] for place in np.flatnonzero((used.suction > 0) & np.isnan(used.saturation))]:
        raise InputError(
            f"There is no degree of saturation for {listed(missing, 6)}. Fill it in, leave such tests out, or take it "
            "from a retention curve",
            Remedy(saturation=CURVE),
            ".",
        )


def check_model(kind: type[StrengthModel], hold: Mapping[str, Any]) -> None:
    if takes_saturation(kind, hold):
        return
    if kind.accepts("retention"):
        raise InputError(
            kind.term(),
            " is given values that take the place of the measured degree of saturation. Release them, or do without it",
            Remedy(saturation=CURVE),
            ".",
        )
    raise InputError(
        kind.term(),
        " has no degree of saturation in it, so it cannot use the measured one. Choose a model that has",
        Remedy(model="bishop"),
        Remedy(model="vanapalli"),
        ".",
    )


def curve_between(used: Tests) -> Retention:
    """A curve through the tests' own S, for the surface between them."""
    if curve := measured_curve(used):
        return curve
    points = measured_points(used)
    drained = points.suction > 0
    if (points.water[drained] >= _FULL).all():
        return _LEVEL
    shapes: list[dict[str, float]] = [{}] if len(group_levels(points.suction[drained])[0]) > 1 else []
    for shape in (*shapes, {"n": _USUAL_N}):
        with contextlib.suppress(InputError):
            return fit_retention(points, hold={"theta_s": 1.0, "theta_r": 0.0} | shape)
    raise InputError(
        "The tests' degree of saturation does not fall as suction rises, so no curve through it can give the surface "
        "between them. Check the column, or give a retention curve for that surface",
        GIVE_A_CURVE,
        ".",
    )


def surface_in_words(used: Tests, retention: Retention) -> Message:
    curve = curve_of(retention)
    is_through_tests = retention.data.name == OWN_SATURATION if isinstance(retention, RetentionFit) else curve == _LEVEL
    drained = used.suction > 0
    miss = np.sqrt(np.mean((used.saturation[drained] - curve.saturation(used.suction[drained])) ** 2))
    is_shape_assumed = is_through_tests and isinstance(retention, RetentionFit) and retention.parameters["n"].held
    return Message(
        "The fit uses each test's own degree of saturation. That is known only at the tests, so the drawn surface "
        "takes it from ",
        "a curve through them" if is_through_tests else "the retention curve",
        f", which misses the tests' values by {miss:.3f} (RMS).",
        f" The tests do not fix that curve's shape, so its n is taken as {_USUAL_N:g}." if is_shape_assumed else "",
        kind="warning",
    )
