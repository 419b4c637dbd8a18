"""The strength that suction adds, in three sets of terms: φ^b, χ and suction stress."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from viz.errors import InputError, choose
from viz.figures import theme
from viz.figures.against_suction import charts
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.drawing.axis import heights_of, value_axis
from viz.figures.drawing.compatibility import checked_overlay
from viz.figures.registry import figure, other_figure, unsaturated
from viz.figures.subject import Drawable, Subject, as_fitted, retention_of, subjects
from viz.fitting.retention import as_curve
from viz.messages import Message
from viz.soil import strength, terms
from viz.soil.arrays import Array
from viz.soil.models import SuctionStress
from viz.soil.retention import GIVE_A_CURVE
from viz.soil.tests import Tests

# From a subject, suctions and the strength that they add, to the value that is drawn.
_WORKED_BACK = "worked back from strength"
Measure = Callable[[Subject, Array, Array], Array]


def _suits(subject: Subject) -> bool:
    return unsaturated(subject) and as_fitted(subject).model.has_one_phi


def _with_one_phi(found: list[Subject], canvas: Canvas) -> list[Subject]:
    """The subjects that these terms have a meaning for. The rest are passed over, unless they are all there is.

    A test's own value is worked out with c′ and φ′, which must be the mean's and not a cautious line's.
    """
    found = [as_fitted(subject) for subject in found]
    kept = [subject for subject in found if subject.model.has_one_phi]
    if not kept:
        found[0].model.require_one_phi()
    for model in (subject.model for subject in found if not subject.model.has_one_phi):
        canvas.note(f"The {model.title.lower()} model is not drawn. ", model.without_suction_stress)
    return kept


def _chart(
    canvas: Canvas,
    found: list[Subject],
    x: Axis,
    measure: Measure,
    *,
    y_title: str,
    y_unit: str,
    include: Array,
    legend: str | None = None,
    across: Callable[[Subject, Array], Array] | None = None,
) -> Panel:
    """Each model's curve and each test's own point. `across` puts something other than suction on the x axis."""

    def points(subject: Subject, suction: Array, added: Array) -> Array:
        return np.column_stack([across(subject, suction) if across else suction, measure(subject, suction, added)])

    def own_points(subject: Subject) -> Array:
        assert subject.tests is not None
        suction = np.where(subject.tests.suction > 0, subject.tests.suction, np.nan)
        return points(subject, suction, np.where(np.isnan(suction), np.nan, charts.added_strength(subject)))

    if any(subject.model.phi == 0 for subject in found) and y_unit != "°":
        raise InputError(
            "χ and suction stress are not defined when φ′ is zero. Draw the strength",
            other_figure("suction", "suction_envelope"),
            ".",
        )
    grids = [np.maximum(charts.suction_grid(subject, x), 1e-9) for subject in found]
    curves = [points(s, grid, s.model.suction_strength(grid)) for s, grid in zip(found, grids, strict=True)]
    soils = charts.measured_points(found, own_points)
    heights = heights_of([*curves, *(measured for _, measured in soils)])
    y = value_axis(y_title, y_unit, [include, *heights])
    panel = canvas.panel(Axis("Effective saturation, <i>S</i><sub>e</sub>", 0, 1, "") if across else x, y)
    if not across:
        charts.shade_untested(panel, found)
    if y.low < 0:
        panel.zero_line()
    charts.draw_curves(panel, found, curves, legend or found[0].model.heading, are_against_suction=not across)
    charts.draw_points(panel, found, soils, "Tests, secant" if legend else f"Tests, {_WORKED_BACK}")
    # Several soils, or a marker for each sample, take the place of that entry.
    is_unsaid = soils and not legend and (len(soils) > 1 or canvas.by_sample)
    worked_back = [f"Points are {_WORKED_BACK}"] if is_unsaid else []
    inference = next((subject.inference for subject in found if subject.inference), [])
    pool_size = found[0].pool_size if len(found) == 1 else []
    is_mean = len(found) == 1 and found[0].is_mean
    panel.key(["Of the mean fit"] * is_mean + pool_size + inference + worked_back, right=True)
    return panel


@figure(
    "phi-b",
    Message("Angle ", terms.PHI_B),
    f"Secant and tangent {theme.PHI_B} against matric suction.",
    _suits,
    overlays=True,
)
def phi_b_curve(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    log: bool | None = None,
    max_suction: float | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Secant φ^b of the model and of each test. One curved model also shows its tangent φ^b."""
    canvas = Canvas(unit, hide, title, mark_by or by_sample)
    found = _with_one_phi(checked_overlay(canvas, subjects(subject, tests)), canvas)
    x, model = charts.chart_axis(found, canvas, max_suction, log), found[0].model
    # A point just before each kink makes the tangent's steps upright.
    grid = np.union1d(charts.suction_grid(found[0], x), [k * (1 - 1e-5) for k in model.kinks if x.low < k < x.high])
    tangent = model.phi_b_tangent(grid)
    alone = len(found) == 1

    def secant(_: Subject, suction: Array, added: Array) -> Array:
        return strength.secant_phi_b(added, suction)

    y_title = f"Suction angle, {theme.PHI_B}" if alone else f"Secant {theme.PHI_B}"
    include = np.r_[tangent, model.phi] if alone else np.zeros(1)
    panel = _chart(canvas, found, x, secant, y_title=y_title, y_unit="°", include=include, legend="Secant")
    if alone:
        level = [[x.low, model.phi], [x.high, model.phi]]
        panel.lines("marks", [level], theme.MUTED, width=1, dash="dot")
        panel.label("marks", level[1], f"{theme.PHI} = {model.phi:.1f}°", "above left", theme.MUTED, along=level)
    if alone and not model.is_planar:
        panel.lines(
            "envelopes", [np.column_stack([grid, tangent])], width=1.6, dash="dash", legend="Tangent", readout=True
        )
    return canvas.spec()


