"""The failure surface and the lines on it. `space` is "mohr" for τ against σ, or "lambe" or "cambridge" for q and p."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from viz.errors import choose
from viz.soil.arrays import Array, Values, cos, floats, sin, tan
from viz.soil.paths import AXES
from viz.soil.strength import StrengthModel

# The columns of a point. In a p-q space, STRESS holds p and SHEAR holds q.
STRESS, SUCTION, SHEAR = 0, 1, 2
# Where φ′ changes the surface twists, and a flat strip follows it only over a small turn, in degrees.
_MOST_TWIST = 0.5
# A straight step may miss the curve by this share of the most strength that suction adds.
_MOST_SAG = 5e-4
# A curved surface starts with this many suctions, and a step that is too coarse is halved up to this many times.
_FIRST_SUCTIONS, _MOST_HALVINGS = 9, 12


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
    cohesion, phi = model.total_cohesion(suction), model.phi_at(suction)
    sign = -1 if extension else 1
    if choose(space, ("mohr", *AXES), "stress space") == "mohr":
        return sign * cohesion, sign * tan(phi)
    factor = sign if space == "lambe" else sign * 6 / (3 - sign * sin(phi))
    return factor * cohesion * cos(phi), factor * sin(phi)


def section(
    model: StrengthModel, stress: ArrayLike, suction: ArrayLike, space: str = "mohr", *, extension: bool = False
) -> Array:
    """Points on the surface; `stress` and `suction` broadcast."""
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
    """The two ends of τ = c + σ tan φ′ at one suction."""
    return section(model, [0, max_stress], suction)


def kf_line(
    model: StrengthModel, suction: float, max_p: float, axes: str = "lambe", *, extension: bool = False
) -> Array:
    """The two ends of the failure line in p and q at one suction; see `line_coefficients`."""
    return section(model, [0, max_p], suction, axes, extension=extension)


def cohesion_line(model: StrengthModel, max_suction: float) -> Array:
    """Total cohesion: where the surface meets the wall at zero net stress."""
    return section(model, 0, mesh_suctions(model, 0, max_suction))


def mesh_suctions(model: StrengthModel, low: float, high: float, include: Iterable[float] = ()) -> Array:
    """Suctions between which the surface is straight to the eye. Each kink is one of them."""
    exact = [value for value in (*model.kinks, *include) if low < value < high]
    mesh = np.union1d(np.linspace(low, high, 2 if model.is_planar else _FIRST_SUCTIONS), exact)
    if len(mesh) < 2:
        return mesh
    for _ in range(_MOST_HALVINGS):
        middles, strength = (mesh[1:] + mesh[:-1]) / 2, model.suction_strength(mesh)
        sag = np.abs(model.suction_strength(middles) - (strength[1:] + strength[:-1]) / 2)
        coarse = sag > _MOST_SAG * np.abs(strength).max() + 1e-9
        coarse |= np.abs(model.phi_at(mesh[1:]) - model.phi_at(mesh[:-1])) > _MOST_TWIST
        if not coarse.any():
            break
        mesh = np.union1d(mesh, middles[coarse])
    return mesh
