"""Strength under its retention curve

Vanapalli's model on a fitted Fredlund–Xing curve. The strength rises at φ′ up to air entry, and peaks while the soil
is draining fastest.
"""

import viz

curve = viz.fit_retention(viz.read_retention("example:peak-swcc"), "fredlund-xing")

# Every test is at one normal stress, which cannot give φ′, so the saturated parameters are held.
fit = viz.fit(viz.read("example:peak"), "vanapalli", hold={"cohesion": 25, "phi": 20}, retention=curve)
figure = viz.suction_envelope(fit, log=True, with_retention=True)
viz.save(figure, "08_peak_under_its_curve.png", width_mm=130, dpi=140)
