"""A scattered soil, as a field programme gives it

Thirty synthetic triaxial tests, each at its own suction and cell pressure, with 12% scatter. A filled point is stronger
than the surface and an open one weaker, by the length of its stem. The surface is faint where no test reaches.
"""

import numpy as np

import viz

random = np.random.default_rng(4)
suction, sigma3 = random.uniform(0, 200, 30), random.uniform(10, 90, 30)
soil = viz.Linear(cohesion=10, phi=29, phi_b=15)
deviator = (soil.sigma1_at_failure(sigma3, suction) - sigma3) * random.normal(1, 0.12, 30)

fit = viz.fit(viz.Tests(suction=suction, sigma3=sigma3, deviator=deviator))
viz.save(viz.failure_surface(fit), "02_scattered_soil.png", width_mm=150, dpi=150)
