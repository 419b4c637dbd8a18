"""χ, φᵇ and suction stress

These are three descriptions of one strength. `compose` shows one set of tests in each, as lettered panels.
"""

import viz

fit = viz.fit(viz.read("example:suction-stress-shear"), "vilar")
figure = viz.compose(viz.chi_curve(fit), viz.phi_b_curve(fit), viz.suction_stress_curve(fit), columns=3)
viz.save(figure, "10_three_descriptions.png", width_mm=220, height_mm=72, dpi=140)
