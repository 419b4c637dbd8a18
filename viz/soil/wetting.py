"""A stress state that loses suction at constant net stress, as under a slope in rain."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError
from viz.messages import Remedy
from viz.soil.arrays import MAX_SUCTION, Array, Values, cos, sin, tan
from viz.soil.strength import StrengthModel
from viz.soil.terms import SIGMA1, SIGMA3

SAFETY_DEFINITION = (
    "F is the least ratio of shear strength to shear stress on any plane: the number that c and tan φ′ must be "
    "divided by for the envelope to touch the circle."
)


@dataclass(frozen=True)
class Wetting:
    """Net principal stresses, in kPa, that stay as they are while the suction falls from `suction` to zero.

    Parameters
    ----------
    model : StrengthModel
        The soil.
    sigma3, sigma1 : float
        The net principal stresses, in kPa.
    suction : float
        The suction at the start, in kPa.

    Examples
    --------
    >>> from viz import Linear
    >>> round(Wetting(Linear(0, 30, 30), sigma3=50, sigma1=210, suction=100).failure_suction, 6)
    30.0
    """

    model: StrengthModel
    sigma3: float
    sigma1: float
    suction: float

    def __post_init__(self) -> None:
        if not (0 <= self.sigma3 < self.sigma1 < np.inf and 0 < self.suction <= MAX_SUCTION):
            raise InputError(
                "Wetting needs ",
                SIGMA1,
                " over ",
                SIGMA3,
                ", ",
                SIGMA3,
                " of zero or more, and a starting suction over zero",
                Remedy(state=(50, 200, 150)).in_python("such as 50, 200 and 150"),
                f", not {self.sigma3:g}, {self.sigma1:g} and {self.suction:g}.",
            )

    @property
    def _circle(self) -> tuple[float, float]:
        return (self.sigma1 + self.sigma3) / 2, (self.sigma1 - self.sigma3) / 2

    def factor_of_safety(self, suction: ArrayLike) -> Values:
        """F = sqrt[((c + p tan φ′) / q)² - tan² φ′] at a suction in kPa; see SAFETY_DEFINITION.

        >>> from viz import Linear
        >>> Wetting(Linear(0, 30, 30), sigma3=50, sigma1=210, suction=100).factor_of_safety([100, 30]).round(2)
        array([1.56, 1.  ])
        """
        centre, radius = self._circle
        if not self.model.is_straight:
            angle = np.linspace(0, np.pi, 2001)[1:-1]
            strength = self.model.envelope_at(suction)(centre + radius * np.cos(angle))
            return (np.maximum(strength, 0) / (radius * np.sin(angle))).min(axis=-1)[()]
        strength = np.maximum(self.model.shear_strength(centre, suction), 0)
        return np.sqrt(np.maximum((strength / radius) ** 2 - tan(self.model.phi_at(suction)) ** 2, 0))

    def _cohesion_needed(self, suction: ArrayLike) -> Values:
        centre, radius = self._circle
        phi = self.model.phi_at(suction)
        return (radius - centre * sin(phi)) / cos(phi)

    def _has_failed(self, suction: Array) -> Array:
        if self.model.is_straight:
            return self.model.total_cohesion(suction) <= self._cohesion_needed(suction) + 1e-12
        return self.model.sigma1_at_failure(self.sigma3, suction) <= self.sigma1

    @property
    def failure_suction(self) -> float | None:
        """The first suction on the way down where F reaches 1: the start if it has already, None if it never does."""
        grid = np.concatenate([np.linspace(0, 1, 500), np.geomspace(1e-6, 1, 500)]) * self.suction
        grid = np.union1d(grid, [kink for kink in self.model.kinks if kink < self.suction])
        for _ in range(6):
            failed = np.flatnonzero(self._has_failed(grid))
            if not failed.size:
                return None
            last = failed[-1]
            if last == len(grid) - 1:
                return float(grid[last])
            grid = np.linspace(grid[last], grid[last + 1], 100)
        return float(grid[0])

    @property
    def failure_pore_pressure(self) -> float | None:
        """For a state that outlasts its suction, the positive pore pressure that would then fail it."""
        if self.failure_suction is not None or self.model.phi == 0:
            return None
        if not self.model.is_straight:
            pressures = np.linspace(0, self.sigma3, 4001)
            return next(iter(pressures[self._has_failed(-pressures)].tolist()), None)
        return float((self.model.cohesion - self._cohesion_needed(0)) / tan(self.model.phi))
