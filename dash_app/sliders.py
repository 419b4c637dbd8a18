"""Where a parameter's slider stands and ends, and the value at each place of it."""

import math
from collections.abc import Callable, Sequence

from viz.rounding import round_up
from viz.soil.parameters import Parameter
from viz.soil.soundness import Reach, undefined_at
from viz.soil.strength import StrengthModel

# Position, low end, high end and step.
Slider = tuple[float, float, float, float]


def slider_value(spec: Parameter, place: float) -> float:
    return float(f"{spec.low + 10**place:.4g}") if spec.scale == "log" else place


def _on_step(value: float, step: float) -> float:
    return float(f"{round(value / step) * step:.12g}")


def _last_defined(end: float, position: float, step: float, is_defined: Callable[[float], bool]) -> float:
    """The step nearest to `end` at which the surface is defined, by halving the way from `position`."""
    if is_defined(end):
        return end
    while abs(end - position) > 1.5 * step:
        middle = _on_step((end + position) / 2, step)
        end, position = (end, middle) if is_defined(middle) else (middle, position)
    return position


def where_defined(slider: Slider, model: StrengthModel, name: str, reach: Reach) -> Slider:
    """With its ends drawn in from values at which a user's own equation is infinite or undefined."""
    position, low, high, step = slider

    def is_defined(place: float) -> bool:
        moved = model.with_values({name: slider_value(model.specs[name], place)}, check=False)
        return undefined_at(moved, reach) is None

    if model.estimator != "search" or undefined_at(model, reach):
        return slider
    low, high = (_last_defined(end, position, step, is_defined) for end in (low, high))
    return position, low, high, step


def slider_range(spec: Parameter, value: float, usual: float, reached: Sequence[float] = ()) -> Slider:
    """Position, ends and step. The ends follow `usual` and the values once `reached`, so that they stay put."""
    least, most = min([value, *reached]), max([value, *reached])
    if spec.scale == "log":
        here, middle, least, most = (
            math.log10(max(number - spec.low, 1e-12)) for number in (value, usual, least, most)
        )
        top = min(round(middle) + 1.5, math.log10(0.999 * (spec.high - spec.low)))
        return round(here, 2), min(round(middle) - 1.5, math.floor(least)), max(top, most), 0.01
    if spec.unit == "°":
        return round(value, 1), min(0 if spec.low == 0 else -15, math.floor(least)), max(55, math.ceil(most)), 0.1
    if spec.low == -math.inf and not spec.unit:  # One of a user's own, which has no scale but its value.
        size = round_up(2.5 * abs(usual)) if abs(usual) > 1e-9 else 1
        low = -max(size * (usual < 0), round_up(-least) if least < 0 else 0)
        high = max(size * (usual >= 0), round_up(most) if most > 0 else 0)
        step = 10.0 ** math.floor(math.log10(size / 100))
        return _on_step(value, step), _on_step(low, step), _on_step(high, step), step
    if spec.unit == "kPa":
        return round(value, 2), min(0, math.floor(least)), round_up(max(2.5 * usual, most, 50)), 0.1
    high = min(round_up(max(2.5 * abs(usual), most)), spec.high) if max(usual, most) > 1 else 1
    return round(value, 2), min(0, math.floor(least)), high, 0.01


def figure_slider_range(spec: Parameter, value: float, reached: Sequence[float] = ()) -> Slider:
    """For a figure's own parameter: between its limits, or where it has none, to a few times its typical value."""
    if spec.scale == "log":
        return slider_range(spec, value, spec.typical, reached)
    least, most = min([value, *reached]), max([value, *reached])
    size = round_up(2.5 * max(abs(spec.typical), abs(spec.low) if math.isfinite(spec.low) else 0) or 1)
    size = 100 if spec.unit == "kPa" and not spec.typical and size == 1 else size
    low = spec.low if math.isfinite(spec.low) else min(-size * (spec.typical <= 0), least)
    high = spec.high if math.isfinite(spec.high) else max(size, most)
    step = 10.0 ** math.floor(math.log10((high - low) / 100))
    # A parameter may not stand on its upper limit.
    first, last = math.ceil(low / step - 1e-9), math.ceil(high / step - 1e-9) - (high == spec.high)
    return _on_step(value, step), _on_step(first * step, step), _on_step(last * step, step), step