@figure(
    "chi",
    "Bishop's χ",
    "Bishop's effective stress parameter <i>χ</i> against matric suction.",
    _suits,
    overlays=True,
)
def chi_curve(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    log: bool | None = None,
    max_suction: float | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """χ = τ_s / (ψ tan φ′) of the model, and of each test as worked back from its own strength."""
    canvas = Canvas(unit, hide, title, mark_by or by_sample)
    found = _with_one_phi(checked_overlay(canvas, subjects(subject, tests)), canvas)

    def chi(soil: Subject, suction: Array, added: Array) -> Array:
        return strength.chi(added, suction, soil.model.phi)

    x = charts.chart_axis(found, canvas, max_suction, log)
    _chart(canvas, found, x, chi, y_title="Effective stress parameter, <i>χ</i>", y_unit="", include=np.ones(1))
    return canvas.spec()


def _effective_saturation(subject: Subject, suction: Array) -> Array:
    curve = as_curve(retention_of(subject))
    if curve is None:
        raise InputError(
            "Effective saturation needs a retention curve. Add one",
            GIVE_A_CURVE,
            ", or fit ",
            SuctionStress.term(),
            ".",
        )
    return np.where(np.isnan(suction), np.nan, curve.effective_saturation(np.nan_to_num(suction)))


@figure("suction-stress", "Suction stress", "Suction stress characteristic curve.", _suits, overlays=True)
def suction_stress_curve(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    against: str = "suction",
    log: bool | None = None,
    max_suction: float | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Suction stress against `suction` or effective `saturation`. It is negative, so -σ_s is drawn.

    Each test's point is worked back from its own strength.
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample)
    found = _with_one_phi(checked_overlay(canvas, subjects(subject, tests)), canvas)
    by_saturation = choose(against, ("suction", "saturation"), "x axis") == "saturation"

    def magnitude(soil: Subject, suction: Array, added: Array) -> Array:
        return -strength.suction_stress(added, soil.model.phi)

    if by_saturation and max_suction is None and not any(soil.tests for soil in found):
        max_suction = 25 * max(soil.usual_suction() for soil in found)  # Far enough for the soil to drain.
    x = charts.chart_axis(found, canvas, max_suction, by_saturation or log)
    across = _effective_saturation if by_saturation else None
    y_title = "Suction stress, −<i>σ</i><sup>s</sup>"
    _chart(canvas, found, x, magnitude, y_title=y_title, y_unit="kPa", include=np.zeros(1), across=across)
    return canvas.spec()
