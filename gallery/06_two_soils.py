"""Two soils, and where they cross

The clay is the stronger at low stress, and the sand past the black line. Only the stronger is filled.
"""

import viz

soils = {"Clay": viz.Linear(cohesion=35, phi=20, phi_b=17), "Silty sand": viz.Linear(cohesion=4, phi=34, phi_b=8)}
viz.save(viz.failure_surface(soils, max_stress=400), "06_two_soils.png", width_mm=130, dpi=140)
