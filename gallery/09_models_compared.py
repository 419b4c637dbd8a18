"""Models compared

`compare` fits every model that the tests can support and ranks them by AICc. They agree where there are tests, and
part company beyond them.
"""

import viz

comparison = viz.compare(viz.read("example:nonlinear"))
for row in comparison.ranking:
    print(f"{row['model']:15} ΔAICc {row['delta']:.1f}")

plane = next(fit for fit in comparison.fits if fit.model.name == "linear")
figure = viz.suction_envelope([*comparison.fits[:3], plane], max_suction=800)
viz.save(figure, "09_models_compared.png", width_mm=150, dpi=140)
