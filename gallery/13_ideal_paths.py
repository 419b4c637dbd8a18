"""Drained and undrained paths

From one effective stress, a drained test rises at 45°. An undrained test leans to the left by its pore pressure, so
the larger Skempton's A is, the sooner it meets the Kf line.
"""

import viz

cohesion, phi = 5, 28
paths = [viz.ideal_path(cohesion, phi, sigma3=100, a=a) for a in (None, 0.3, 1)]
figure = viz.kf_lines(viz.Linear(cohesion, phi), paths=paths, hide=["total"])
viz.save(figure, "13_ideal_paths.png", width_mm=150, dpi=140)
