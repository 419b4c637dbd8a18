"""The controls of a sweep: what each moves, between which ends, and in which steps."""

import dataclasses
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.errors import InputError, notices
from viz.figures.canvas import Canvas
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.options import OPTIONS, parse_numbers
from viz.figures.registry import FIGURES
from viz.figures.subject import Subject
from viz.messages import Blank, Message, Remedy, Term
from viz.reporting.labels import parameter_label
from viz.reporting.tables import specs_of
from viz.rounding import round_up, round_values_inside
from viz.soil.own_models import OwnModel
from viz.soil.parameters import Parameter, Parametric, series_place
from viz.soil.soundness import Reach, undefined_at
from viz.soil.strength_kinds import EFFECTIVE
from viz.sweeps.show import Show

SUCTION, SHEARED, TURN = "suction", "sheared", "turn"
MOST_CONTROLS = 3
_ANGLE_REACH = 8


@dataclass(frozen=True)
class Control:
    """It runs from `low` to `high`, and stands at `start` when the file opens. `symbol` is markup.

    `steps` is how many values the user asked for. One that `falls` is played once from its top down, and one that
    `rises` once from its foot up.
    """

    name: str
    label: str
    symbol: str
    unit: str
    low: float
    high: float
    start: float
    is_log: bool = False
    falls: bool = False
    steps: int | None = None
    rises: bool = False
    # Where a logarithmic control that starts at zero takes its first step.
    first_step: float | None = None

    @property
    def term(self) -> Term:
        """For a message."""
        return Term(self.name, self.symbol or self.label)

    @property
    def is_parameter(self) -> bool:
        return self.name not in (SUCTION, SHEARED, TURN)

    @property
    def is_of_model(self) -> bool:
        """A figure's own parameter is named FIGURE.NAME."""
        return self.is_parameter and "." not in self.name

    @property
    def is_full_turn(self) -> bool:
        return self.name == TURN and self.high - self.low == 360

    def values(self, count: int, per_unit: float = 1.0) -> list[float]:
        """At most `count`, with both ends and the start among them. `per_unit` makes them round as they are shown."""
        if self.is_full_turn:
            return np.linspace(self.low, self.high, count, endpoint=False).tolist()
        if self.first_step and self.low < self.first_step < self.high:
            inner = [float(f"{value:.2g}") for value in np.geomspace(self.first_step, self.high, count - 1)[:-1]]
        elif self.is_log:
            inner = [float(f"{value:.2g}") for value in np.geomspace(self.low, self.high, count)[1:-1]]
        elif self.steps:
            inner = np.linspace(self.low, self.high, count)[1:-1].tolist()
        else:
            inner = (round_values_inside(self.low * per_unit, self.high * per_unit, count - 2) / per_unit).tolist()
        inner = [value for value in dict.fromkeys(inner) if self.low < value < self.high]
        if self.is_parameter and self.low < self.start < self.high and not self.steps:
            nearest = min(inner, key=lambda value: abs(value - self.start), default=None)
            inner = [*(value for value in inner if value != nearest), self.start]
        return sorted([self.low, *inner, self.high])


def _usual_ends(name: str, spec: Parameter, value: float, phi: float) -> tuple[float, float]:
    stem = series_place(name)[0]
    if spec.scale == "log":
        low, high = (float(f"{spec.low + (value - spec.low) * factor:.2g}") for factor in (1 / 3, 3))
        return max(low, spec.low + (value - spec.low) / 4), min(high, (value + spec.high) / 2)
    if stem == "phi":
        return max(round(value) - _ANGLE_REACH, 0), min(round(value) + _ANGLE_REACH, max(value, 70))
    if spec.unit == "°":  # Suction seldom adds more than the same net stress does.
        return min(0, math.floor(1.5 * value)), max(round(phi), math.ceil(value), 5)
    if spec.unit == "kPa":
        return 0, round_up(max(2 * value, 20))
    if spec.low == -math.inf and abs(value) > 1e-9:  # One of a user's own.
        return sorted((0, math.copysign(round_up(2 * abs(value)), value)))  # type: ignore[return-value]
    return max(min(0, value), spec.low), max(min(1, spec.high), value) if name == "exponent" else max(
        min(1, (value + spec.high) / 2), value
    )


def _parameters(show: Show) -> list[Control]:
    model, moving = show.model, show.moving
    if model is None:
        return []
    kind = moving.strength_kind if isinstance(moving, Subject) else EFFECTIVE
    specs, found = specs_of(model, kind), []
    for name, value in model.values.items():
        spec = specs[name]
        if not spec.is_fitted or (not kind.has_friction and name != "cohesion"):
            continue
        label = parameter_label(name, kind)
        low, high = _usual_ends(name, spec, value, getattr(model, "phi", 0))
        found.append(Control(name, label, spec.symbol, spec.unit, low, high, value, spec.scale == "log"))
    return found


