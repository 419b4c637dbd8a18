"""Round steps and round ends, for axes, contours, sliders and tables."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A round step is one of these times a power of ten.
BASES = (1, 2, 5)
BASES_WITH_QUARTERS = (1, 2, 2.5, 5)
_SLIDER_BASES = (1, 2, 2.5, 3, 4, 5)
_END_BASES = (1, 1.2, 1.4, 1.5, 1.6, 1.8, 2, 2.25, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)


def round_steps(near: float, bases: Sequence[float] = BASES) -> Iterator[float]:
    """Round numbers in rising order, without end, from the power of ten at or under `near`.

    >>> list(itertools.islice(round_steps(37), 4))
    [10.0, 20.0, 50.0, 100.0]
    """
    power = 10.0 ** math.floor(math.log10(near))
    return (base * power * 10**decade for decade in itertools.count() for base in bases)


def round_step(span: float, most: int = 7) -> float:
    """The least round step that parts a span into no more than `most`.

    >>> round_step(262)
    50.0
    """
    return next(step for step in round_steps(span / most) if span / step <= most)


def round_up(value: float) -> float:
    """The next round number, at most a fifth larger.

    >>> round_up(142), round_up(69), round_up(200)
    (150.0, 70.0, 200.0)
    """
    return next(end for end in round_steps(max(value, 1e-9), _END_BASES) if not end < value * (1 - 1e-9))


def round_levels(low: float, high: float, most: int = 7, *, step: float | None = None) -> NDArray[Any]:
    """Round values strictly between two others, as for contours.

    >>> round_levels(3.4, 262).tolist()
    [50.0, 100.0, 150.0, 200.0, 250.0]
    """
    if not high - low > 1e-9 * abs(high):
        return np.zeros(0)
    step = step or round_step(high - low, most)
    levels = step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)
    margin = 0.02 * (high - low)
    return levels[(levels > low + margin) & (levels < high - margin)]


def round_values_inside(low: float, high: float, most: int) -> NDArray[Any]:
    """At most so many multiples of a round step, each well clear of the two ends, as for a slider's stops.

    >>> round_values_inside(3, 118, 4).tolist()
    [25.0, 50.0, 75.0, 100.0]
    """
    steps = round_steps((high - low) / (most + 1), _SLIDER_BASES)
    choices = (step * np.arange(math.ceil(low / step + 0.3), math.floor(high / step - 0.3) + 1) for step in steps)
    return next(values for values in choices if len(values) <= most).round(12)


def round_values_from_zero(high: float, most: int) -> NDArray[Any]:
    """At most so many multiples of a round step, from zero up to `high`.

    >>> round_values_from_zero(90, 4).tolist()
    [0.0, 25.0, 50.0, 75.0]
    """
    steps = round_steps(max(high, 1e-9) / (most - 1), BASES_WITH_QUARTERS)
    return np.arange(0, high * (1 + 1e-9), next(step for step in steps if high / step < most))


def tick_steps(least: float) -> Iterator[float]:
    """The steps that ticks may take, from `least` up through three powers of ten. 25 is one, and 2.5 is not.

    >>> list(tick_steps(1.5))[:5]
    [2.0, 5.0, 10.0, 20.0, 25.0]
    """
    for step in itertools.islice(round_steps(least, BASES_WITH_QUARTERS), 3 * len(BASES_WITH_QUARTERS)):
        if step >= least * (1 - 1e-9) and (step >= 10 or not f"{step:e}".startswith("2.5")):
            yield step


def round_part(step: float, most: int) -> float:
    """The smallest round share of a step that cuts it into at most so many, as for minor ticks.

    >>> round_part(20, 5), round_part(50, 5), round_part(20, 2)
    (5.0, 10.0, 10.0)
    """
    for count in range(most, 1, -1):
        if float(f"{step / count:.3e}".partition("e")[0]) in BASES_WITH_QUARTERS:
            return step / count
    return step / most


def roundest(low: float, high: float) -> float:
    """The number of fewest figures between two others.

    >>> roundest(130, 270), roundest(0.012, 0.018)
    (200.0, 0.015)
    """
    places = -math.ceil(math.log10(high))
    while True:
        for halves in (1, 2):
            value = round((low + high) / 2 * halves, places) / halves
            if low <= value <= high:
                return value
        places += 1
