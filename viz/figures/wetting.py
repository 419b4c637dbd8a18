"""A stress state that loses suction until its circle touches the surface, and its factor of safety on the way."""

from collections.abc import Collection, Sequence

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import terrain, theme
from viz.figures.canvas import Axis, Canvas, Spec, round_up
from viz.figures.registry import figure, unsaturated
from viz.figures.scene import Frame, Scene
from viz.figures.subject import Drawable, Subject, single, stresses
from viz.figures.swcc import retention_of
from viz.fitting.retention import RetentionFit
from viz.fitting.strength import fit
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests
from viz.soil.wetting import SAFETY_DEFINITION, Wetting

_FAILED = "#d55e00"


def _own_model(subject: Subject) -> StrengthModel:
    """What the tests give with nothing held or set by hand, so that the example does not follow those values."""
    if subject.tests is None:
        return subject.model
    retention = subject.fit.retention if subject.fit else subject.model.curve
    try:
        model = fit(subject.tests, subject.model.name, retention=retention).model
    except InputError:
        return subject.model
    return model if model.knows_suction else subject.model


def choose_example(subject: Subject) -> list[float]:
    """A state that stands at the highest tested suction, and fails on the way down."""
    start = subject.tested[1] if subject.tested and subject.tested[1] > 0 else subject.usual_suction()
    sigma3 = round_up(float(np.median(subject.tests.confining)) or 50) if subject.tests else 50.0
    saturated, dry = _own_model(subject).sigma1_at_failure(sigma3, [0, start])
    return [sigma3, max(float(f"{0.6 * saturated + 0.4 * dry:.3g}"), 1.1 * sigma3), start]


def wetting_of(subject: Subject, state: Sequence[float] | None) -> Wetting:
    values = stresses(choose_example(subject) if state is None else state, "state")
    if len(values) != 3:
        raise InputError("A state is three numbers: net sigma3, net sigma1 and suction (--state 50,200,150).")
    return Wetting(subject.model, *values.tolist())


def _branch(subject: Subject) -> str | None:
    """The branch of the retention curve that the strength stands on, if it stands on one and that is known."""
    retention, model = retention_of(subject), subject.model
    if not isinstance(retention, RetentionFit):
        return None
    has_its_air_entry = model.values.get("air_entry") == retention.curve.air_entry_value
    return retention.data.branch if model.curve or has_its_air_entry or subject.inference else None


def _account(subject: Subject, wetting: Wetting, canvas: Canvas, is_example: bool) -> list[str]:
    failure, pressure = wetting.failure_suction, wetting.failure_pore_pressure
    if failure is None:
        outcome = ["Does not fail as suction is lost"]
        outcome += [f"(it would at <i>u</i><sub>w</sub> = {canvas.stress(pressure)})"] if pressure is not None else []
    else:
        outcome = [
            "Has failed before wetting"
            if failure == wetting.suction
            else f"Fails at a suction of {canvas.stress(failure)}"
        ]
    if is_example:
        canvas.note(
            "No stress state was given, so this one is an example. Give your own (--state SIGMA3,SIGMA1,SUCTION)."
        )
    canvas.note(subject.extrapolation(wetting.suction))
    if (branch := _branch(subject)) == "drying":
        canvas.note(
            "Wetting is computed on the drying curve. A soil that is being wetted holds less water at each suction, so "
            "its strength may be overstated. Use a wetting curve (--branch wetting)."
        )
    net = " − <i>u</i><sub>a</sub> = "
    state = [
        f"{theme.SIGMA3}{net}{canvas.stress(wetting.sigma3)}",
        f"{theme.SIGMA1}{net}{canvas.stress(wetting.sigma1)}",
    ]
    return [
        *outcome,
        *["Example state:"] * is_example,
        *state,
        "<i>F</i> = least <i>τ</i><sub>f</sub>/<i>τ</i> on any plane",
        *[f"Retention curve: {branch} branch"] * bool(branch),
        *subject.inference,
    ]