def _ends_around(spec: Parameter, value: float) -> tuple[float, float]:
    """For a figure's own parameter: half its value either way, and at most halfway to a limit."""
    reach = abs(value or spec.typical) / 2 or (50 if spec.unit == "kPa" else 1)
    low, high = max(value - reach, (value + spec.low) / 2), min(value + reach, (value + spec.high) / 2)
    shown_low, shown_high = (float(f"{end:.3g}") for end in (low, high))
    is_sound = spec.low < shown_low < value < shown_high < spec.high
    return (shown_low, shown_high) if is_sound else (low, high)


def _figure_parameters(show: Show) -> list[Control]:
    controls = []
    has_other_owners = show.model is not None or len({name.partition(".")[0] for name in show.figure_values}) > 1
    for qualified, value in show.figure_values.items():
        figure, _, name = qualified.partition(".")
        spec = FIGURES[figure].parameters[name]
        label = FIGURES[figure].title if has_other_owners else ""
        low, high = _ends_around(spec, value)
        is_log = spec.scale == "log" and low > 0
        controls.append(Control(qualified, label, spec.symbol, spec.unit, low, high, value, is_log))
    return controls


def _namesakes(name: str, known: Sequence[str]) -> list[str]:
    return [each for each in known if each.partition(".")[2] == name]


def full_name(name: str, known: Sequence[str]) -> str:
    """A figure's parameter may go by its bare name, where no other control has that."""
    matches = _namesakes(name, known)
    return matches[0] if len(matches) == 1 and name not in known else name


def _tell_of_namesakes(name: str, known: Sequence[str]) -> None:
    matches = _namesakes(name, known)
    if name in known and matches:
        notices.warning(f"The slider {name} is not the figure's own {name}. For that, name {' or '.join(matches)}.")
    if name not in known and len(matches) > 1:
        raise InputError(f"Several figures have a parameter {name}. Say which: {' or '.join(matches)}.")


def _suction(show: Show) -> list[Control]:
    for panel in show.panels:
        if not panel.suction_option or not isinstance(panel.moving, Subject):
            continue
        axis, low = panel.moving.strength_kind.third_axis, panel.moving.start
        name = SUCTION, axis.label, axis.symbol, axis.unit
        if panel.takes("example_state"):
            start = (panel.options.get("state") or panel.options["example_state"])[2]
            return [Control(*name, 0, start, start, falls=True)]
        reach = panel.options.get("max_suction") or panel.moving.usual_suction()
        scale = suction_axis(Canvas(), [panel.moving], reach, panel.options.get("log"))
        start = panel.options.get("cut_suction", float(scale.values_at(0.5)) if scale.log else (low + reach) / 2)
        return [Control(*name, low, reach, start, first_step=scale.linear_below)]
    return []


def offered(show: Show) -> list[Control]:
    turn = [Control(TURN, "Turn", "", "°", 0, 360, 0)] if any(panel.is_3d for panel in show.panels) else []
    has_paths = any(panel.has_ideal_paths for panel in show.panels)
    sheared = [Control(SHEARED, "Ideal paths", "Sheared", "%", 0, 100, 100, rises=True)] if has_paths else []
    return [*_parameters(show), *_figure_parameters(show), *_suction(show), *sheared, *turn]


def _listing(known: Sequence[str]) -> str:
    if not known:
        return "This one has no control at all. A figure that was copied, pickled or edited must be drawn again."
    return f"This one has: {', '.join(known)}."


def _why_not(name: str, known: Sequence[str], model: Parametric | None) -> str:
    others = _listing(known)
    if name == "phi_b" and not getattr(model, "knows_suction", True):
        return Message("The soil has no phi_b for a slider to start from. Give it one", Remedy(hold={"phi_b": 15}), ".")
    if name == SHEARED:
        return Message("Shearing moves an ideal path. Give the figure one", Remedy(path="drained"), f". {others}")
    if name in OPTIONS:
        return (
            f"{name} is an option of a figure, and not a control. Draw the figure with it, and sweep that: "
            f"viz.sweep(viz.wetting_path(soil, state=(50, 200, 150)), 'suction'). {others}"
        )
    if name == TURN:
        users = [kind.name for kind in FIGURES.values() if kind.is_3d]
        return f"Only a 3D figure can turn: {', '.join(users)}. {others}"
    if name == SUCTION:
        users = [kind.name for kind in FIGURES.values() if "cut_suction" in kind.options]
        return f"Suction moves a cut or a wetting path, of an unsaturated soil, in: {', '.join(users)}. {others}"
    return f"The figure has no control {name!r}. {others}"


