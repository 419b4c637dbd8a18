"""Stress paths: a triaxial test from start to finish, measured or ideal, and Skempton's pore pressure parameters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError, choose
from viz.messages import Blank, Remedy, Term
from viz.soil.arrays import Array, Values, cos, floats, ratio, sin, tan

AXES = ("lambe", "cambridge")
_IDEAL_ROWS = 11
# Shearing has begun once the deviator stress has moved by this share of its greatest.
_SHEARING_SHARE = 0.01
# A cell pressure that is held wanders by this share of itself, and this many kPa more.
_CELL_SHARE, _CELL_SLACK = 0.02, 1
# An undrained step gives a B between these. Anything else was a drained consolidation stage.
_LEAST_B, _MOST_B = 0.05, 1.1


def invariants(radial: ArrayLike, deviator: ArrayLike, axes: str = "lambe") -> tuple[Values, Values]:
    """p and q from the radial stress and the deviator (axial less radial, so negative in extension).

    Lambe's are p = (σ_a + σ_r) / 2 and q = (σ_a − σ_r) / 2. Cambridge's are p = (σ_a + 2 σ_r) / 3 and q = σ_a − σ_r.
    They are in the unit of the stresses.

    >>> [float(v) for v in invariants(100, 60)], [float(v) for v in invariants(100, 60, "cambridge")]
    ([130.0, 30.0], [120.0, 60.0])
    """
    radial, deviator = floats(radial), floats(deviator)
    if choose(axes, AXES, "p-q convention") == "lambe":
        return radial + deviator / 2, deviator / 2
    return radial + deviator / 3, deviator


def kf_coefficients(cohesion: Values, phi: Values, axes: str, *, extension: bool = False) -> tuple[Values, Values]:
    """The intercept and slope of the K_f line of an envelope, in Lambe's or Cambridge's axes."""
    sign = -1 if extension else 1
    factor = sign if axes == "lambe" else sign * 6 / (3 - sign * sin(phi))
    return factor * cohesion * cos(phi), factor * sin(phi)


def skempton_b(cell_pressure_step: ArrayLike, pore_pressure_step: ArrayLike) -> Values:
    """B = Δu / Δσ3 for an undrained step in cell pressure.

    Parameters
    ----------
    cell_pressure_step, pore_pressure_step : array_like
        Δσ3 and Δu, in one unit.

    Returns
    -------
    float or ndarray

    References
    ----------
    Skempton (1954), Géotechnique 4(4).

    Examples
    --------
    >>> float(skempton_b(50, 48))
    0.96
    """
    if not np.all(floats(cell_pressure_step)):
        raise InputError("B needs a change in cell pressure. Give a step that is not zero.")
    return ratio(pore_pressure_step, cell_pressure_step)


def _shared(values: Array) -> Array:
    """Every caller gets the same array, so none may change it."""
    values.flags.writeable = False
    return values


@dataclass(frozen=True, eq=False)
class StressPath:
    """One specimen's readings in a triaxial cell.

    What takes a pass over the rows is worked out once, because a slider asks for it on every frame.

    Parameters
    ----------
    name : str
        The specimen's.
    strain, volume_strain : array or None
        In percent. Volume strain is positive in contraction.
    deviator, radial, suction : array
        In kPa. The deviator stress is negative in extension, and the radial stress is net or effective.
    pore_pressure : array, optional
        What must be added to `radial` to give the total stress, in kPa.
    failure : int
        The index of the reading at failure.
    void_ratio, saturation, water_content : array, optional
        The last two are fractions.
    """

    name: str
    strain: Array | None
    deviator: Array
    radial: Array
    suction: Array
    pore_pressure: Array | None = None
    failure: int = -1
    volume_strain: Array | None = None
    void_ratio: Array | None = None
    saturation: Array | None = None
    water_content: Array | None = None

    @property
    def is_extension(self) -> bool:
        return bool(self.deviator[self.failure] < 0)

    @cached_property
    def shear_start(self) -> int:
        """The last row before shearing begins, which passes over any isotropic stage."""
        moved = np.abs(self.deviator - self.deviator[0]) > _SHEARING_SHARE * np.abs(self.deviator).max()
        first = max(int(np.argmax(moved)) - 1, 0)
        # The stage ends with the last change of cell pressure; without one, shearing starts at once.
        cell = self.total_radial[: first + 1]
        steps = np.flatnonzero(np.abs(cell - cell[-1]) > _CELL_SHARE * abs(cell[-1]) + _CELL_SLACK)
        return int(steps[-1]) + 1 if steps.size else 0

    @cached_property
    def total_radial(self) -> Array:
        return self.radial if self.pore_pressure is None else _shared(self.radial + self.pore_pressure)

    @cached_property
    def excess_pore_pressure(self) -> Array | None:
        """The rise in pore pressure since shearing began."""
        if self.pore_pressure is None:
            return None
        return _shared(self.pore_pressure - self.pore_pressure[self.shear_start])

    @property
    def skempton_b(self) -> float | None:
        """B from an undrained step in cell pressure before shearing, if the record holds one."""
        start = self.shear_start
        if self.pore_pressure is None or start == 0:
            return None
        step = self.total_radial[start] - self.total_radial[0]
        b = float(ratio(self.pore_pressure[start] - self.pore_pressure[0], step))
        return b if _LEAST_B < b < _MOST_B else None

    def skempton_a_bar(self, b: float | None = None) -> Array:
        """Ā = (Δu - B Δσ_radial) / Δ(deviator) along the test. B defaults to the record's own, or else 1."""
        return self._a_bar(b) if b else self._own_a_bar

    @cached_property
    def _own_a_bar(self) -> Array:
        return _shared(self._a_bar(self.skempton_b or 1))

    def _a_bar(self, b: float) -> Array:
        excess, start = self.excess_pore_pressure, self.shear_start
        if excess is None:
            raise InputError(
                f"{self.name} has no pore pressure. Name its column",
                Remedy(columns={"pore_pressure": Blank("HEADER")}),
                ".",
            )
        cell_step = self.total_radial - self.total_radial[start]
        return ratio(excess - b * cell_step, self.deviator - self.deviator[start])

    def skempton_a(self, b: float | None = None) -> Array:
        """A = Ā / B along the test."""
        return self.skempton_a_bar(b) / (b or self.skempton_b or 1)