@figure(
    "wetting",
    "Wetting",
    f"A stress state losing suction at constant net stress. {SAFETY_DEFINITION}",
    unsaturated,
    is_3d=True,
)
def wetting_path(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    state: Sequence[float] | None = None,
    example_state: Sequence[float] | None = None,
    cut_suction: float | None = None,
    log: bool = False,
    suction_runs: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
) -> Spec:
    """`state` is net sigma3, net sigma1 and the starting suction. `cut_suction` adds the circle at one moment.

    With no `state` an example is drawn: `example_state`, or else one that is chosen to suit the tests.
    """
    canvas, found = Canvas(unit, hide, title), single(subject, tests, "wetting")
    wetting = wetting_of(found, example_state if state is None else state)
    failure, model = wetting.failure_suction, found.model
    end = failure or 0.0
    steps = np.unique(np.linspace(end, wetting.suction, 4 if wetting.suction - end > 0.4 * wetting.suction else 2))
    circles = [geometry.mohr_circle(wetting.sigma3, wetting.sigma1, suction) for suction in steps]
    frame = Frame(log=bool(log), suction_runs=suction_runs)
    scene = Scene(canvas, [found], "mohr", circles, round_up(1.05 * wetting.suction), frame)
    panel, [ground] = scene.panel, scene.terrains
    terrain.draw_fill(panel, ground)
    terrain.draw_outline(panel, ground, lined=steps.tolist())
    scene.wall(ground, steps, seated=True)
    shades = [_FAILED if suction == failure else theme.LEVELS[0] for suction in steps]
    envelopes = [geometry.envelope(model, suction, scene.width) for suction in steps]
    panel.lines("envelopes", envelopes, shades, width=1.1, readout=True)
    texts = [f"<i>F</i> = {wetting.factor_of_safety(suction):.2f}" for suction in steps]
    panel.lines(
        "circles",
        circles,
        shades,
        width=2,
        hover=[f"{t} at {canvas.stress(s)}" for t, s in zip(texts, steps, strict=True)],
    )
    tops = np.array([circle[len(circle) // 2] for circle in circles])
    panel.lines("paths", [tops], width=1.2, dash="dot")
    for line, text, shade in zip(envelopes, texts, shades, strict=True):
        panel.label("circles", line[-1], text, colour=shade, along=line)
    if failure is not None:
        panel.markers(
            "tangents",
            geometry.failure_plane(wetting.sigma3, wetting.sigma1, model.phi_at(failure), failure)[1:],
            _FAILED,
            size=9,
        )
    if cut_suction is not None:
        now = float(np.clip(cut_suction, end, wetting.suction))
        panel.lines(
            "cut",
            [geometry.mohr_circle(wetting.sigma3, wetting.sigma1, now), geometry.envelope(model, now, scene.width)],
            width=3,
        )
    panel.key(_account(found, wetting, canvas, state is None))
    canvas.meta["wetting"] = [end, wetting.suction]
    return canvas.spec()


@figure("safety", "Factor of safety", f"Factor of safety as suction is lost. {SAFETY_DEFINITION}", unsaturated)
def safety_curve(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    state: Sequence[float] | None = None,
    example_state: Sequence[float] | None = None,
    cut_suction: float | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
) -> Spec:
    """The factor of safety of the `wetting_path` state against suction."""
    canvas, found = Canvas(unit, hide, title), single(subject, tests, "safety")
    wetting = wetting_of(found, example_state if state is None else state)
    suction = geometry.mesh_suctions(found.model, 0, wetting.suction, np.linspace(0, wetting.suction, 30))
    factor = wetting.factor_of_safety(suction)
    y = Axis("Factor of safety, <i>F</i>", min(0.9 * factor.min(), 0.9), 1.15 * max(factor.max(), 1), "")
    panel = canvas.panel(Axis(theme.SUCTION, 0, wetting.suction), y)
    panel.lines("limit", [[(0, 1), (wetting.suction, 1)]], theme.MUTED, width=1, dash="dash")
    panel.lines("factor of safety", [np.column_stack([suction, factor])], width=2.2, readout=True)
    for at, colour in ((wetting.failure_suction, _FAILED), (cut_suction, theme.INK)):
        if at is not None and at <= wetting.suction:
            panel.markers("points", [[at, wetting.factor_of_safety(at)]], colour, size=10)
    panel.key(_account(found, wetting, canvas, state is None))
    return canvas.spec()
