"""The scatter between a pool's samples. The stages of one sample err together, so they count as one witness."""

from dataclasses import dataclass

import numpy as np

from viz.soil.arrays import Array


@dataclass(frozen=True, eq=False)
class BetweenSamples:
    """The cluster-robust variance of Bell and McCaffrey (2002), known as CR2.

    `samples` gives each observation's sample, counted from 0. `basis` is an orthonormal basis Q of the Jacobian's
    columns, so that the hat matrix is H = Q Qᵀ, and `residuals` are (I − H) y.
    """

    samples: Array
    basis: Array
    residuals: Array

    @classmethod
    def of(cls, samples: Array, jacobian: Array, misfit: Array) -> "BetweenSamples":
        directions, sizes, _ = np.linalg.svd(jacobian, full_matrices=False)
        basis = directions[:, sizes > 1e-7 * sizes.max()]
        return cls(samples, basis, misfit - basis @ (basis.T @ misfit))

    def _adjusted(self, influence: Array, rows: Array) -> Array:
        """b = (I − H_gg)^(−1/2) a, for one sample's rows. It undoes the shrinking of that sample's residuals.

        Where the fit follows the sample wholly, its error cannot be seen, and what rests on it is NaN.
        """
        directions, sizes, _ = np.linalg.svd(self.basis[rows], full_matrices=False)
        spare, along = 1 - sizes**2, influence[:, rows] @ directions
        is_followed = spare < 1e-8
        gain = 1 / np.sqrt(np.where(is_followed, 1, spare)) - 1
        rests_on_it = np.linalg.norm(along[:, is_followed], axis=1) > 1e-4 * np.linalg.norm(influence, axis=1)
        return np.where(rests_on_it[:, None], np.nan, influence[:, rows] + (along * gain) @ directions.T)

    def reach(self, influence: Array, probability: float) -> Array:
        """t √V for quantities that move by `influence` (the last axis), where V = Σ (b · residuals)² over the samples.

        t has Satterthwaite's degrees of freedom, for errors that are half a sample's and half a test's own. Those
        for independent tests would be too many where a few samples hold most of the tests.
        """
        from scipy.special import stdtrit

        flat = influence.reshape(-1, influence.shape[-1])
        membership = np.eye(self.samples.max() + 1)[self.samples]
        adjusted = np.zeros_like(flat)
        for rows in membership.T == 1:
            adjusted[:, rows] = self._adjusted(flat, rows)
        width = np.linalg.norm((adjusted * self.residuals) @ membership, axis=1)
        freedom = [self._freedom(row, membership) for row in np.nan_to_num(adjusted)]
        return (stdtrit(freedom, probability) * width).reshape(influence.shape[:-1])

    def _freedom(self, adjusted: Array, membership: Array) -> float:
        """V is |Wᵀ e|² for errors e of covariance Ω. Its freedom is (tr M)² / tr M², where M = Wᵀ Ω W."""
        weights = adjusted[:, None] * membership
        weights -= self.basis @ (self.basis.T @ weights)
        by_sample = membership.T @ weights
        products = weights.T @ weights + by_sample.T @ by_sample
        return float(np.trace(products) ** 2 / np.sum(products**2)) if products.any() else 1.0
