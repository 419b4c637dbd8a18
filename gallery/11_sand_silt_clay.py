"""Sand, silt and clay

Three van Genuchten curves with illustrative parameters, and the suction stress that each gives. Where n is over 2, it
peaks and falls away. In the clay it goes on rising, and leaves the top of the figure.
"""

import viz

curves = {  # The keys become the legend.
    "Sand": viz.VanGenuchten(alpha=0.3, n=3, theta_s=0.36, theta_r=0.03),
    "Silt": viz.VanGenuchten(alpha=0.05, n=2.2, theta_s=0.42, theta_r=0.07),
    "Clay": viz.VanGenuchten(alpha=0.01, n=1.6, theta_s=0.5, theta_r=0.12),
}
soils = {name: viz.SuctionStress(cohesion=0, phi=30, retention=curve) for name, curve in curves.items()}
water = viz.retention_curve(curves, max_suction=1e4)
stress = viz.suction_stress_curve(soils, log=True, max_suction=1e4)

# Each is a Plotly figure, and what you change in it reaches the file.
stress.update_yaxes(range=[0, 30])
viz.save(viz.compose(water, stress), "11_sand_silt_clay.png", width_mm=190, dpi=150)
