"""A black-and-white journal figure

The ASCE preset is one column wide, with 8 pt type and black lines. Dashes and markers do the work of colour. End the
name in .pdf or .eps for vector art.
"""

import viz

figure = viz.failure_surface(viz.fit(viz.read("example:triaxial")), hide=["kf"])
viz.save(figure, "18_black_and_white.png", preset="asce-single", dpi=220)
