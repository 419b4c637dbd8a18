"""Where a surface is negative, infinite or undefined. It is found by looking, so it holds for any model."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from viz.soil.arrays import Array
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests

# Steps of equal ratio towards zero. A strength with a limit there changes less over the last than over the first.
_NEAR_ZERO = np.array([1e-4, 1e-8, 1e-12])
# Shares of a range. They are closer near zero, where curves bend most.
_SUCTIONS, _STRESSES = np.linspace(0, 1, 81) ** 2, np.linspace(0, 1, 21) ** 2
_ZOOMS, _ZOOM = 7, np.linspace(0, 1, 41)
# In kPa: over any rock's strength, and under what any test can measure.
_BOUNDLESS, _NEGLIGIBLE = 1e7, 0.05


@dataclass(frozen=True)
class Reach:
    """A surface is used from zero up to this net stress and suction, in kPa. The defaults are for one with no tests."""

    stress: float = 400.0
    suction: float = 500.0

    @classmethod
    def of(cls, tests: Tests | None) -> Self:
        if tests is None:
            return cls()
        # A circle's centre is past the stress on its failure plane, whatever φ′ is.
        return cls(float(tests.failure_plane_stresses(0.0)[0].max()), max(float(tests.suction.max()), 0.0))


@dataclass(frozen=True)
class Fault:
    kind: Literal["undefined", "infinite", "negative"]
    stress: float
    suction: float
    strength: float


def _grid(model: StrengthModel, stress: Array, suction: Array) -> list[Array]:
    """Stress, suction and strength, in one shape."""
    suction = suction * model.knows_suction
    with np.errstate(all="ignore"):
        return list(np.broadcast_arrays(stress, suction, model.shear_strength(stress, suction)))


def _first(grid: list[Array], where: Array) -> tuple[float, float, float]:
    stress, suction, strength = (float(values[where][0]) for values in grid)
    return stress, suction, strength


def _unbounded(grid: list[Array]) -> Fault | None:
    if (is_undefined := np.isnan(grid[2])).any():
        return Fault("undefined", *_first(grid, is_undefined))
    if (is_infinite := np.abs(grid[2]) > _BOUNDLESS).any():
        return Fault("infinite", *_first(grid, is_infinite))
    return None


def _along(model: StrengthModel, line: Array, across: Array, is_suction: bool) -> Fault | None:
    """A fault on lines of suction or of stress: one that grows without end towards zero, or a pole between points."""

    def at(points: Array) -> list[Array]:
        return _grid(model, across[:, None], points) if is_suction else _grid(model, points, across[:, None])

    edge = at(np.append(_NEAR_ZERO, 0))
    first, last = np.abs(np.diff(edge[2][:, :3])).T
    if (runs_away := (last > 0.99 * first) & (last > _NEGLIGIBLE)).any():
        return Fault("infinite", *_first([values[:, -1] for values in edge], runs_away))
    for _ in range(_ZOOMS):
        grid = at(line)
        if fault := _unbounded(grid):
            return fault
        bends = np.abs(np.diff(grid[2], 2)).max(axis=0)
        if bends.max() < 1e-3:
            break
        sharpest = int(bends.argmax()) + 1
        low, high = line[max(sharpest - 2, 0)], line[min(sharpest + 2, len(line) - 1)]
        line = low + (high - low) * _ZOOM**1.01  # Uneven, so that a pole never stays midway between two points.
    return None


def undefined_at(model: StrengthModel, reach: Reach) -> Fault | None:
    """A place at which the strength is infinite or has no value."""
    stress, suction = reach.stress * _STRESSES, reach.suction * _SUCTIONS
    with np.errstate(all="ignore"):
        return (
            _unbounded(_grid(model, stress[:, None], suction))
            or (_along(model, suction, stress[::10], is_suction=True) if reach.suction else None)
            or _along(model, stress, suction[::40], is_suction=False)
        )


def fault_of(model: StrengthModel, reach: Reach) -> Fault | None:
    """Where the strength is infinite or undefined, or else where it is farthest under zero."""
    if fault := undefined_at(model, reach):
        return fault
    kinks = [kink for kink in model.kinks if kink < reach.suction]
    grid = _grid(model, reach.stress * _STRESSES[:, None], np.append(reach.suction * _SUCTIONS, kinks))
    least = np.nanmin(grid[2])
    return Fault("negative", *_first(grid, grid[2] == least)) if least < -_NEGLIGIBLE else None
