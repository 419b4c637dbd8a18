"""Any result against another

Name the quantities, and each gets a panel with its title and unit. Here stiffness and dilation both grow with suction.
"""

import viz

figure = viz.results_plot(viz.read("example:drained-programme"), x="suction", y=["e50", "dilation"])
viz.save(figure, "31_any_result.png", width_mm=110, dpi=150)
