"""The two regressions. On a straight envelope each is: observed = slope(φ′) × stress + weight(φ′) × c(ψ)."""

from dataclasses import dataclass

import numpy as np

from viz.messages import Term
from viz.soil.arrays import Array, cos, sin, tan
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.soil.touching import radius_about, radius_from_end

REGRESSIONS = ("pq", "deviator")
REGRESSION_TERMS = {"pq": Term("pq", "q on p"), "deviator": Term("deviator", "deviator on σ₃")}


@dataclass(frozen=True)
class Regression:
    """`pq` regresses q on p; `deviator` regresses the measured quantity on the stress that the test controls.

    For direct shear the two are the same.
    """

    tests: Tests
    name: str

    @property
    def is_pq(self) -> bool:
        return self.name == "pq" and self.tests.is_triaxial

    @property
    def observed(self) -> Array:
        return self.tests.q if self.is_pq else self.tests.measured

    @property
    def stress(self) -> Array:
        tests = self.tests
        # In extension the cell pressure is the major principal stress.
        return tests.p if self.is_pq else tests.confining + tests.extension * tests.measured

    def _on_curve(self, model: StrengthModel) -> Array:
        tests = self.tests
        if not tests.is_triaxial:
            return model.shear_strength(self.stress, tests.suction)
        if self.is_pq:
            return radius_about(model.envelope_at(tests.suction), self.stress)[0]
        return 2 * radius_from_end(model.envelope_at(tests.suction), self.stress, np.where(tests.extension, -1, 1))

    def predict(self, model: StrengthModel) -> Array:
        at_tests = model.at_tests(self.tests.saturation)
        if not model.is_straight:
            return self._on_curve(at_tests)
        cohesion, phi = at_tests.total_cohesion(self.tests.suction), model.phi_at(self.tests.suction)
        if self.is_pq:
            return self.stress * sin(phi) + cohesion * cos(phi)
        strength = cohesion + self.stress * tan(phi)
        if not self.tests.is_triaxial:
            return strength
        flow = tan(45 + phi / 2)
        return 2 * strength * np.where(self.tests.extension, 1 / flow, flow)
