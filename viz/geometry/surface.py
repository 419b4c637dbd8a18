"""The failure surface and the lines on it. `space` is "mohr" for τ against σ, or "lambe" or "cambridge" for q and p."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import InputError, choose
from viz.soil.arrays import Array, Values, floats, tan
from viz.soil.paths import AXES, kf_coefficients
from viz.soil.strength import REFERENCE_STRESS, StrengthModel
from viz.soil.touching import radius_about

# The columns of a point. In a p-q space, STRESS holds p and SHEAR holds q.
STRESS, SUCTION, SHEAR = 0, 1, 2
# Where φ′ changes the surface twists, and a flat strip follows it only over a small turn, in degrees.
_MOST_TWIST = 0.5
# A straight step may miss the curve by this share of the most strength that suction adds.
_MOST_SAG = 5e-4
# A curved surface starts with this many suctions, and a step that is too coarse is halved up to this many times.
_FIRST_SUCTIONS, _MOST_HALVINGS = 9, 12
_CURVE_POINTS = 21


def points(stress: ArrayLike, suction: ArrayLike, shear: ArrayLike) -> Array:
    """Points from their three columns, which broadcast."""
    found = np.empty((*np.broadcast(stress, suction, shear).shape, 3))
    found[..., STRESS], found[..., SUCTION], found[..., SHEAR] = stress, suction, shear
    return found


def line_coefficients(
    model: StrengthModel, suction: ArrayLike, space: str = "mohr", *, extension: bool = False
) -> tuple[Values, Values]:
    """The intercept and slope of the failure line at a suction. Both are negative for extension.

    With the total cohesion c in kPa, the line is τ = c + σ tan φ′, or Lambe's q = c cos φ′ + p sin φ′. Cambridge's q is
    that times 6 / (3 − sin φ′), or in extension 6 / (3 + sin φ′).

    The slope is one number for a model with one φ′, and otherwise has the shape of `suction`.

    >>> from viz import Linear
    >>> intercept, slope = line_coefficients(Linear(cohesion=10, phi=30), 0, "cambridge")
    >>> round(float(intercept), 2), round(float(slope), 2)
    (20.78, 1.2)
    """
    if not model.is_straight:
        raise InputError("This surface is curved in net stress, so it has no intercept and slope. Take a `section`.")
    cohesion, phi = model.total_cohesion(suction), model.phi_at(suction)
    sign = -1 if extension else 1
    if choose(space, ("mohr", *AXES), "stress space") == "mohr":
        return sign * cohesion, sign * tan(phi)
    return kf_coefficients(cohesion, phi, space, extension=extension)


def _on_curve(model: StrengthModel, stress: Array, suction: Array, space: str, extension: bool) -> Array:
    sign = -1 if extension else 1
    if choose(space, ("mohr", *AXES), "stress space") == "mohr":
        return sign * model.shear_strength(stress, suction)
    radius, _ = radius_about(model.envelope_at(suction), stress)
    if space == "lambe":
        return sign * radius
    for _ in range(16):  # Cambridge's p lies a third of the radius from the centre. Each round gains a factor of 3.
        radius, _ = radius_about(model.envelope_at(suction), stress + sign * radius / 3)
    return 2 * sign * radius


def mesh_stresses(model: StrengthModel, low: float, high: float) -> Array:
    """Stresses between which the surface is straight to the eye. A curve bends most near zero."""
    return floats([low, high]) if model.is_straight else low + (high - low) * np.linspace(0, 1, _CURVE_POINTS) ** 2


def failure_line(
    model: StrengthModel, ends: Sequence[float], suction: float, space: str = "mohr", *, extension: bool = False
) -> Array:
    """The line at one suction, between two stresses. If it is straight, those are its only points."""
    return section(model, mesh_stresses(model, *ends), suction, space, extension=extension)


def section(
    model: StrengthModel, stress: ArrayLike, suction: ArrayLike, space: str = "mohr", *, extension: bool = False
) -> Array:
    """Points on the surface; `stress` and `suction` broadcast."""
    if not model.is_straight:
        stress, suction = np.broadcast_arrays(floats(stress), suction)
        return points(stress, suction, _on_curve(model, stress, suction, space, extension))
    intercept, slope = line_coefficients(model, suction, space, extension=extension)
    return points(stress, suction, intercept + slope * floats(stress))


def surface(model: StrengthModel, stresses: ArrayLike, suctions: ArrayLike, space: str = "mohr") -> Array:
    """A grid of points, with a row for each suction and a column for each stress.

    >>> from viz import Linear
    >>> surface(Linear(10, 45, 45), [0, 100], [0, 50])[..., SHEAR].round(6)
    array([[ 10., 110.],
           [ 60., 160.]])
    """
    return section(model, floats(stresses)[None, :], floats(suctions)[:, None], space)


def envelope(model: StrengthModel, suction: float, max_stress: float) -> Array:
    """τ_f against net stress at one suction."""
    return failure_line(model, [0, max_stress], suction)


def kf_line(
    model: StrengthModel, suction: float, max_p: float, axes: str = "lambe", *, extension: bool = False
) -> Array:
    """The failure line in p and q at one suction; see `line_coefficients`."""
    return failure_line(model, [0, max_p], suction, axes, extension=extension)


def cohesion_line(model: StrengthModel, max_suction: float) -> Array:
    """Total cohesion: where the surface meets the wall at zero net stress."""
    return section(model, 0, mesh_suctions(model, 0, max_suction))


def mesh_suctions(model: StrengthModel, low: float, high: float, include: Iterable[float] = ()) -> Array:
    """Suctions between which the surface is straight to the eye. Each kink is one of them."""
    exact = [value for value in (*model.kinks, *include) if low < value < high]
    mesh = np.union1d(np.linspace(low, high, 2 if model.is_planar else _FIRST_SUCTIONS), exact)
    if len(mesh) < 2:
        return mesh

    def added(suction: Array) -> Array:
        stress = 0 if model.is_straight else REFERENCE_STRESS
        return model.shear_strength(stress, suction) - model.shear_strength(stress, 0)

    for _ in range(_MOST_HALVINGS):
        middles, strength = (mesh[1:] + mesh[:-1]) / 2, added(mesh)
        sag = np.abs(added(middles) - (strength[1:] + strength[:-1]) / 2)
        coarse = sag > _MOST_SAG * np.abs(strength).max() + 1e-9
        coarse |= np.abs(model.phi_at(mesh[1:]) - model.phi_at(mesh[:-1])) > _MOST_TWIST
        if not coarse.any():
            break
        mesh = np.union1d(mesh, middles[coarse])
    return mesh