def ideal_path(cohesion: float, phi: float, sigma3: float, *, a: float | None = None, b: float = 1.0) -> StressPath:
    """The straight path to failure at constant cell pressure, from an effective stress `sigma3`.

    It is drained unless Skempton's `a` is given. Stresses are in kPa and `phi` is in degrees. With
    N = tan(45° + φ′/2), the deviator stress at failure is [σ3 (N² − 1) + 2 c′ N] / [1 + A B (N² − 1)].

    Parameters
    ----------
    cohesion, phi : float
        c′ in kPa, and φ′ in degrees.
    sigma3 : float
        The effective stress at the start, in kPa.
    a, b : float
        Skempton's A and B.

    Returns
    -------
    StressPath

    References
    ----------
    Skempton (1954), Géotechnique 4(4).

    Examples
    --------
    >>> round(float(ideal_path(0, 30, 100).deviator[-1])), round(float(ideal_path(0, 30, 100, a=0.5).deviator[-1]))
    (200, 100)
    """
    if not (0 <= phi < 90 and cohesion >= 0 and sigma3 >= 0 and 0 <= b <= 1):
        raise InputError(
            "An ideal path needs ",
            Term("phi", "<i>φ</i>′"),
            " from 0 to under 90, B from 0 to 1, and no negative stress.",
        )
    a_bar, gain = (a or 0) * b, tan(45 + phi / 2) ** 2 - 1
    if 1 + a_bar * gain <= 0:
        limit = -(1 - sin(phi)) / (2 * sin(phi) * b)
        raise InputError(f"With A = {a:g} the path never meets the failure line. Give an A over {limit:.2f}.")
    at_failure = (sigma3 * gain + 2 * cohesion * tan(45 + phi / 2)) / (1 + a_bar * gain)
    deviator = np.linspace(0, at_failure, _IDEAL_ROWS)
    name = "Drained" if a is None else f"Undrained, A = {a:g}"
    pore_pressure = None if a is None else a_bar * deviator
    return StressPath(
        name,
        strain=None,
        deviator=deviator,
        radial=sigma3 - a_bar * deviator,
        suction=np.zeros(_IDEAL_ROWS),
        pore_pressure=pore_pressure,
    )
