"""The import panel's small plot: what will be read, with failure marked."""

import base64
import html
from collections.abc import Mapping, Sequence

import numpy as np

from dash_app.importing.outcome import Series
from viz.rounding import round_step
from viz.soil.arrays import Array

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b07d00", "#3a9fd8", "#555555")
WIDTH, HEIGHT = 420, 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 54, WIDTH - 14, 10, HEIGHT - 38
_MOST_POINTS = 400


def _ticks(values: Array, *, is_log: bool) -> Array:
    """Round numbers that span the values. On a log scale both are powers of ten."""
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
    low, high = (low, high) if is_log else (min(low, 0), max(high, 0))
    step = round_step(high - low or 5, 5)
    step = max(step, 1) if is_log else step
    first = np.floor(low / step + 0.02)
    return np.arange(first, max(np.ceil(high / step), first + 1) + 1) * step + 0.0


class Sketch:
    """Of the series, those that share the first one's axes."""

    def __init__(self, series: Sequence[Series]) -> None:
        self.first = first = series[0]
        self.series = [each for each in series if (each.x_title, each.y_title) == (first.x_title, first.y_title)]
        self.x_ticks = _ticks(np.concatenate([self._x(each) for each in self.series]), is_log=first.is_log_scale)
        self.y_ticks = _ticks(np.concatenate([each.y for each in self.series]), is_log=False)

    def _x(self, series: Series) -> Array:
        return np.log10(np.where(series.x > 0, series.x, np.nan)) if series.is_log_scale else series.x

    def _across(self, x: Array) -> Array:
        return np.interp(x, self.x_ticks[[0, -1]], (_LEFT, _RIGHT))

    def _up(self, y: Array) -> Array:
        return np.interp(y, self.y_ticks[[0, -1]], (_BOTTOM, _TOP))

    def places(self, series: Series) -> Array:
        """Each reading's place in the picture."""
        return np.column_stack([self._across(self._x(series)), self._up(series.y)])

    def nearest(self, across: float, down: float) -> tuple[str, float] | None:
        """The specimen and the strain or displacement nearest a place, which is given as shares of the picture."""
        found = []
        for each in (each for each in self.series if each.unit):
            gaps = np.nan_to_num(np.hypot(*(self.places(each) - (across * WIDTH, down * HEIGHT)).T), nan=np.inf)
            gaps[each.x == 0] = np.inf
            found.append((gaps.min(), each.name, abs(float(each.x[gaps.argmin()]))))
        return min(found)[1:] if found else None

    def _axes(self, has_scale: bool) -> list[str]:
        parts, middle = [], (_TOP + _BOTTOM) / 2
        for tick, x in zip(self.x_ticks, self._across(self.x_ticks), strict=True):
            parts.append(f'<path d="M{x:.1f} {_TOP}V{_BOTTOM}" stroke="#e4e7eb"/>')
            parts.append(
                f'<text x="{x:.1f}" y="{_BOTTOM + 15}">{10**tick if self.first.is_log_scale else tick:g}</text>'
            )
        for tick, y in zip(self.y_ticks, self._up(self.y_ticks), strict=True):
            parts.append(f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#e4e7eb"/>')
            parts += [f'<text x="{_LEFT - 5}" y="{y + 4:.1f}" text-anchor="end">{tick:g}</text>'] * has_scale
        return [
            *parts,
            f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" stroke="#59636d" fill="none"/>',
            f'<text x="{(_LEFT + _RIGHT) / 2}" y="{HEIGHT - 5}">{html.escape(self.first.x_title)}</text>',
            f'<text transform="rotate(-90)" x="{-middle}" y="13">{html.escape(self.first.y_title)}</text>',
        ]

    def _marks(self, series: Series, colour: str, colours: Mapping[str, str]) -> list[str]:
        places = self.places(series)
        kept = np.linspace(0, len(places) - 1, min(len(places), _MOST_POINTS)).round().astype(int)
        kept = np.union1d(kept, [(series.failure or 0) % len(places)])
        shown = [(x, y) for x, y in places[kept] if np.isfinite(x + y)]
        if series.failure is None:
            fills = [colours.get(name, colour) for name in series.specimens] or [colour] * len(places)
            points = [(*places[at], fills[at]) for at in kept if np.isfinite(places[at]).all()]
            return [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{fill}"/>' for x, y, fill in points]
        line, (x, y) = " ".join(f"{x:.1f},{y:.1f}" for x, y in shown), np.nan_to_num(places[series.failure])
        return [
            f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="1.6"/>',
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" fill="white" stroke="{colour}" stroke-width="2.2"/>',
        ]

    def address(self, colours: Mapping[str, str], *, has_scale: bool) -> str:
        """The picture, as an image's source."""
        parts = self._axes(has_scale)
        for index, each in enumerate(self.series):
            parts += self._marks(each, colours.get(each.name, COLOURS[index % len(COLOURS)]), colours)
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}" '
            f'font-family="Arial, sans-serif" font-size="12" text-anchor="middle" fill="#1f2429">{"".join(parts)}</svg>'
        )
        return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
