"""The extended Mohr–Coulomb envelope

Strength rises with net stress at φ′, and with suction at φᵇ. A schematic has symbols in place of numbers, and the
values that you type only set its proportions.
"""

import viz

soil = viz.Linear(cohesion=24, phi=22, phi_b=16)
viz.save(viz.failure_surface(soil, schematic=True), "23_schematic_surface.png", width_mm=130, dpi=160)
