"""A circle grows until it touches

At constant water content, the suction falls as the load rises. The circle moves towards the front as it grows.
"""

import viz

soil = viz.Linear(cohesion=20, phi=28, phi_b=15)
figure = viz.failure_surface(soil, path="constant-water=0.3", sigma3=[50], suctions=[200])
viz.save(viz.sweep(figure, sheared=(0, 100, 9)), "26_growing_circles.gif", dpi=110)
