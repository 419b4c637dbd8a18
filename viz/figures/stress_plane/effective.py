"""The tests in net stress beside the same tests in Bishop's effective stress."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from viz import geometry
from viz.errors import InputError, choose
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.drawing import pooled
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.drawing.compatibility import checked_overlay, note_repeats
from viz.figures.drawing.levels import level_name
from viz.figures.registry import figure
from viz.figures.subject import OWN_SATURATION, Drawable, Subject, as_fitted, describe_tests, subjects
from viz.fitting import effective_stress
from viz.fitting.critical_state import GAMMA_STRESS, chi_times_suction, critical_state_line, net_mean_stress
from viz.fitting.effective_stress import ChiSource
from viz.geometry import SHEAR, STRESS
from viz.messages import Remedy
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.models import Bishop, SuctionStress, Vanapalli
from viz.soil.paths import AXES
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels

_CHI, _S = "<i>χ</i>", "<i>S</i>"
_CHI_OF = {Bishop: _S, Vanapalli: f"{_S}<sup><i>κ</i></sup>", SuctionStress: f"{_S}<sub>e</sub>"}
# A band that is thinner than this share of its axis is hidden by its line.
_THINNEST_BAND = 0.004
# With more than this many ticks at 1, 2 and 5, a logarithmic axis has its decades alone.
_MOST_TICKS = 7
_LEFT, _RIGHT = (0.0, 0.48), (0.52, 1.0)
_OVER, _UNDER = (0.47, 1.0), (0.0, 0.37)


@dataclass(frozen=True)
class _Soil:
    """A set and its model, in `space`: "mohr" for shear box tests, or else a convention for p and q."""

    subject: Subject
    tests: Tests
    space: str

    @cached_property
    def used(self) -> Tests:
        return self.tests.subset(self.tests.used)

    @cached_property
    def source(self) -> ChiSource:
        return effective_stress.chi_source(self.subject.model, self.used, self.subject.fit)

    @cached_property
    def line_without_suction(self) -> StrengthModel | None:
        regression = self.subject.fit.regression if self.subject.fit else "pq"
        return effective_stress.line_without_suction(self.used, regression)

    def _added(self, is_effective: bool) -> Array | float:
        return chi_times_suction(self.subject.model, self.tests) if is_effective else 0.0

    def points(self, is_effective: bool) -> Array:
        tests = self.tests
        net = geometry.stress_points(tests, self.space) if tests.is_triaxial else geometry.tangent_points(tests, 0)
        return np.column_stack([net[:, STRESS] + self._added(is_effective), net[:, SHEAR]])

    def volumes(self, is_effective: bool) -> Array:
        return np.column_stack([net_mean_stress(self.tests) + self._added(is_effective), 1 + self.tests.void_ratio])

    def line(self, model: StrengthModel, stress: Any, extension: bool = False) -> Array:
        intercept, slope = geometry.line_coefficients(model, 0, self.space, extension=extension)
        return np.column_stack([stress, intercept + slope * np.asarray(stress)])

    def scatter(self, model: StrengthModel, is_effective: bool) -> float:
        """The RMS of the tests' heights over or under the model's saturated line."""
        stress, shear = self.points(is_effective).T
        on_line = np.where(self.tests.extension, self.line(model, stress, True)[:, 1], self.line(model, stress)[:, 1])
        return float(np.sqrt(np.mean((shear - on_line)[self.tests.used] ** 2)))


def _titles(soils: Sequence[_Soil]) -> tuple[str, str, str]:
    """Those of the net stress, the effective stress and the shear stress."""
    space, whose = soils[0].space, "Bishop's" if any(soil.tests.has_suction for soil in soils) else "Effective"
    if space == "mohr":
        return theme.NET_STRESS, f"{whose} stress, <i>σ</i>′", theme.SHEAR
    deviator = f"{theme.SIGMA1} − {theme.SIGMA3}"
    shear = f"<i>q</i> = ({deviator})/2" if space == "lambe" else f"<i>q</i> = {deviator}"
    return "Net mean stress, <i>p</i> − <i>u</i><sub>a</sub>", f"{whose} mean stress, <i>p</i>′", shear


def _chi_lines(soil: _Soil, canvas: Canvas) -> list[str]:
    """Where χ comes from, and how much of it was fitted to the strengths that it is to explain."""
    model, source = soil.subject.model, soil.source
    if model.curve and model.optional("retention") and type(model) in _CHI_OF and model.optional("chi") is None:
        whence = "each test's own" if model.takes_measured_saturation else "from a curve"
        lines = [f"{_CHI} = {_CHI_OF[type(model)]}, {whence}"]
    else:
        lines = [f"{_CHI} of the {model.title} model".replace("Equation model", "equation")]
    if source.no_test:
        return [f"<b>No test of {_CHI}:</b>", source.no_test.replace("χ", _CHI)]
    if len(source.parameters) > 2:
        return [*lines, f"{len(source.fitted)} of its parameters fitted to these tests"]
    for name in source.parameters:
        how = "fitted to these tests" if name in source.fitted else "held"
        lines.append(f"{canvas.parameter(model.specs[name], model.values[name])}, {how}")
    return lines


def _line_in_words(soil: _Soil, canvas: Canvas) -> str:
    model = soil.subject.model
    words = f"<i>c</i>′ = {canvas.stress(round(model.cohesion, 1))}, {theme.PHI} = {model.phi:.1f}°"
    if soil.space == "cambridge":
        words += f", <i>M</i> = {geometry.line_coefficients(model, 0, 'cambridge')[1]:.3f}"
    return words


def _scatter_in_words(canvas: BaseCanvas, scatter: float) -> str:
    return f"RMS scatter {canvas.stress(round(scatter, 1))}"


def _draw_points(panel: Panel, soils: Sequence[_Soil], place: int, points: Array) -> None:
    """One soil's suctions each have a colour and a marker. In an overlay those are the soil's."""
    tests, canvas = soils[place].tests, panel.canvas
    drawn = np.isfinite(points).all(axis=1) & (points[:, 0] > 0 if panel.x.log else True)
    colours, ids = theme.SuctionColours(tests.suction), np.flatnonzero(drawn).tolist()
    shades = soils[place].subject.test_colours(colours)
    if len(soils) > 1:
        colour, symbol = canvas.series_colour(place, len(soils)), theme.pick(theme.SYMBOLS, place)
        # A peak is often its own critical state, and the one marker must not hide the other.
        look: dict[str, Any] = {"size": 8, "symbol": f"{symbol}-open"} if place else {"size": 6, "symbol": symbol}
        pooled.mark_tests(panel, "points", tests, points, theme.shades(colour, tests.used), ids, **look)
        panel.legend_marker("points", soils[place].subject.label, colour, **look)
        return
    if colours.is_scale or pooled.shows_samples(panel, tests):
        pooled.mark_tests(panel, "points", tests, points, shades, ids, size=6.5)
        return
    level_of, hover = group_levels(tests.suction)[1], describe_tests(tests, canvas)
    for number, level in enumerate(colours.levels):
        own, symbol = [i for i in ids if level_of[i] == number], theme.pick(theme.SYMBOLS, number)
        pooled.mark_tests(panel, "points", tests, points, shades, own, hover=hover, size=7, symbol=symbol)
        name = f"{theme.SUCTION_SYMBOL} = {level_name(canvas, level)}" if tests.has_suction else "Tests"
        panel.legend_marker("points", name, colours(level), size=7, symbol=symbol)


def _draw_line(panel: Panel, soil: _Soil, model: StrengthModel, colour: str, **look: Any) -> None:
    sides = (False, True) if soil.tests.extension.any() else (False,)
    panel.lines("envelopes", [soil.line(model, [0, panel.x.high], side) for side in sides], colour, **look)


def _panels(
    canvas: Canvas, net: Axis, effective: Axis, y: Axis, up: tuple[float, float], *, equal: bool = False
) -> dict[bool, Panel]:
    """A row of panels that share their y axis, by whether each is in effective stress."""
    if not canvas.shows("net"):
        return {True: canvas.panel(effective, y, up=up, equal=equal)}
    left = canvas.panel(net, y, across=_LEFT, up=up, equal=equal)
    right = canvas.panel(effective, y, across=_RIGHT, up=up, equal=equal)
    shared = {"matches": f"y{left.number}", "showticklabels": False, "title": {"text": ""}}
    canvas.layout[f"yaxis{right.number}"] |= shared
    return {False: left, True: right}


def _key(soil: _Soil, canvas: Canvas, *, is_alone: bool) -> list[str]:
    scatter = _scatter_in_words(canvas, soil.scatter(soil.subject.model, True))
    if not is_alone and soil.tests.has_suction and (best := soil.line_without_suction):
        scatter += f", or {canvas.stress(round(soil.scatter(best, False), 1))} without suction"
    remarks = [line for line in soil.subject.provenance if line != OWN_SATURATION]
    return [
        *(_chi_lines(soil, canvas) if soil.tests.has_suction else ()),
        _line_in_words(soil, canvas),
        scatter,
        *remarks,
    ]


def _draw_scatter(panel: Panel, soil: _Soil) -> None:
    model = soil.subject.model
    scatter = soil.scatter(model, True)
    for extension in np.unique(soil.tests.extension) if scatter > _THINNEST_BAND * panel.y.high else ():
        line = soil.line(model, [0, panel.x.high], bool(extension))
        rise = np.array([0, scatter])
        outline = np.vstack([line - rise, line[::-1] + rise])
        panel.area("scatter", outline, theme.BAND, legend="± RMS scatter")


def _draw_line_without_suction(panel: Panel, soil: _Soil) -> None:
    """Scatter about the saturated line would flatter any χ, so the one in net stress is about the tests' best line."""
    if panel.canvas.shows("envelopes") and (best := soil.line_without_suction):
        _draw_line(panel, soil, best, theme.MUTED, width=1, dash="dash", legend="Best line without suction")
        panel.key(["About the dashed line:", _scatter_in_words(panel.canvas, soil.scatter(best, False))])


