"""Its two projections

Seen along the suction axis, each suction has its own envelope, and all are parallel. Seen along the stress axis, each
net stress has its own line, which rises at φᵇ.
"""

import viz

soil = viz.Linear(cohesion=24, phi=22, phi_b=16)
along_suction = viz.mohr_circles(soil, schematic=True)
along_stress = viz.suction_envelope(soil, net_stress=[0, 100, 200], schematic=True)
viz.save(viz.compose(along_suction, along_stress, columns=1), "24_two_projections.png", width_mm=130, dpi=150)
