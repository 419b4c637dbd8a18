"""A stress state that loses suction until its circle touches the surface, and its factor of safety on the way."""

import dataclasses
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.against_suction.charts import shade_untested
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.drawing import layers
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.registry import against_suction, figure
from viz.figures.subject import Drawable, Subject, on_other_branch, retention_of, single, stresses
from viz.figures.surfaces import height_field
from viz.figures.surfaces.scene import Scene, SceneOptions
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import fit
from viz.messages import Blank, Remedy
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.strength import StrengthModel
from viz.soil.terms import SIGMA1, SIGMA3
from viz.soil.tests import Tests
from viz.soil.wetting import SAFETY_DEFINITION, Wetting

_FAILED = "#d55e00"
# The factor of safety stands inside the circle, at this share of its height.
_LABEL_HEIGHT = 0.42
# The solid runs this far past the circle.
_PAST_CIRCLE = 1.25
_ROUNDING = 1e-9
# A moving label keeps the side that it has at the start, where the axis must leave it room.
_ROOM_FOR_LABEL = 1.3


def _own_model(subject: Subject) -> StrengthModel:
    """What the tests give with nothing held or set by hand, so that the example does not follow those values."""
    if subject.tests is None:
        return subject.model
    retention = subject.fit.retention if subject.fit else subject.model.curve
    try:
        model = fit(subject.tests, type(subject.model), retention=retention).model
    except InputError:
        return subject.model
    return model if model.knows_suction else subject.model


def choose_example(subject: Subject) -> list[float]:
    """A state that stands at the highest tested suction, and fails on the way down."""
    start = subject.tested[1] if subject.tested and subject.tested[1] > 0 else subject.usual_suction()
    sigma3 = round_up(float(np.median(subject.tests.confining)) or 50) if subject.tests else 50.0
    saturated, dry = _own_model(subject).sigma1_at_failure(sigma3, [0, start])
    between = float(f"{0.6 * saturated + 0.4 * dry:.3g}")  # Too much for the wet soil, and not for the dry.
    return [sigma3, max(between, 1.1 * sigma3), start]


def wetting_of(subject: Subject, state: Sequence[float] | None) -> Wetting:
    values = stresses(choose_example(subject) if state is None else state, "state")
    if len(values) != 3:
        raise InputError(
            "A state is three numbers: net ",
            SIGMA3,
            ", net ",
            SIGMA1,
            " and suction",
            Remedy(state=(50, 200, 150)),
            ".",
        )
    return Wetting(subject.model, *values.tolist())


def _being_wetted(subject: Subject) -> Subject:
    """On the wetting branch of its retention curve, if there is one."""
    subject.require_suction("suction to lose by wetting")
    other = on_other_branch(subject)
    if other is None or _branch(subject) != "drying":
        return subject
    return dataclasses.replace(subject, model=other.model, retention=other.retention)


def _branch(subject: Subject) -> str | None:
    """The branch of the retention curve that the strength stands on, if it stands on one and that is known."""
    retention, model = retention_of(subject), subject.model
    if not isinstance(retention, RetentionFit):
        return None
    has_its_air_entry = model.values.get("air_entry") == retention.curve.air_entry_value
    return retention.data.branch if model.curve or has_its_air_entry or subject.inference else None


def _past_the_tests(subject: Subject, wetting: Wetting) -> str | None:
    """The state's failure plane is taken half way from its least stress to its centre."""
    return subject.stress_extrapolation((3 * wetting.sigma3 + wetting.sigma1) / 4)


def _key(subject: Subject, wetting: Wetting, canvas: Canvas, is_example: bool) -> list[str]:
    failure, pressure = wetting.failure_suction, wetting.failure_pore_pressure
    if failure is None:
        lines = ["Does not fail as suction is lost"]
        if pressure is not None:
            lines.append(f"(it would at <i>u</i><sub>w</sub> = {canvas.stress(pressure)})")
    elif failure == wetting.suction:
        lines = ["Has failed before wetting"]
    else:
        lines = [f"Fails at a suction of {canvas.stress(failure)}"]
    if is_example:
        canvas.note(
            "No stress state was given, so this one is an example. Give your own",
            Remedy(state=(Blank("SIGMA3"), Blank("SIGMA1"), Blank("SUCTION"))),
            ".",
        )
    canvas.note(subject.extrapolation(wetting.suction))
    canvas.note(_past_the_tests(subject, wetting))
    if (branch := _branch(subject)) == "drying":
        canvas.note(
            "Wetting is computed on the drying curve. A soil that is being wetted holds less water at each suction, so "
            "its strength may be overstated. Use a wetting curve",
            Remedy(branch="wetting"),
            ".",
        )
    net = " − <i>u</i><sub>a</sub> = "
    lines += [
        f"{theme.SIGMA3}{net}{canvas.stress(wetting.sigma3)}",
        f"{theme.SIGMA1}{net}{canvas.stress(wetting.sigma1)}",
    ]
    if is_example:
        lines.insert(-2, "Example state:")
    lines.append("<i>F</i> = least <i>τ</i><sub>f</sub>/<i>τ</i> on any plane")
    if branch:
        lines.append(f"Retention curve: {branch} branch")
    soil = [line for line in subject.parameter_lines(canvas) if line not in subject.provenance]
    return [", ".join(soil), *subject.provenance, *lines]


