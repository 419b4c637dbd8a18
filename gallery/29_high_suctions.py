"""From saturation to 300 MPa

These synthetic tests span four decades of suction, so every figure takes a logarithmic axis unasked. The saturated
tests stand before its break.
"""

import numpy as np

import viz

soil = viz.make_model("vilar", {"cohesion": 5, "phi": 34, "ultimate_cohesion": 265})
suction, sigma3 = np.repeat([0, 50, 250, 750, 20_000, 300_000], 3), np.tile([100, 200, 300], 6)
sigma1 = soil.sigma1_at_failure(sigma3, suction) * np.random.default_rng(1).normal(1, 0.015, len(suction))
fit = viz.fit(viz.Tests(suction=suction, sigma3=sigma3, sigma1=sigma1), "vilar")
figure = viz.compose(viz.failure_surface(fit), viz.suction_envelope(fit, hide="key"))
viz.save(figure, "29_high_suctions.png", width_mm=190, dpi=120)
