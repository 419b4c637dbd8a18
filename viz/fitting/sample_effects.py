"""A pool's specimens share their sample's error. This makes them independent, for a ranking or a significance test."""

from collections.abc import Sequence

import numpy as np

from viz.soil.arrays import Array

# The variance between samples over that within one: the values that are tried.
_RATIOS = np.concatenate([[0], np.geomspace(0.03, 1000, 28)])


class SampleEffects:
    """A random intercept for each sample, by maximum likelihood in the regression of `observed` on `design`.

    With no samples, or one test of each, it changes nothing.
    """

    def __init__(self, samples: Sequence[str], design: Array, observed: Array) -> None:
        self._index = np.unique(samples, return_inverse=True)[1] if len(samples) else np.arange(len(observed))
        self._counts, self._ratio = np.bincount(self._index), 0.0
        self.is_pool = 1 < len(self._counts) < len(observed)
        if self.is_pool:
            self._ratio = min(_RATIOS, key=lambda ratio: self._deviance(ratio, design, observed))

    def independent(self, values: Array, ratio: float | None = None) -> Array:
        """Each test's values, less the share of its sample's mean that the sample's own error explains."""
        share = 1 - 1 / np.sqrt(1 + (self._ratio if ratio is None else ratio) * self._counts)
        sums = np.zeros((len(self._counts), *values.shape[1:]))
        np.add.at(sums, self._index, values)
        return values - (sums.T * share / self._counts).T[self._index]

    def residuals(self, design: Array, observed: Array, ratio: float | None = None) -> Array:
        """Of generalised least squares, scaled so that their mean square stands for the likelihood."""
        design, observed = self.independent(design, ratio), self.independent(observed, ratio)
        found = observed - design @ np.linalg.lstsq(design, observed, rcond=1e-9)[0]
        volume = np.log1p((self._ratio if ratio is None else ratio) * self._counts).sum()
        return found * np.exp(volume / (2 * len(found)))

    def _deviance(self, ratio: float, design: Array, observed: Array) -> float:
        return float(np.sum(self.residuals(design, observed, ratio) ** 2))