def _circle(wetting: Wetting, suction: float) -> Array:
    return geometry.mohr_circle(wetting.sigma3, wetting.sigma1, suction)


def _moment(wetting: Wetting, cut_suction: float | None) -> float | None:
    """The suction that is shown. A soil that has failed goes no farther."""
    if cut_suction is None:
        return None
    end = wetting.failure_suction or 0.0
    # A slider gives its end back rounded, and that is still the moment of failure.
    return end if cut_suction <= end * (1 + _ROUNDING) else float(min(cut_suction, wetting.suction))


def _safety(wetting: Wetting, suction: float) -> str:
    """Only a failure reads 1.00."""
    factor = float(wetting.factor_of_safety(suction))
    has_failed = suction == wetting.failure_suction
    return f"<i>F</i> = {factor:.2f}" if has_failed or factor >= 1.005 else f"<i>F</i> = {max(factor, 1.001):.3f}"


def _draw_route(panel: Panel, circles: Sequence[Array]) -> None:
    panel.lines("paths", [np.array([circle[len(circle) // 2] for circle in circles])], width=1.2, dash="dot")


def _draw_base_line(scene: Scene, wetting: Wetting, suction: float, colour: str) -> None:
    if suction > scene.y.low:
        scene.base_line(scene.fields[0], suction, wetting.sigma1, colour)


def _draw_steps(scene: Scene, wetting: Wetting, steps: Array) -> None:
    """Each circle stands on its base line, under its envelope, which bears the factor of safety."""
    panel, [field] = scene.panel, scene.fields
    circles, envelopes = [_circle(wetting, suction) for suction in steps], [field.line(suction) for suction in steps]
    shades = [_FAILED if suction == wetting.failure_suction else theme.LEVELS[0] for suction in steps]
    texts = [_safety(wetting, suction) for suction in steps]
    hover = [f"{text} at {scene.canvas.stress(suction)}" for text, suction in zip(texts, steps, strict=True)]
    with scene.on_solid():
        panel.lines("envelopes", envelopes, shades, width=1.8, readout=True)
    for suction, line, text, shade in zip(steps, envelopes, texts, shades, strict=True):
        _draw_base_line(scene, wetting, suction, shade)
        at, side = (line[0], "left") if scene.view.side == "right" else (line[-1], "right")  # Outside the solid.
        panel.label("circles", at, text, side, shade)
    panel.lines("circles", circles, shades, width=1.6, hover=hover)
    _draw_route(panel, circles)


def _draw_moment(scene: Scene, wetting: Wetting, now: float) -> None:
    """The circle where it started, and where it is. At failure it is filled, and says so."""
    panel, has_failed = scene.panel, now == wetting.failure_suction
    start, circle = _circle(wetting, wetting.suction), _circle(wetting, now)
    envelope, shade = scene.fields[0].line(now), _FAILED if has_failed else theme.LEVELS[0]
    panel.lines("circles", [start], theme.MUTED, width=1)
    _draw_base_line(scene, wetting, wetting.suction, theme.MUTED)
    _draw_base_line(scene, wetting, now, shade)
    _draw_route(panel, [start, circle])
    if has_failed:
        panel.mesh("cut", layers.down_to_floor(circle), theme.paler(_FAILED, 0.45), 0.94, readout=False)
    with scene.on_solid():
        panel.lines("cut", [envelope], shade, width=2)
    panel.lines("cut", [circle], shade, width=2)
    inside = circle[len(circle) // 2] * [1, 1, _LABEL_HEIGHT]
    text = f"<b>Failure</b><br>{_safety(wetting, now)}" if has_failed else _safety(wetting, now)
    panel.label("cut", inside, text, "on", name="safety")
    scene.canvas.meta |= {"has_failed": has_failed, "moment": now}


@figure(
    "wetting",
    "Wetting",
    f"A stress state losing suction at constant net stress. {SAFETY_DEFINITION}",
    against_suction,
    is_3d=True,
    on_request="state",
    companion="safety",
)
def wetting_path(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    state: Sequence[float] | None = None,
    example_state: Sequence[float] | None = None,
    cut_suction: float | None = None,
    max_stress: float | None = None,
    log: bool | None = None,
    suction_runs: str | None = None,
    contour_step: float | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """`state` is net sigma3, net sigma1 and the starting suction. `cut_suction` shows one moment on the way.

    With no `state` an example is drawn: `example_state`, or else one that is chosen to suit the tests.
    """
    canvas, found = (
        Canvas(unit, hide, title, contour_step=contour_step),
        _being_wetted(single(subject, tests, "wetting")),
    )
    wetting = wetting_of(found, example_state if state is None else state)
    end = wetting.failure_suction or 0.0
    steps = np.unique([end, wetting.suction])
    circles = [_circle(wetting, suction) for suction in steps]
    options = SceneOptions(max_stress, log, suction_runs)
    reach = wetting.suction or found.usual_suction()
    scene = Scene(canvas, [found], "mohr", circles, reach=reach, options=options, end=_PAST_CIRCLE * wetting.sigma1)
    panel, [field] = scene.panel, scene.fields
    now = _moment(wetting, cut_suction)
    shown = steps if now is None else np.array([now])
    # A band of tone would break the solid up, so it is there only to show that the state lies past the tests.
    field = dataclasses.replace(field, marks_stresses=bool(_past_the_tests(found, wetting)))
    with scene.on_solid():
        height_field.draw_fill(panel, field, is_plain=True)
        height_field.draw_edges(panel, field, shown.tolist())
    scene.sides([field], np.zeros(0))
    if now is None:
        _draw_steps(scene, wetting, steps)
    else:
        _draw_moment(scene, wetting, now)
    if wetting.failure_suction in shown:
        at_failure = Tests(sigma3=wetting.sigma3, sigma1=wetting.sigma1, suction=end)
        plane = geometry.failure_plane(
            wetting.sigma3, wetting.sigma1, float(np.ravel(at_failure.angles_on(found.model))[0]), end
        )
        panel.markers("tangents", plane[1:], _FAILED, size=9)
    panel.key(_key(found, wetting, canvas, state is None))
    canvas.meta["wetting"] = [end, wetting.suction]
    return canvas.spec()


@figure(
    "safety",
    "Factor of safety",
    f"Factor of safety as suction is lost. {SAFETY_DEFINITION}",
    against_suction,
    on_request="state",
)
def safety_curve(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    state: Sequence[float] | None = None,
    example_state: Sequence[float] | None = None,
    cut_suction: float | None = None,
    log: bool | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """The factor of safety of the `wetting_path` state against suction."""
    canvas, found = Canvas(unit, hide, title), _being_wetted(single(subject, tests, "safety"))
    wetting = wetting_of(found, example_state if state is None else state)
    x = dataclasses.replace(suction_axis(canvas, [found], wetting.suction or found.usual_suction(), log), low=0)
    suction = geometry.mesh_suctions(found.model, 0, wetting.suction, x.spaced(150 if x.log else 30))
    factor = wetting.factor_of_safety(suction)
    y = Axis("Factor of safety, <i>F</i>", min(0.9 * factor.min(), 0.9), 1.15 * max(factor.max(), 1), "")
    reach = x.high if cut_suction is None else float(x.values_at(_ROOM_FOR_LABEL))
    panel = canvas.panel(dataclasses.replace(x, high=reach), y)
    shade_untested(panel, [found])
    panel.lines("limit", [[(0, 1), (reach, 1)]], theme.MUTED, width=1, dash="dash")
    panel.lines("factor of safety", [np.column_stack([suction, factor])], width=2.2, readout=True)
    now, failure = _moment(wetting, cut_suction), wetting.failure_suction
    if failure is not None:
        is_ahead = now is not None and now > failure
        panel.markers("points", [[failure, wetting.factor_of_safety(failure)]], _FAILED, size=10, hollow=is_ahead)
    if now is not None:
        point, shade = [now, wetting.factor_of_safety(now)], _FAILED if now == failure else theme.LEVELS[0]
        panel.markers("points", [point], shade, size=12)
        panel.label("points", point, _safety(wetting, now), "below right", shade, name="safety")
        canvas.meta |= {"has_failed": now == failure, "moment": now}
    panel.key(_key(found, wetting, canvas, state is None))
    return canvas.spec()