def _draw_strengths(canvas: Canvas, soils: Sequence[_Soil], up: tuple[float, float]) -> None:
    net_title, effective_title, shear_title = _titles(soils)
    points = np.vstack([soil.points(is_effective) for soil in soils for is_effective in (False, True)])
    (least, lowest), (most, highest) = points.min(axis=0), points.max(axis=0)
    ends = min(least, 0), round_up(1.08 * most)
    # The key stands in the room over the tests.
    y = Axis(shear_title, min(1.15 * lowest, 0), round_up(max(1.3 * highest, 0.7 * ends[1])), name="shear")
    x_axes = Axis(net_title, *ends, name="net"), Axis(effective_title, *ends, name="effective")
    # Cambridge's q is on another footing than its p, and no angle is read from it.
    panels, only = _panels(canvas, *x_axes, y, up, equal=soils[0].space != "cambridge"), soils[0]
    if len(soils) == 1:
        _draw_scatter(panels[True], only)
        panels[True].key(_key(only, canvas, is_alone=True) + only.subject.pool_size)
        panels[True].colour_bar(theme.SuctionColours(only.tests.suction))
    for is_effective, panel in panels.items():
        if y.low < 0:
            panel.zero_line()
        for place, soil in enumerate(soils):
            words = f"{soil.subject.label}: {'; '.join(_key(soil, canvas, is_alone=False))}".replace(":</b>;", ":</b>")
            look = {"dash": theme.pick(theme.DASHES, place), "legend": words if len(soils) > 1 else "Saturated line"}
            _draw_line(panel, soil, soil.subject.model, canvas.series_colour(place, len(soils)), width=1.4, **look)
        if len(soils) == 1 and not is_effective:
            _draw_line_without_suction(panel, only)
        for place, soil in enumerate(soils):
            _draw_points(panel, soils, place, soil.points(is_effective))


