"""unsatviz: the shear strength of unsaturated soil, fitted and drawn. Stresses are kPa and angles are degrees."""

from viz import geometry
from viz.errors import ExportError, InputError
from viz.export.composed import compose
from viz.export.flat import flatten
from viz.export.mpl import to_matplotlib
from viz.export.save import save, save_all, to_bytes
from viz.figures import (
    chi_curve,
    depth_profile,
    effective_stress_plot,
    failure_surface,
    kf_lines,
    kf_surface,
    mohr_circles,
    phi_b_curve,
    predicted_plot,
    prediction_curves,
    prediction_surfaces,
    residual_plot,
    results_plot,
    retention_curve,
    safety_curve,
    shear_displacement,
    strength_contours,
    stress_strain,
    suction_envelope,
    suction_stress_curve,
    surface_sections,
    wetting_path,
)
from viz.figures.canvas import Axis, Canvas, Panel
from viz.figures.drawing.points import points
from viz.figures.user_figures import figure
from viz.fitting.comparison import Comparison, compare
from viz.fitting.first_look import doubts_of_plain_fit as _doubts_of_plain_fit
from viz.fitting.intervals import Estimate
from viz.fitting.predictions import predictions
from viz.fitting.retention import RetentionFit, fit_retention
from viz.fitting.slope import SlopeTable, slope_table
from viz.fitting.strength import Fit, fit
from viz.lab.grid.sources import Source
from viz.lab.options import Reading
from viz.lab.pooling import pool
from viz.lab.read import read, read_retention, read_sets
from viz.lab.trials import FIT_CHECKS as _FIT_CHECKS
from viz.reporting import report
from viz.soil.models import (
    Bilinear,
    Bishop,
    Conservative,
    Khalili,
    Linear,
    Piecewise,
    SuctionStress,
    Vanapalli,
    Vilar,
    make_model,
)
from viz.soil.own_models import Equation
from viz.soil.parameters import Parameter, parameter
from viz.soil.paths import StressPath, ideal_path, skempton_b
from viz.soil.per_level import PerLevel
from viz.soil.retention import (
    CURVES,
    BrooksCorey,
    Durner,
    FredlundXing,
    Kosugi,
    RetentionCurve,
    RetentionData,
    VanGenuchten,
)
from viz.soil.shear_box import ShearRecord
from viz.soil.strength import MODELS, StrengthModel
from viz.soil.tests import Tests
from viz.soil.wetting import Wetting
from viz.study import Study
from viz.style import Style
from viz.sweeps import Sweep, sweep
from viz.typeset.presets import PRESETS
from viz.user_code import load
from viz.version import __version__

# A reader offers no guess whose fit is in doubt, and may not import the fitting itself.
_FIT_CHECKS.append(_doubts_of_plain_fit)

__all__ = [
    "CURVES",
    "MODELS",
    "PRESETS",
    "Axis",
    "Bilinear",
    "Bishop",
    "BrooksCorey",
    "Canvas",
    "Comparison",
    "Conservative",
    "Durner",
    "Equation",
    "Estimate",
    "ExportError",
    "Fit",
    "FredlundXing",
    "InputError",
    "Khalili",
    "Kosugi",
    "Linear",
    "Panel",
    "Parameter",
    "PerLevel",
    "Piecewise",
    "Reading",
    "RetentionCurve",
    "RetentionData",
    "RetentionFit",
    "ShearRecord",
    "SlopeTable",
    "Source",
    "StrengthModel",
    "StressPath",
    "Study",
    "Style",
    "SuctionStress",
    "Sweep",
    "Tests",
    "VanGenuchten",
    "Vanapalli",
    "Vilar",
    "Wetting",
    "__version__",
    "chi_curve",
    "compare",
    "compose",
    "depth_profile",
    "effective_stress_plot",
    "failure_surface",
    "figure",
    "fit",
    "fit_retention",
    "flatten",
    "geometry",
    "ideal_path",
    "kf_lines",
    "kf_surface",
    "load",
    "make_model",
    "mohr_circles",
    "parameter",
    "phi_b_curve",
    "points",
    "pool",
    "predicted_plot",
    "prediction_curves",
    "prediction_surfaces",
    "predictions",
    "read",
    "read_retention",
    "read_sets",
    "report",
    "residual_plot",
    "results_plot",
    "retention_curve",
    "safety_curve",
    "save",
    "save_all",
    "shear_displacement",
    "skempton_b",
    "slope_table",
    "strength_contours",
    "stress_strain",
    "suction_envelope",
    "suction_stress_curve",
    "surface_sections",
    "sweep",
    "to_bytes",
    "to_matplotlib",
    "wetting_path",
]
