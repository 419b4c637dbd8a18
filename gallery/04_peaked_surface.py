"""A surface that peaks

A fine sand loses its water so quickly that more suction makes it weaker. With c′, φ′ and a retention curve, the
surface is predicted with no unsaturated strength test at all.
"""

import viz

curve = viz.VanGenuchten(alpha=0.012, n=3)
sand = viz.SuctionStress(cohesion=2, phi=30, retention=curve)
peak = round(sand.peak_suction())

# With no tests, the figure draws failure circles wherever you ask.
figure = viz.failure_surface(sand, sigma3=[20], suctions=[0, peak, 300], contour_step=20, hide=["kf", "marks"])
viz.save(figure, "04_peaked_surface.png", width_mm=150, dpi=140)