def _log_ticks(low: float, high: float) -> Array:
    """
    >>> _log_ticks(70, 620).tolist()
    [50.0, 100.0, 200.0, 500.0, 1000.0]
    """
    decades = np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)) + 1)
    ticks = np.outer(10.0**decades, [1, 2, 5]).ravel()
    return ticks[np.searchsorted(ticks, low, side="right") - 1 : np.searchsorted(ticks, high) + 1]


def _draw_volumes(canvas: Canvas, soils: Sequence[_Soil]) -> None:
    net_title, effective_title, _ = _titles(soils)
    symbol = "<i>σ</i>′" if soils[0].space == "mohr" else "<i>p</i>′"
    if soils[0].space == "lambe":  # These panels' p is not that of the panels over them.
        mean = f"({theme.SIGMA1} + 2{theme.SIGMA3})/3"
        net_title, effective_title = (
            f"{mean} − <i>u</i><sub>a</sub>",
            f"<i>p</i>′ = {mean.replace('</sub>', '</sub>′')}",
        )
    points = np.vstack([soil.volumes(is_effective) for soil in soils for is_effective in (False, True)])
    points = points[np.isfinite(points[:, 1]) & (points[:, 0] > 0)]
    (least, lowest), (most, highest) = points.min(axis=0), points.max(axis=0)
    span = max(highest - lowest, 0.05)
    y = Axis("Specific volume, <i>v</i>", lowest - 0.15 * span, highest + 0.6 * span, "", name="volume")
    ticks = _log_ticks(least * canvas.per_kpa / 1.1, most * canvas.per_kpa * 1.1)
    low, high = ends = ticks[[0, -1]] / canvas.per_kpa
    x_axes = (
        Axis(net_title, low, high, log=True, name="log-net"),
        Axis(effective_title, low, high, log=True, name="log-effective"),
    )
    panels = _panels(canvas, *x_axes, y, _UNDER)
    for place, soil in enumerate(soils):
        key = [] if soil.tests.is_critical else ["Not at critical state,", "so no <i>Γ</i> or <i>λ</i>"]
        if line := critical_state_line(soil.subject.model, soil.used):
            key = [
                f"<i>Γ</i> = {line.gamma:.3f} at {symbol} = {GAMMA_STRESS:g} kPa",
                f"<i>λ</i> = {line.lambda_:.3f}".replace("-", "−"),
                f"RMS scatter {line.scatter:.3f}",
            ]
            colour, dash = canvas.series_colour(place, len(soils)), theme.pick(theme.DASHES, place)
            legend = f"{soil.subject.label}: {'; '.join(key)}" if len(soils) > 1 else None
            along = np.column_stack([ends, line.volume_at(ends)])
            panels[True].lines("envelopes", [along], colour, width=1.4, dash=dash, legend=legend)
        panels[True].key(key if len(soils) == 1 else [], right=True)
    for is_effective, panel in panels.items():
        if len(ticks) <= _MOST_TICKS:
            axis = canvas.layout[f"xaxis{panel.number}"]
            del axis["dtick"]
            axis["tickvals"] = ticks.tolist()
        for place, soil in enumerate(soils):
            _draw_points(panel, soils, place, soil.volumes(is_effective))
    if not any(soil.tests.is_critical for soil in soils):
        canvas.note(
            "Γ and λ belong to the critical state, and these void ratios are not known to be at it, so they are given "
            "no line. Take the end of each test",
            Remedy(failure="critical"),
            ".",
        )


