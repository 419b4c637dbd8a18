"""An axis of a figure, in kPa or in its own unit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Axis:
    """`unit` is "kPa" for a stress, which is then shown in the display unit. One with no title needs a `name`."""

    title: str
    low: float
    high: float
    unit: str = "kPa"
    log: bool = False
    name: str = ""
