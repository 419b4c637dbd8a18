"""Geometry to Plotly figures. Importing a figure's module registers it."""

# isort: off
# The order is that of the page's menu and of the report.
from viz.figures.surface import failure_surface, kf_surface
from viz.figures.plan import strength_contours
from viz.figures.circles import mohr_circles
from viz.figures.kf import kf_lines
from viz.figures.stress_strain import stress_strain
from viz.figures.shear_displacement import shear_displacement
from viz.figures.suction import suction_envelope
from viz.figures.schools import chi_curve, phi_b_curve, suction_stress_curve
from viz.figures.swcc import retention_curve
from viz.figures.sections import surface_sections
from viz.figures.wetting import safety_curve, wetting_path
from viz.figures.predicted import predicted_plot
from viz.figures.residuals import residual_plot

__all__ = [
    "chi_curve",
    "failure_surface",
    "kf_lines",
    "kf_surface",
    "mohr_circles",
    "phi_b_curve",
    "predicted_plot",
    "residual_plot",
    "retention_curve",
    "safety_curve",
    "shear_displacement",
    "strength_contours",
    "stress_strain",
    "suction_envelope",
    "suction_stress_curve",
    "surface_sections",
    "wetting_path",
]
