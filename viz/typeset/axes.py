"""An axis: its range, its ticks, and its drawing along any edge, in 2D or 3D."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from viz.typeset.colours import parse_colour
from viz.typeset.labels import Board
from viz.typeset.overlay import position
from viz.typeset.sheet import Array, Item, Spec, Stroke, arrow_head, centred, moved, paragraph
from viz.typeset.source import CannotDrawError, Source, get, numbers
from viz.typeset.text import Line, wrap

# From shares of an axis's length to points on the sheet.
Place = Callable[[Array], Array]
_STEPS = (1, 2, 2.5, 5)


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
            values = np.r_[values[np.isfinite(values)], [0] * (spec.get("rangemode") == "tozero")]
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

    def tick_choices(self, most: float) -> Iterator[tuple[Array, list[str]]]:
        """Shares and labels of ticks, ever sparser, starting from about `most` of them."""
        spec = self.spec
        if spec.get("tickvals") is not None:
            values = numbers(spec["tickvals"], "A tick")
            texts = [str(text) for text in get(spec, "ticktext", ())] or self._texts(values)
            kept = [i for i, share in enumerate(self(values)) if -1e-6 <= share <= 1 + 1e-6 and i < len(texts)]
            yield self(values[kept]), [texts[i] for i in kept]
        elif self.is_log and len(self._multiples(1)) > 1:
            for decades in range(1, 12):
                powers = self._multiples(decades)
                plain = np.abs(powers).max(initial=0) < 4
                yield self.share(powers), self._texts(10**powers) if plain else [_power(int(p)) for p in powers]
        elif self.is_log:
            yield self.minor_ticks(), self._texts(10 ** (self.low + self.minor_ticks() * (self.high - self.low)))
        else:
            if isinstance(step := spec.get("dtick"), int | float) and 0 < self.span / step < 200:
                values = self._multiples(step, get(spec, "tick0", 0))
                yield self.share(values), self._texts(values)
            least = self.span / min(most, spec.get("nticks") or most)
            power = 10.0 ** math.floor(math.log10(least))
            for step in (base * power * tens for tens in (1, 10, 100) for base in _STEPS):
                is_tidy = step >= 10 or not f"{step:e}".startswith("2.5")
                if is_tidy and step >= least * (1 - 1e-9) and len(values := self._multiples(step)) > 1:
                    yield self.share(values), self._texts(values)
            values = np.array([float(f"{end:.2g}") for end in (self.low, self.high - 0.05 * (self.high - self.low))])
            yield self.share(values).clip(0, 1), self._texts(values)

    def minor_ticks(self) -> Array:
        if not self.is_log or self.span > 9:
            return np.zeros(0)
        first = math.floor(min(self.low, self.high))
        shares = self.share((np.arange(first, first + 11)[:, None] + np.log10(np.arange(1, 10))).ravel())
        return shares[(shares >= 0) & (shares <= 1)]

    def _texts(self, values: Array) -> list[str]:
        form = self.spec.get("tickformat")
        if form and not re.fullmatch(r",?(\.\d+)?[feg%]|,", form):
            raise CannotDrawError(f"The tick format {form!r}")
        exact = [float(f"{value:.10g}") + 0.0 if abs(value) > 1e-12 * self.span else 0.0 for value in values]
        texts = [np.format_float_positional(value, trim="-") for value in exact]
        if form or not self.is_log:
            places = max((len(text.partition(".")[2]) for text in texts), default=0)
            texts = [format(value, form or f".{places}f") if value or form else "0" for value in exact]
        prefix, suffix = self.spec.get("tickprefix", ""), self.spec.get("ticksuffix", "")
        return [f"{prefix}{text.replace('-', '−')}{suffix}" for text in texts]


def _power(exponent: int) -> str:
    return f"10<sup>{exponent}</sup>".replace("-", "−")


@lru_cache(maxsize=1024)
def _tick_label(lines: tuple[Line, ...]) -> tuple[list[Item], Array]:
    return centred(paragraph(lines, 0.5))


class Ruler:
    """An axis laid along an edge. Its ticks point along `outward`, a unit vector. `path` is its place in the layout."""

    def __init__(self, source: Source, scale: Scale, place: Place, outward: Any, path: str = "") -> None:
        self.source, self.scale, self.place, self.outward = source, scale, place, np.asarray(outward, float)
        self.spec, self.em, self.name = scale.spec, source.page.text, source.axis_names.get(path)
        self.start, self.end = place(np.array([0.0, 1.0]))
        self.length = float(np.hypot(*(self.end - self.start)))
        self.along = (self.end - self.start) / max(self.length, 1e-9)
        self.visible = self.spec.get("visible", True)
        normal = np.array([self.along[1], -self.along[0]])
        self._normal = normal if normal @ self.outward >= 0 else -normal
        self.shares, self.labels = np.zeros(0), []
        for shares, texts in scale.tick_choices(
            float(np.clip(self.length / (self.em * (2 + abs(self.along[0]) * 0.8)), 2.5, 8.5))
        ):
            self.shares, self.labels = shares, self._labels(shares, texts)
            centres, sizes = (np.array([label[i] for label in self.labels]).reshape(-1, 2) for i in (1, 2))
            gaps = np.abs(np.diff(centres, axis=0)) - (sizes[1:] + sizes[:-1]) / 2
            if ((gaps[:, 0] > 0.7 * self.em) | (gaps[:, 1] > 0.2 * self.em)).all():
                break
        self.labels = self.labels if self.visible and self.spec.get("showticklabels", True) else []

    def _labels(self, shares: Array, texts: Sequence[str]) -> list[tuple[list[Item], Array, Array]]:
        """Each tick's text about the origin, its centre and its size."""
        if "ticktext" not in self.spec:
            texts = [re.sub(r"(?<=\d)\.(?=\d)", self.source.decimal_mark, text) for text in texts]
        if self.name:
            texts = [f'<span id="{self.name}-ticks">{text}</span>' for text in texts]
        blocks = [_tick_label(tuple(self.source.lines(text, self.spec.get("tickfont")))) for text in texts]
        halves = np.array([size for _, size in blocks]).reshape(-1, 2) / 2
        # Out from the tick until the box, wherever it faces the edge, is clear of it.
        clear = halves @ np.abs(self._normal) / max(abs(self._normal @ self.outward), 0.2)
        square = (halves / np.maximum(np.abs(self.outward), 1e-9)).min(axis=1)
        reach = np.maximum(0.62 * self.em + square, 0.25 * self.em + clear)
        centres = self.place(shares) + reach[:, None] * self.outward
        return [(items, centre, size) for (items, size), centre in zip(blocks, centres, strict=True)]

    @property
    def clearance(self) -> float:
        """How far the tick labels reach from the edge."""
        reaches = [(at - self.start) @ self._normal + np.abs(self._normal) @ size / 2 for _, at, size in self.labels]
        return float(max(reaches, default=0.4 * self.em))

    def grid(self, across: Callable[[float], Sequence[Array]]) -> list[Item]:
        """The lines that `across` gives for each tick, if the axis has a grid."""
        if not self.visible or not self.spec.get("showgrid", True):
            return []
        colour = parse_colour(get(self.spec, "gridcolor", "#eee"))
        lines = [line for share in self.shares for line in across(share)]
        return [Stroke(lines, colour, self.source.line_width(0.8 * get(self.spec, "gridwidth", 1)), name="grid")]

    def rule(self, *, arrow: bool = False, skip_first: bool = False) -> list[Item]:
        """The axis line and its ticks."""
        if not self.visible:
            return []
        own = self.spec.get("linecolor") if self.spec.get("showline") and not self.source.is_3d else None
        colour, width = (
            parse_colour(own) if own else self.source.ink,
            self.source.line_width(1.15 * self.spec.get("linewidth", 1)),
        )
        if skip_first:
            self.labels = [label for label, share in zip(self.labels, self.shares, strict=False) if share > 0.01]
        ticks = [
            np.array([at, at + length * self.em * self.outward])
            for shares, length in ((self.shares, 0.36), (self.scale.minor_ticks(), 0.2))
            for at in self.place(shares[shares > (0.01 if skip_first else -1)])
        ]
        tip = self.end + 1.6 * self.em * self.along
        line = np.array([self.start, tip - 0.4 * self.em * self.along if arrow else self.end])
        head = [arrow_head(tip, self.along, 0.7 * self.em, colour)] if arrow else []
        return [Stroke([line, *ticks], colour, width, name="axis"), *head]

    def write_ticks(self, board: Board) -> None:
        for items, at, size in self.labels:
            board.add_tick_label(items, at, size)

    def write_title(self, board: Board, clearance: float | None = None) -> None:
        title: list[Line] = self.source.title(self.spec) if self.visible else []
        if not title:
            return
        room = max(self.length + (4 if self.source.is_3d else 1) * self.em, 8 * self.em)
        items, size = centred(paragraph(wrap(title, room), 0.5))
        angle = float(np.degrees(np.arctan2(self.along[1], self.along[0])))
        angle = (angle + 70) % 180 - 70  # Type that is nearly upright reads upwards.
        middle = (self.start + self.end) / 2 + self._normal * (
            (clearance or self.clearance) + size[1] / 2 + 0.3 * self.em
        )
        name, path = f"{self.name}-axis" if self.name else "", np.array([self.start, self.end])
        if move := board.placing.move(name):
            middle = position(move, path, self.em)
        elif not board.is_quick:
            slides, steps = (grid.ravel() * self.em for grid in np.meshgrid(np.arange(-4, 4.1), np.arange(0, 4, 0.4)))
            centres = middle + slides[:, None] * self.along + steps[:, None] * self._normal
            middle = centres[board.best(centres, size, np.abs(slides) + 2 * steps, angle)]
        board.add_movable(name, moved(items, 0, angle=angle), middle, path, self.em)
