"""One effective stress

Nine tests at three suctions, at the critical state. With χ = each test's own degree of saturation they fall on one
line, in strength and in volume.
"""

import viz

tests = viz.read("example:drained-programme", failure="critical")
fit = viz.fit(tests, "bishop", saturation="measured")
viz.save(viz.effective_stress_plot(fit, axes="cambridge"), "30_effective_stress.png", width_mm=170, dpi=130)
