"""Four ways to shear one soil

From one suction, a drained test keeps it and is the strongest. The others lose some as their pore water pressure rises.
Each path's shadow on the floor shows how much.
"""

import viz

soil = viz.Linear(cohesion=20, phi=28, phi_b=15)
tests = ["drained", "constant-water=0.2", "undrained=0.2,0.1", "unconfined=0.2,0"]
figure = viz.kf_surface(soil, path=tests, sigma3=[100], suctions=[150])
viz.save(figure, "25_four_tests.png", width_mm=150, dpi=140)
