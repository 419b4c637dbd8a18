"""A control's present value, as the file shows it."""

from viz.soil.parameters import significant
from viz.soil.units import STRESS_UNITS
from viz.style.wording import with_decimal_comma
from viz.sweeps.controls import Control


def reading(control: Control, value: float, unit: str, commas: bool) -> str:
    """`unit` is the figure's unit of stress.

    >>> reading(Control("cohesion", "", "", "kPa", 0, 1, 0), 12.5, "MPa", True)
    '0,0125 MPa'
    """
    if control.unit == "°":
        text = f"{value:.0f}°" if not control.is_parameter else f"{value + 0.0:.1f}°"
    elif control.unit == "kPa":
        text = f"{significant(value / STRESS_UNITS[unit])} {unit}"
    else:
        text = f"{significant(value)} {control.unit}".strip()
    text = text.replace("-", "−")
    return with_decimal_comma(text) if commas else text
