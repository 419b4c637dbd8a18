"""Bounded least squares over any `Parametric`, with no starting values asked for."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np

from viz.fitting.scales import STEEPEST, from_working, to_working
from viz.soil.arrays import Array
from viz.soil.parameters import Parameter, Parametric

M = TypeVar("M", bound=Parametric)

_STARTS_POLISHED = 3


class Problem(Generic[M]):
    """Make `predict(model)` match `observed` by changing the `free` parameters of `start`.

    Where the observations come from a pool, `samples` names the sample of each.
    """

    def __init__(
        self, start: M, free: Sequence[str], predict: Callable[[M], Array], observed: Array, samples: Sequence[str] = ()
    ) -> None:
        self.samples = samples
        self.start, self.free, self.predict, self.observed = start, list(free), predict, observed
        specs = start.specs
        self.specs = [specs[name] for name in free]
        self.low = np.array([to_working(spec, spec.low) for spec in self.specs], dtype=float)
        self.high = np.array([to_working(spec, spec.high * (1 - 1e-9)) for spec in self.specs], dtype=float)
        self.ceilings: dict[str, float] = {}

    def limit(self, name: str, ceiling: float) -> None:
        """Keep a parameter at or under a value in this fit."""
        if name in self.free:
            self.ceilings[name] = self.high[self.free.index(name)] = ceiling

    def squares(self, point: Array) -> float:
        return float(np.sum(self.misfit(point) ** 2))

    def best_with(self, index: int, value: float, near: Array) -> Array:
        """The point with one parameter at a value, and the others refitted from `near`."""
        point, moving = near.copy(), np.arange(len(near)) != index
        point[index] = np.clip(value, self.low[index], self.high[index])
        with np.errstate(all="ignore"):
            for _ in range(4):
                trial = np.clip(self._gauss_newton(point, moving, 1)[0], self.low, self.high)
                shortened = (point + share * (trial - point) for share in (1, 0.4, 0.1))
                before = self.squares(point)
                point = next((each for each in shortened if self.squares(each) < before), point)
                if self.squares(point) > 0.995 * before:
                    break
        return point

    @property
    def freedom(self) -> int:
        return len(self.observed) - len(self.free)

    def point(self, model: M) -> Array:
        values = model.values
        return np.array([to_working(s, values[name]) for name, s in zip(self.free, self.specs, strict=True)], float)

    def model(self, point: Array) -> M:
        values = map(from_working, self.specs, point.tolist())
        return self.start.with_values(dict(zip(self.free, values, strict=True)), check=False)

    def misfit(self, point: Array) -> Array:
        return self.predict(self.model(point)) - self.observed

    def gradient(self, function: Callable[[M], Array], point: Array) -> Array:
        """d function / d point by central differences, a column for each parameter."""
        steps = np.diag(1e-6 * np.maximum(np.abs(point), 1))
        slopes = [(function(self.model(point + s)) - function(self.model(point - s))) / (2 * s.sum()) for s in steps]
        return np.stack(slopes, axis=-1) if slopes else np.zeros((*np.shape(function(self.start)), 0))

    def _rough_gradient(self, point: Array, misfit: Array, moving: Array) -> Array:
        """By one-sided differences, which are enough to search with."""
        sizes = 1e-7 * np.maximum(np.abs(point), 1)
        return np.array([self.misfit(point + nudge) - misfit for nudge in np.diag(sizes)[moving]]).T / sizes[moving]

    def on_bound(self, point: Array) -> Array:
        """-1 for each parameter on its lower bound, 1 on its upper, else 0."""
        on_lower, on_upper = point <= self.low + 1e-7, point >= self.high - 1e-7
        return on_upper.astype(int) - on_lower.astype(int)

    def solve(self, suction: Array, *, bounded: bool = True) -> M:
        """Scan the parameters that bend the curve, solving for the others each time, then polish the best few."""
        if not self.free:
            return self.start
        searched = np.array([bool(spec.search) for spec in self.specs])
        low = self.low if bounded else np.where(searched, self.low, -np.inf)
        point, starts = self.point(self.start), []
        if not searched.any():
            given = np.clip(point, low, self.high)
            point, settled = self._gauss_newton(point, ~searched, 30)
            if settled and (point >= low - 1e-9).all() and (point <= self.high).all():
                return self.model(np.clip(np.where(np.abs(point) < 1e-9, 0, point), low, self.high))
            if not settled:  # Steps with no bounds may end far from any optimum.
                starts.append((self.squares(given), given))
        grids = [to_working(spec, _candidates(spec, suction, searched.sum())) for spec in self.specs if spec.search]
        # With no angle among them the other parameters act linearly, and one step is exact.
        rounds = 2 if any(spec.scale == "tangent" for spec in self.specs) else 1
        for combination in itertools.product(*grids):
            trial = point.copy()
            trial[searched] = combination
            trial = np.clip(self._gauss_newton(trial, ~searched, rounds)[0], low, self.high)
            starts.append((float(np.sum(self.misfit(trial) ** 2)), trial))
        starts.sort(key=lambda start: start[0])
        # A curve with a kink has many hollows. For a smooth one, two starts that agree are enough.
        is_smooth = not getattr(self.start, "kinks", ())
        polished: list[tuple[float, Array]] = []
        for _, start in starts[:_STARTS_POLISHED]:
            polished.append(self._polish(start, low))
            if is_smooth and len(polished) == 2 and math.isclose(polished[0][0], polished[1][0], rel_tol=1e-7):
                break
        return self.model(min(polished, key=lambda found: found[0])[1])

    def _gauss_newton(self, point: Array, moving: Array, rounds: int) -> tuple[Array, bool]:
        """Steps in the parameters that act nearly linearly. For a plane this is the whole fit."""
        start, point = point, point.copy()
        for _ in range(rounds if moving.any() else 0):
            with np.errstate(all="ignore"):
                misfit = self.misfit(point)
                if rounds > 2:
                    jacobian = self.gradient(self.predict, point)[:, moving]
                else:
                    jacobian = self._rough_gradient(point, misfit, moving)
            if not (np.isfinite(misfit).all() and np.isfinite(jacobian).all()):  # The unbounded steps have run away.
                return start.copy(), False
            step = np.linalg.lstsq(jacobian, -misfit, rcond=1e-10)[0]
            point[moving] += step
            point = np.where([s.scale == "tangent" for s in self.specs], np.clip(point, -STEEPEST, STEEPEST), point)
            if (np.abs(step) < 1e-7 * np.maximum(np.abs(point[moving]), 1)).all():
                return point, True
        return point, False

    def _polish(self, start: Array, low: Array) -> tuple[float, Array]:
        from scipy.optimize import least_squares

        scale = float(np.abs(self.observed).max()) or 1.0
        result = least_squares(
            lambda point: self.misfit(point) / scale,
            start,
            jac=lambda point: self._rough_gradient(point, self.misfit(point), np.ones(len(point), bool)) / scale,
            bounds=(low, self.high),
            method="dogbox" if (start <= low).any() else "trf",
            x_scale="jac",
            ftol=1e-10,
            xtol=1e-11,
            gtol=1e-13,
            max_nfev=80,
        )
        return float(result.cost), np.where(result.x < low + 1e-7, low, result.x)


def _candidates(spec: Parameter, suction: Array, dimensions: int) -> Array:
    if not isinstance(spec.search, str):
        return np.array(spec.search)
    tested = np.unique(suction[suction > 0]) if (suction > 0).any() else np.ones(1)
    # A kink has a local optimum between each two tested suctions, so each gap gets a start while they are few.
    edges = np.concatenate([[tested[0] / 30, tested[0] / 3], tested, [tested[-1] * 3]])
    gaps = np.sqrt(edges[1:] * edges[:-1])
    most = 20 if dimensions == 1 else 7
    values = gaps if len(gaps) <= most else gaps[np.linspace(0, len(gaps) - 1, most).round().astype(int)]
    return values if spec.search == "suction" else 1 / values


def goodness(observed: Array, residuals: Array) -> tuple[float, float | None]:
    """RMSE and R². R² is None when the observations do not vary."""
    spread = float(np.sum((observed - observed.mean()) ** 2))
    squares = float(np.sum(residuals**2))
    return (squares / len(observed)) ** 0.5, 1 - squares / spread if spread > 1e-20 else None


def aicc(observed: Array, residuals: Array, free: int) -> float | None:
    """Akaike's criterion corrected for small samples, counting the variance as a parameter."""
    n, k = len(residuals), free + 1
    if n - k - 1 <= 0:
        return None
    # Exact fits differ only by rounding, so they share a floor and the simplest wins.
    mean_square = max(float(np.mean(residuals**2)), float(1e-7 * np.abs(observed).max()) ** 2)
    return float(n * np.log(mean_square) + 2 * k + 2 * k * (k + 1) / (n - k - 1))
