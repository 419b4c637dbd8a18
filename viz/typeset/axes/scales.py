"""An axis's range, and the values that get ticks."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from viz.rounding import round_part, tick_steps
from viz.typeset.axes.tick_labels import EXPONENT_FORMATS, tick_texts
from viz.typeset.items import Array, Spec
from viz.typeset.reading.source import USUAL_SEPARATORS, CannotDrawError, get, numbers

_MOST_TICKS, _MOST_MINOR_TICKS = 200, 1000
_USUAL_MINOR_STEPS, _FEWEST_TICKS = 5, 3
# Past this power of ten, up or down, a log axis is labelled in powers.
_PLAIN_DECADES = 3


def _given_values(spec: Spec) -> Array | None:
    if spec.get("tickvals") is None or spec.get("tickmode", "array") != "array":
        return None
    return numbers(spec["tickvals"], "A tick")


def _given_step(spec: Spec) -> float | None:
    step = spec.get("dtick", 1 if spec.get("tickmode") == "linear" else None)
    is_usable = isinstance(step, int | float) and step > 0 and spec.get("tickmode") != "auto"
    return step if is_usable else None


def round_values(low: float, high: float) -> Array:
    """A few ticks for a short stretch of a log axis: 1, 2 and 5 in each decade, or if those are too few, even steps.

    >>> round_values(15, 400).tolist(), round_values(120, 180).tolist()
    ([20.0, 50.0, 100.0, 200.0], [120.0, 140.0, 160.0, 180.0])
    """
    values = np.outer(10.0 ** (math.floor(math.log10(high)) + np.arange(-2, 1)), [1, 2, 5]).ravel()
    values = values[(values >= low) & (values <= high)]
    if low <= 0 or len(values) < _FEWEST_TICKS:
        step = next(iter(tick_steps((high - low) / (_FEWEST_TICKS + 1))))
        values = step * np.arange(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
    return np.array([float(f"{value:.10g}") for value in values])


class Scale:
    """Maps an axis's values to shares of its length. `data` gives the range where the axis names none."""

    def __init__(self, spec: Spec, data: Sequence[Any] = (), margin: float = 0.05) -> None:
        self.spec, self.is_log = spec, spec.get("type") == "log"
        if spec.get("type") not in (None, "-", "linear", "log") or spec.get("overlaying") or spec.get("rangebreaks"):
            raise CannotDrawError("A date, category, broken or overlaid axis")
        automatic = spec.get("autorange", False)
        ends = numbers([None, None] if automatic in (True, "reversed") else get(spec, "range", [None] * 2), "A range")
        if np.isnan(ends).any():
            values = self.linear(np.concatenate([[np.nan], *(numbers(each, "An axis").ravel() for each in data)]))
            values = values[np.isfinite(values)]
            if spec.get("rangemode") == "tozero":
                values = np.r_[values, 0]
            low, high = (values.min(), values.max()) if values.size else (0, 1)
            pad = margin * (high - low) or 1
            ends = np.where(np.isnan(ends), [low - pad, high + pad][:: -1 if automatic == "reversed" else 1], ends)
        self.low, self.high = float(ends[0]), float(ends[1] if ends[1] != ends[0] else ends[0] + 1)

    @property
    def span(self) -> float:
        return abs(self.high - self.low)

    def linear(self, values: Array) -> Array:
        return np.log10(np.where(values > 0, values, np.nan)) if self.is_log else values

    def share(self, linear: Any) -> Array:
        return (np.asarray(linear, float) - self.low) / (self.high - self.low)

    def __call__(self, values: Any) -> Array:
        return self.share(self.linear(numbers(values, "An axis")))

    def _multiples(self, step: float, start: float = 0.0) -> Array:
        low, high = sorted((self.low - start, self.high - start))
        return start + step * np.arange(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)

    def tick_choices(self, most: float, separators: str = USUAL_SEPARATORS) -> Iterator[tuple[Array, list[str]]]:
        """Shares and labels of ticks, ever sparser, starting from about `most` of them."""
        spec, step = self.spec, _given_step(self.spec)

        def labels(values: Array, **more: str) -> list[str]:
            least = 0 if self.is_log else 1e-12 * self.span
            exact = [float(f"{value:.10g}") + 0.0 if abs(value) > least else 0.0 for value in values]
            return tick_texts(exact, spec | more, separators)

        if (given := _given_values(spec)) is not None:
            values = given
            texts = [str(text) for text in get(spec, "ticktext", ())] or labels(values)
            kept = [i for i, share in enumerate(self(values)) if -1e-6 <= share <= 1 + 1e-6 and i < len(texts)]
            yield self(values[kept]), [texts[i] for i in kept]
        elif self.is_log and len(self._multiples(1)) > 1:
            first = max(round(step or 1), 1)
            for decades in range(first, first + 11):
                powers = self._multiples(decades)
                is_plain = np.abs(powers).max(initial=0) <= _PLAIN_DECADES
                if is_plain or spec.get("exponentformat") in EXPONENT_FORMATS:
                    yield self.share(powers), labels(10.0**powers)
                else:
                    yield self.share(powers), labels(10.0**powers, exponentformat="power")
        elif self.is_log:
            shares = self._within_decades()
            if len(shares) < _FEWEST_TICKS:
                shares = self(round_values(*sorted((10**self.low, 10**self.high))))
            yield shares, labels(10 ** (self.low + shares * (self.high - self.low)))
        else:
            if step and self.span / step < _MOST_TICKS:
                values = self._multiples(step, get(spec, "tick0", 0))
                yield self.share(values), labels(values)
            for step in tick_steps(self.span / min(most, spec.get("nticks") or most)):
                if len(values := self._multiples(step)) > 1:
                    yield self.share(values), labels(values)
            values = np.array([float(f"{end:.2g}") for end in (self.low, self.high - 0.05 * (self.high - self.low))])
            yield self.share(values).clip(0, 1), labels(values)

    def _within_decades(self) -> Array:
        if self.span > 9:
            return np.zeros(0)
        first = math.floor(min(self.low, self.high))
        shares = self.share((np.arange(first, first + 11)[:, None] + np.log10(np.arange(1, 10))).ravel())
        return shares[(shares >= 0) & (shares <= 1)]

    def minor_ticks(self, major: Array) -> Array:
        """The shares of the ticks between those at `major`. A log axis has them unasked."""
        minor = self.spec.get("minor", {})
        if (values := _given_values(minor)) is not None:
            shares = self(values)
            return shares[(shares >= 0) & (shares <= 1)]
        if self.is_log:
            return self._within_decades()
        if not minor or len(major) < 2:
            return np.zeros(0)
        first, second = self.low + major[:2] * (self.high - self.low)
        step = _given_step(minor) or round_part(abs(second - first), minor.get("nticks") or _USUAL_MINOR_STEPS)
        if self.span / step > _MOST_MINOR_TICKS:
            raise CannotDrawError(f"A minor tick at every {step:g}")
        shares = self.share(self._multiples(step, minor.get("tick0", first)))
        return shares[np.abs(shares[:, None] - major).min(axis=1) > 1e-6]