def _has_effective_stress(subject: Subject) -> bool:
    """Saturated tests have no χ to try, but may have a critical state line to draw."""
    tests, model = subject.tests, as_fitted(subject).model
    if not (tests and tests.strength_kind.knows_pore_pressures and model.has_one_phi):
        return False
    return tests.has_suction or (tests.is_critical and bool(np.isfinite(tests.void_ratio).any()))


@figure(
    "effective",
    "Effective stress",
    "The tests in net stress, and in Bishop's effective stress with the model's <i>χ</i>. If that is right, they lie "
    "on the saturated line.",
    _has_effective_stress,
    overlays=True,
    most_models=1,
)
def effective_stress_plot(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    axes: str = "lambe",
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """The tests in net stress beside the same tests in Bishop's stress, with the saturated line and their scatter.

    χ is the model's, and the key says how much of it was fitted to these tests. With void ratios there is v against
    ln p′ too, and at the critical state its line, v = Γ − λ ln(p′ / 1 kPa).
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample)
    found = checked_overlay(canvas, [as_fitted(each) for each in subjects(subject, tests)])
    choose(axes, AXES, "p-q convention")
    soils = []
    for each in found:
        if each.tests is None or not each.tests.used.any():
            raise InputError("An effective stress is tried against tests. Give a file of results.")
        if each.tests.has_suction or not _has_effective_stress(each):
            effective_stress.require_effective_stress(each.model, each.tests)
        soils.append(soil := _Soil(each, each.tests, axes if each.tests.is_triaxial else "mohr"))
        if each.tests.has_suction and soil.source.no_test:
            canvas.note(effective_stress.no_test_in_words(soil.source, each.tests.name * (len(found) > 1)))
    if len({soil.space for soil in soils}) > 1:
        raise InputError("Triaxial tests are drawn in p and q, and shear box tests in σ and τ. Draw each kind alone.")
    note_repeats(canvas, found)
    if not any(soil.tests.has_suction for soil in soils):
        canvas.hidden.add("net")
    has_volumes = any(np.isfinite(soil.tests.void_ratio).any() for soil in soils) and canvas.shows("volume")
    _draw_strengths(canvas, soils, _OVER if has_volumes else (0, 1))
    if has_volumes:
        _draw_volumes(canvas, soils)
    canvas.meta["aspect"] = (0.85 if has_volumes else 0.45) * (1 if canvas.shows("net") else 1.7)
    return canvas.spec()
