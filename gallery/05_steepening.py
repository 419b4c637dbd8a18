"""A friction angle that grows with suction

Where φ′ changes from one suction to the next, the per-level model runs through each level's own c and φ′. These are
typed, as from a paper's table.
"""

import viz

soil = viz.PerLevel(cohesion=(5, 30, 45, 55), phi=(26, 29, 32, 35), suctions=(0, 100, 200, 400))
figure = viz.failure_surface(soil, sigma3=[50], suctions=[0, 100, 200, 400], hide=["kf"])
viz.save(figure, "05_steepening.png", width_mm=130, dpi=140)
