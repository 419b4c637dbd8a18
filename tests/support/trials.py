"""Repeated synthetic experiments on a known plane, to see how often the intervals hold it."""

import numpy as np

import viz

COHESION, PHI, PHI_B = 10, 32, 14
# Net stresses and suctions at which the band is checked.
BAND = np.array([20, 100, 60]), np.array([100, 50, 0])


def grid(stresses, suctions):
    return tuple(axis.ravel() for axis in np.meshgrid(stresses, suctions))


GRID = grid((50, 100, 200), (0, 50, 100))
WIDE_GRID = grid((25, 100, 400), (0, 100, 300))
# Synthetic states like a field programme's: most at low stress, and the few at high stress at low suction.
_rng = np.random.default_rng(0)
SCATTERED = (
    np.r_[_rng.uniform(20, 42, 22), _rng.uniform(60, 140, 10)],
    np.r_[_rng.uniform(20, 150, 22), _rng.uniform(12, 90, 10)],
)


def strength(cohesion, phi, phi_b, stress, suction, triaxial=False):
    """The shear stress or the deviator at failure, from the textbook."""
    cohesion = cohesion + suction * np.tan(np.radians(phi_b))
    if not triaxial:
        return cohesion + stress * np.tan(np.radians(phi))
    flow = np.tan(np.radians(45 + phi / 2))
    return stress * (flow**2 - 1) + 2 * cohesion * flow


def noisy_tests(rng, stress, suction, mean, spread, triaxial):
    measured = np.maximum(rng.normal(mean, spread), 0.01 * mean)
    if triaxial:
        return viz.Tests(suction=suction, sigma3=stress, deviator=measured)
    return viz.Tests(suction=suction, net_stress=stress, shear_stress=measured)


def _oracle(truth, stress, suction, spread, triaxial):
    """The width of a 95% interval for someone who knows the noise: 2 × 1.96 standard errors of least squares."""
    nudges = 1e-4 * np.eye(3)

    def slopes(*state):
        return np.column_stack([strength(*truth + nudge, *state) - strength(*truth, *state) for nudge in nudges]) / 1e-4

    influence = np.linalg.pinv(slopes(stress, suction, triaxial))
    return 3.92 * np.linalg.norm(np.vstack([influence, slopes(*BAND) @ influence]) * spread, axis=1)


def _off_centre(fit, low, high):
    """The least part of a pq fit's band that holds its line and the deviator fit's band."""
    gap = fit.model.shear_strength(*BAND) - viz.fit(fit.tests, regression="deviator").model.shear_strength(*BAND)
    line = (low + high) / 2
    return np.minimum(low + np.maximum(-2 * gap, 0), line), np.maximum(high - np.maximum(2 * gap, 0), line)


def run_trials(states, noise, way, *, share=0.12, size=None, cohesion=COHESION, trials=200, seed=0):
    """For c′, φ′, φb and each point of the band: the share of trials that hold it, and median width over the oracle's.

    The noise is `share` of each strength, or if `equal` of their mean. With `size`, each trial draws that many states.
    """
    rng, triaxial = np.random.default_rng(seed), way != "direct shear"
    truth = np.array([cohesion, PHI, PHI_B], float)
    wanted = np.r_[truth, strength(*truth, *BAND)]
    held, widths = [], []
    for _ in range(trials):
        chosen = rng.permutation(len(states[0]))[:size]
        stress, suction = states[0][chosen], states[1][chosen]
        mean = strength(*truth, stress, suction, triaxial)
        spread = share * (np.full(len(mean), mean.mean()) if noise == "equal" else mean)
        tests = noisy_tests(rng, stress, suction, mean, spread, triaxial)
        try:
            fit = viz.fit(tests, regression=way if triaxial else "pq")
        except viz.InputError:
            continue  # A refusal gives no interval to judge.
        ends = [(estimate.low, estimate.high) for estimate in fit.parameters.values()]
        low, high = np.hstack([np.transpose(ends), fit.band(net_stress=BAND[0], suction=BAND[1])])
        held.append((low <= wanted) & (wanted <= high))
        if (
            way == "pq"
        ):  # Its band is widened to be centred on its own line, by as much on each side as the lines differ.
            low[3:], high[3:] = _off_centre(fit, low[3:], high[3:])
        widths.append((high - low) / _oracle(truth, stress, suction, spread, triaxial))
    assert len(held) >= 0.95 * trials
    return np.mean(held, axis=0), np.median(widths, axis=0)


def pool_coverage(sizes, triaxial, trials, seed=0):
    """The share of trials that hold a stratum's mean c′, φ′ and strength: as a pool, and as independent tests.

    A sample has one of `sizes` stages, at stresses of its own. Its c′ scatters by 8 kPa about 25, and the slope of its
    line by 10%; each stage then scatters by 2% more.
    """
    rng, stress = np.random.default_rng(seed), 150
    truth = {"cohesion": 25, "phi": PHI, "strength": strength(25, PHI, 0, stress, 0)}
    held = []
    for _ in range(trials):
        sets = []
        for size in sizes:
            stresses = np.resize(rng.uniform(20, 120) * np.array([1, 2, 4]), size)
            own = strength(rng.normal(25, 8), PHI, 0, 0, 0, triaxial)
            mean = own + rng.normal(1, 0.1) * strength(0, PHI, 0, stresses, 0, triaxial)
            sets.append(noisy_tests(rng, stresses, 0, np.abs(mean), 0.02 * np.abs(mean), triaxial))
        pooled = viz.pool(sets)
        for tests in (pooled, pooled.replace(samples=(), members=())):
            fit = viz.fit(tests)
            ends = {name: (each.low, each.high) for name, each in fit.parameters.items()}
            ends["strength"] = fit.band(0, net_stress=stress)
            held.append([ends[name][0] <= value <= ends[name][1] for name, value in truth.items()])
    return [dict(zip(truth, np.mean(held[way::2], axis=0), strict=True)) for way in (0, 1)]


def curvature_alarms(trials):
    """The share of straight soils, with 12 noisy triaxial tests each, that are said to call for a curve."""
    rng, truth = np.random.default_rng(0), viz.Linear(12, 28, 16)
    minor, suction = (grid.ravel() for grid in np.meshgrid([25, 50, 150, 400], [0, 100, 300]))
    exact, alarms = truth.sigma1_at_failure(minor, suction) - minor, 0
    for _ in range(trials):
        found = viz.fit(viz.Tests(sigma3=minor, suction=suction, deviator=exact * rng.normal(1, 0.06, len(exact))))
        alarms += any("envelope='power'" in warning for warning in found.warnings)
    return alarms / trials


def characteristic_coverage(samples, trials):
    """For pools of samples that differ: how often the characteristic line is under the true mean, at three stresses
    and then at all of them."""
    rng, stresses, under = np.random.default_rng(0), np.array([50.0, 100, 200]), []
    mean = 25 + stresses * np.tan(np.radians(30))
    for _ in range(trials):
        shears = [mean * rng.normal(1, 0.08) + rng.normal(0, 3, 3) for _ in range(samples)]
        pool = viz.pool(viz.Tests(net_stress=stresses, shear_stress=shear) for shear in shears)
        is_under = viz.fit(pool, characteristic=True).model.shear_strength(stresses) <= mean
        under.append([*is_under, is_under.all()])
    return np.mean(under, axis=0)
