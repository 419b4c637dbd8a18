"""The variance between a pool's samples, beside its textbook form in whole matrices."""

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import fractional_matrix_power
from scipy.stats import t

from viz.fitting.between_samples import BetweenSamples


@pytest.mark.parametrize("seed", range(12))
def test_the_reach_is_that_of_cr2_with_satterthwaites_freedom(seed):
    random = np.random.default_rng(seed)
    count = random.integers(4, 12)
    samples = random.permutation(np.repeat(np.arange(count), random.integers(1, 6, count)))
    design, observed = random.normal(size=(len(samples), 3)), random.normal(size=len(samples))
    influence = np.linalg.pinv(design)
    spare = np.eye(len(samples)) - design @ influence
    covariance = np.eye(len(samples)) + (samples[:, None] == samples)
    expected = []
    for row in influence:
        adjusted = np.zeros((len(samples), count))
        for sample in range(count):
            rows = samples == sample
            adjusted[rows, sample] = fractional_matrix_power(spare[np.ix_(rows, rows)], -0.5).real @ row[rows]
        weights = spare @ adjusted
        products = weights.T @ covariance @ weights
        freedom = np.trace(products) ** 2 / np.sum(products**2)
        expected.append(t.ppf(0.95, freedom) * np.linalg.norm(observed @ weights))
    assert BetweenSamples.of(samples, design, observed).reach(influence, 0.95) == approx(expected)
