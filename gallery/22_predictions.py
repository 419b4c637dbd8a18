"""Predicted from a retention curve

With c′, φ′ and a retention curve, four published methods predict the strength. They agree while the soil is
wet, and then part.
"""

import viz

curve = viz.VanGenuchten(alpha=0.02, n=1.7, theta_s=0.42, theta_r=0.1)
soil = viz.Linear(cohesion=8, phi=30), curve
figure = viz.compose(viz.prediction_curves(soil), viz.prediction_surfaces(soil, hide=["key"]))
viz.save(figure, "22_predictions.png", width_mm=190, dpi=140)