def _with_ends(control: Control, given: Any) -> Control:
    numbers = parse_numbers(
        given.tolist() if isinstance(given, np.ndarray) else given, Message("The slider ", control.term)
    )
    if len(numbers) not in (2, 3) or numbers[0] == numbers[1]:
        raise InputError(
            "The slider ",
            control.term,
            " takes two different ends, and perhaps a number of steps",
            Remedy(sliders={control.name: (float(f"{control.low:.3g}"), float(f"{control.high:.3g}"))}),
            f", not {given!r}.",
        )
    (low, high), steps = sorted(numbers[:2]), numbers[2:]
    if steps and (steps[0] < 2 or steps[0] % 1):
        raise InputError(
            "The slider ", control.term, f" needs a whole number of steps, of two or more, not {steps[0]:g}."
        )
    if control.name == SUCTION and (low < 0 or (control.falls and high > control.high)):
        allowed = (
            f"from 0 to {control.high:g}, as wetting starts at {control.high:g} kPa"
            if control.falls
            else "zero or more"
        )
        raise InputError(f"The ends of the suction slider must be {allowed}. Give it others.")
    start = min(max(control.start, low), high)
    is_log = control.is_log and low > 0
    return dataclasses.replace(control, low=low, high=high, start=start, is_log=is_log, steps=int(*steps) or None)


def _check_defined(show: Show, moved: Parametric) -> None:
    """A user's own equation has no bounds to keep it from a division by zero."""
    subject = show.moving
    if isinstance(subject, Subject) and isinstance(moved, OwnModel):
        reach = Reach.of(subject.tests)
        if undefined_at(moved, reach) and not undefined_at(subject.model, reach):
            raise InputError("The equation is infinite or undefined there.")


def _fault(show: Show, controls: Sequence[Control]) -> InputError | None:
    """Why the model or a user's figure cannot take some of the controls' ends together, if it cannot."""
    moved = [control for control in controls if control.is_parameter]
    for ends in itertools.product(*((control.low, control.high) for control in moved)):
        values = {control.name: end for control, end in zip(moved, ends, strict=True)}
        of_model = {control.name: values[control.name] for control in moved if control.is_of_model}
        try:
            if show.model:
                _check_defined(show, show.model.with_values(of_model))
            for panel in show.panels:
                if panel.figure_values and (own := panel.followed(values, show.figure_values)):
                    panel.with_figure_values(own).draw({})
        except InputError as error:
            return error
    return None


def _narrower(control: Control) -> Control:
    low, high = (float(f"{(end + control.start) / 2:.3g}") for end in (control.low, control.high))
    return dataclasses.replace(control, low=min(low, control.start), high=max(high, control.start))


def chosen(show: Show, asked: Mapping[str, Any]) -> list[Control]:
    """`asked` gives each control's ends, or nothing where they are left to us."""
    for panel in show.panels:
        if panel.kind and not panel.kind.is_built_in:
            panel.draw({})  # A fault of the figure itself is not one of its sliders.
    known = {control.name: control for control in offered(show)}
    if len(asked) > MOST_CONTROLS:
        raise InputError(f"A sweep has up to {MOST_CONTROLS} controls, not {len(asked)}. Leave some out.")
    if not asked:
        usual = SUCTION if SUCTION in known and known[SUCTION].falls else TURN
        usual = SHEARED if SHEARED in known else usual
        if usual not in known:
            raise InputError(
                "Name a control of the figure", Remedy(sliders=Blank("NAME")), f". {_listing(list(known))}"
            )
        return [known[usual]]
    controls, are_ours = [], []
    for name, ends in asked.items():
        name = name.removeprefix("swcc.") if not isinstance(show.moving, Subject) else name
        name = "cohesion" if name == "c_u" and getattr(show.moving, "is_undrained", False) else name
        _tell_of_namesakes(name, list(known))
        name = full_name(name, list(known))
        if name not in known:
            raise InputError(_why_not(name, list(known), show.model))
        are_ours.append(ends is None or ends is True or not np.size(ends))
        controls.append(known[name] if are_ours[-1] else _with_ends(known[name], ends))
    # One parameter may bound another, as c′ does Vilar's ultimate cohesion.
    for _ in range(10):
        if not (fault := _fault(show, controls)):
            return controls
        controls = [
            _narrower(c) if is_ours and c.is_parameter else c for c, is_ours in zip(controls, are_ours, strict=True)
        ]
    whose = "model" if all(control.is_of_model for control in controls if control.is_parameter) else "figure"
    raise InputError(f"The sliders reach values that the {whose} cannot take. ", fault or "", " Give them other ends.")
