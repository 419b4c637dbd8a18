"""An equation of your own

Type the strength in `sigma` and `psi`. The other names become parameters, which are fitted with no starting values.
"""

import viz

fit = viz.fit(viz.read("example:nonlinear"), equation="c + sigma*tan(phi) + a*psi/(b + psi)")
viz.save(viz.failure_surface(fit), "21_own_equation.png", width_mm=150, dpi=140)
