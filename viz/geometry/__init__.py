"""A model and its tests as plain arrays in stress space.

A point is (net normal stress, suction, shear stress) or (p, suction, q), in kPa. A line is an array of points.
STRESS, SUCTION and SHEAR name the columns: `line[:, SHEAR]`.
"""

from viz.geometry.circles import failure_plane, mohr_circle, stress_points, tangent_points
from viz.geometry.drift import starting_suction, suction_moves
from viz.geometry.marks import Mark, cohesion_mark, phi_b_mark, phi_mark
from viz.geometry.paths import path_line, thin
from viz.geometry.surface import (
    SHEAR,
    STRESS,
    SUCTION,
    cohesion_line,
    envelope,
    failure_line,
    kf_line,
    line_coefficients,
    mesh_stresses,
    mesh_suctions,
    section,
    surface,
)

__all__ = [
    "SHEAR",
    "STRESS",
    "SUCTION",
    "Mark",
    "cohesion_line",
    "cohesion_mark",
    "envelope",
    "failure_line",
    "failure_plane",
    "kf_line",
    "line_coefficients",
    "mesh_stresses",
    "mesh_suctions",
    "mohr_circle",
    "path_line",
    "phi_b_mark",
    "phi_mark",
    "section",
    "starting_suction",
    "stress_points",
    "suction_moves",
    "surface",
    "tangent_points",
    "thin",
]
