"""A lesson that plays: wetting to failure

Rain takes the suction out of a slope while its stresses stay as they are, until the circle touches the surface. The
script writes this GIF for a slide, and `12_lesson.html` for students: one file with sliders for suction and φ′, which
needs nothing installed.
"""

import viz

soil = viz.Vilar(cohesion=5, phi=28, ultimate_cohesion=90)
figure = viz.wetting_path(soil, state=(30, 160, 200))  # Net σ3, net σ1 and suction, in kPa.
suction = (0, 200, 9)  # From, to, and the number of values.
viz.save(viz.sweep(figure, suction=suction, phi=(24, 32, 3)), "12_lesson.html")
viz.save(viz.sweep(figure, suction=suction), "12_lesson.gif", dpi=58)
