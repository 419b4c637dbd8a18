"""Curved in net stress

A dense or cemented soil gains less strength from each further step of stress. The power envelope bends any model, and
the circles still touch it.
"""

import viz

soil = viz.make_model("linear", {"cohesion": 5, "phi": 38, "phi_b": 14, "exponent": 0.65})
figure = viz.failure_surface(soil, sigma3=[15, 60, 140], suctions=[0, 200], suction_runs="left")
viz.save(figure, "20_curved_surface.png", width_mm=150, dpi=140)
