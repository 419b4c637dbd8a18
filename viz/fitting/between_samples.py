"""The scatter between a pool's samples. The stages of one sample err together, so they count as one witness."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from viz.soil.arrays import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_array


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

    def _adjusted(self, influence: Array, rows: Array, influence_size: Array) -> Array:
        """b = (I − H_gg)^(−1/2) a, for one sample's rows. It undoes the shrinking of that sample's residuals.

        Where the fit follows the sample wholly, its error cannot be seen, and what rests on it is NaN.
        """
        directions, sizes, _ = np.linalg.svd(self.basis[rows], full_matrices=False)
        spare, along = 1 - sizes**2, influence[:, rows] @ directions
        is_followed = spare < 1e-8
        gain = 1 / np.sqrt(np.where(is_followed, 1, spare)) - 1
        rests_on_it = np.linalg.norm(along[:, is_followed], axis=1) > 1e-4 * influence_size
        return np.where(rests_on_it[:, None], np.nan, influence[:, rows] + (along * gain) @ directions.T)

    def reach(self, influence: Array, probability: float) -> Array:
        """t √V for quantities that move by `influence` (the last axis), where V = Σ (b · residuals)² over the samples.

        t has Satterthwaite's degrees of freedom, for errors that are half a sample's and half a test's own. Those
        for independent tests would be too many where a few samples hold most of the tests.
        """
        from scipy.sparse import csr_array
        from scipy.special import stdtrit

        flat, count = influence.reshape(-1, influence.shape[-1]), len(self.samples)
        membership = csr_array((np.ones(count), (self.samples, np.arange(count))))
        adjusted, sizes = np.zeros_like(flat), np.linalg.norm(flat, axis=1)
        for rows in np.split(membership.indices, membership.indptr[1:-1]):
            adjusted[:, rows] = self._adjusted(flat, rows, sizes)
        width = np.linalg.norm(membership @ (adjusted * self.residuals).T, axis=0)
        freedom = [self._freedom(row, membership) for row in np.nan_to_num(adjusted)]
        return (stdtrit(freedom, probability) * width).reshape(influence.shape[:-1])

    def _freedom(self, adjusted: Array, membership: "csr_array") -> float:
        """V is |Wᵀ e|² for errors e of covariance Ω. Its freedom is (tr M)² / tr M², where M = Wᵀ Ω W.

        M has a row and a column for each sample. It is a diagonal D plus U K Uᵀ, where U has two columns for each
        parameter, so its traces take a time in proportion to the samples, and M itself is never made.
        """
        sums, basis_sums = membership @ adjusted, membership @ self.basis
        diagonal = membership @ adjusted**2 + sums**2
        outer = np.hstack([membership @ (adjusted[:, None] * self.basis), sums[:, None] * basis_sums])
        identity = np.eye(self.basis.shape[1])
        inner = np.block([[basis_sums.T @ basis_sums - identity, -identity], [-identity, 0 * identity]])
        product = inner @ (outer.T @ outer)
        trace = diagonal.sum() + np.trace(product)
        mixed = diagonal @ np.sum((outer @ inner) * outer, axis=1)
        trace_of_square = diagonal @ diagonal + 2 * mixed + np.trace(product @ product)
        return float(np.clip(trace**2 / trace_of_square, 1, len(sums))) if trace_of_square > 0 else 1.0
