"""A programme of suction-controlled tests

Nine synthetic drained logs, with a column for each suction and a line for each confining stress. The same logs are
read twice, to their peaks and to their critical states, and each curve is drawn once.
"""

import viz

peak = viz.read("example:drained-programme")
critical = viz.read("example:drained-programme", failure="critical")
figure = viz.stress_strain([peak, critical])
viz.save(figure, "28_programme_of_logs.png", width_mm=190, dpi=120)
