"""Geometry to Plotly figures. Importing a figure's module registers it."""

# isort: off
# The order is that of the page's menu and of the report.
from viz.figures.surfaces.surface import failure_surface, kf_surface
from viz.figures.surfaces.plan import strength_contours
from viz.figures.stress_plane.circles import mohr_circles
from viz.figures.stress_plane.kf import kf_lines
from viz.figures.stress_plane.effective import effective_stress_plot
from viz.figures.raw_logs.stress_strain import stress_strain
from viz.figures.raw_logs.shear_displacement import shear_displacement
from viz.figures.against_suction.envelope import suction_envelope
from viz.figures.against_suction.added_strength import chi_curve, phi_b_curve, suction_stress_curve
from viz.figures.against_suction.retention import retention_curve
from viz.figures.against_suction.predictions import prediction_curves, prediction_surfaces
from viz.figures.surfaces.sections import surface_sections
from viz.figures.surfaces.wetting import safety_curve, wetting_path
from viz.figures.fit_checks.predicted import predicted_plot
from viz.figures.fit_checks.residuals import residual_plot
from viz.figures.depth import depth_profile
from viz.figures.results import results_plot

__all__ = [
    "chi_curve",
    "depth_profile",
    "effective_stress_plot",
    "failure_surface",
    "kf_lines",
    "kf_surface",
    "mohr_circles",
    "phi_b_curve",
    "predicted_plot",
    "prediction_curves",
    "prediction_surfaces",
    "residual_plot",
    "results_plot",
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
