"""Suction as a confining stress

Run back past zero, an envelope meets the stress axis at −c/tan φ′. Suction moves that point to the left. It is an
extrapolation, and overstates a measured tensile strength.
"""

import viz

soil = viz.Linear(cohesion=35, phi=28, phi_b=15)
figure = viz.mohr_circles(soil, sigma3=[50], suctions=[0, 150], axes={"stress": {"low": -190}})
viz.save(figure, "27_below_zero.png", width_mm=150, dpi=140)
