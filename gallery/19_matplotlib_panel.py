"""Our figure in your own panel

`to_matplotlib` draws into axes that you supply, so the surface can stand beside a plot of your own.
"""

import numpy as np
from matplotlib.figure import Figure

import viz

fit = viz.fit(viz.read("example:triaxial"))

figure = Figure(figsize=(7.5, 3.1))
ours, yours = figure.add_axes((0, 0, 0.66, 1)), figure.add_axes((0.76, 0.16, 0.22, 0.78))
viz.to_matplotlib(viz.failure_surface(fit, hide=["kf"]), ours)

# Strength down a profile, with a hydrostatic suction over a water table at 6 m.
depth = np.linspace(0, 6)
yours.plot(fit.shear_strength(net_stress=18 * depth, suction=9.81 * (6 - depth)), depth, color="black")
yours.set(xlim=(0, 60), ylim=(6, 0))
yours.set_xlabel("Shear strength (kPa)", size=9)
yours.set_ylabel("Depth (m)", size=9)
yours.tick_params(labelsize=9)
figure.savefig("19_matplotlib_panel.png", dpi=130)
